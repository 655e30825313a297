#pragma once

#include <filesystem>

#include "greenveil/base/descriptor.hpp"
#include "greenveil/field/programming/cabinet_transaction.hpp"
#include "greenveil/field/programming/pattern_table.hpp"

namespace greenveil {

/// One installation.
struct PatternChange {
  std::string cabinet;  ///< Its address.
  std::string junction;
  StoredPattern before;
  StoredPattern after;
  bool selects = false;
  long selected_before = kStandbyPattern;
  bool written = false;  ///< `after` has been read back.
  TransactionStage stage = TransactionStage::kClosed;
  double stage_time_s = 0;
  bool undoing = false;  ///< That transaction writes `before`.
};

/// The installations that have not been undone, oldest first, in a file that one run at a time may use.
class UndoRecord {
 public:
  /// The file need not exist. Throws InputError if it cannot be read, and std::runtime_error if it is in use.
  explicit UndoRecord(std::filesystem::path file);

  /// The latest at that cabinet, or null. It is good until the next `add` or `remove`.
  [[nodiscard]] PatternChange* latest(const std::string& cabinet);

  /// Each of these has the file on disk, whole, when it returns.
  PatternChange& add(PatternChange change);
  void remove(const PatternChange& change);
  void save() const;

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }

 private:
  std::filesystem::path file_;
  std::optional<Descriptor> lock_;
  std::vector<PatternChange> changes_;
};

}  // namespace greenveil
