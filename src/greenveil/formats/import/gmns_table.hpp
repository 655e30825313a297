#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/formats/table.hpp"

namespace greenveil {

/// One of a GMNS folder's tables. Columns are named as `key_of` gives them, and ids as `id_of` does.
class GmnsTable {
 public:
  /// The file `name`.csv, in any letter case. Its header is the first row that has the column `key`, which
  /// rows are found by. With no such file, it has no rows. Throws InputError.
  GmnsTable(const std::filesystem::path& folder, const std::string& code_page, const std::string& name,
            const std::string& key);
  GmnsTable(const GmnsTable&) = delete;
  GmnsTable& operator=(const GmnsTable&) = delete;

  [[nodiscard]] const std::vector<const Row*>& rows() const { return rows_; }

  /// Those whose key is `id`.
  [[nodiscard]] const std::vector<const Row*>& with(const std::string& id) const;

  /// The row that `column` of another table's `row` refers to. Throws InputError unless there is exactly one.
  [[nodiscard]] const Row& target_of(const GmnsTable& other, const Row& row, const std::string& column) const;

  /// Empty for NULL, and for a column that the table lacks.
  [[nodiscard]] const std::string& text(const Row& row, const std::string& column) const;
  [[nodiscard]] std::string id(const Row& row, const std::string& column) const;

  /// Both throw InputError for anything but a number in the range, and `whole` also for none if there is no
  /// `standard`.
  [[nodiscard]] std::optional<double> number(const Row& row, const std::string& column, double low,
                                             double high) const;
  [[nodiscard]] int whole(const Row& row, const std::string& column, int low, int high,
                          std::optional<int> standard = {}) const;

  [[noreturn]] void refuse(const Row& row, const std::string& column, const std::string& cause) const;

 private:
  [[nodiscard]] size_t place_of(const std::string& column) const;

  std::string name_;
  std::optional<Table> table_;
  const Row* header_ = nullptr;
  std::map<std::string, size_t> columns_;
  std::vector<const Row*> rows_;
  std::map<std::string, std::vector<const Row*>> by_key_;
};

/// The tables that are read, each keyed by what it is looked up by.
struct GmnsFolder {
  std::filesystem::path path;
  std::string code_page;
  GmnsTable config{path, code_page, "config", ""};
  GmnsTable nodes{path, code_page, "node", "nodeid"};
  GmnsTable links{path, code_page, "link", "linkid"};
  GmnsTable lanes{path, code_page, "lane", "linkid"};
  GmnsTable movements{path, code_page, "movement", "nodeid"};
  GmnsTable plans{path, code_page, "signal_timing_plan", "timingplanid"};
  GmnsTable phases{path, code_page, "signal_timing_phase", "timingphaseid"};
  GmnsTable phase_movements{path, code_page, "signal_phase_mvmt", "mvmtid"};
  GmnsTable coordination{path, code_page, "signal_coordination", "timingplanid"};
};

}  // namespace greenveil
