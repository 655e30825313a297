#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/source.hpp"
#include "greenveil/formats/table.hpp"

namespace greenveil {

struct Counts {
  double period_s = 0;
  std::map<Label, std::vector<double>> volumes_vph;  ///< A movement with no reading at all is left out.
};

/// Turning counts, with a row for each junction and interval and a column for each movement.
class CountSheet {
 public:
  [[nodiscard]] static bool recognises(const Table& table);

  /// Throws InputError naming the line and the cause.
  explicit CountSheet(Table table);
  CountSheet(const CountSheet&) = delete;
  CountSheet& operator=(const CountSheet&) = delete;

  [[nodiscard]] const std::string& name() const { return table_.name(); }
  [[nodiscard]] std::vector<Listed> list() const;

  /// One unbroken stretch of one day. A missing reading is filled in from its neighbours, with a warning.
  [[nodiscard]] Counts counts(const std::string& id, const ImportOptions& options, Remarks& remarks) const;

 private:
  struct Header {
    std::map<Label, size_t> movements;
    std::optional<size_t> time;
    std::optional<size_t> date;
    std::optional<size_t> id;
    std::vector<std::string> unread;

    bool operator==(const Header&) const = default;
  };

  struct Interval {
    std::string day;
    int minute = 0;
    const Row* row = nullptr;
  };
  using Intervals = std::vector<Interval>;

  [[nodiscard]] static Header header_in(const Table& table, size_t row);
  void read_rows(size_t first);
  [[nodiscard]] std::optional<double> reading(const Row& row, Label label) const;
  [[nodiscard]] Intervals chosen_day(const std::string& id, const ImportOptions& options,
                                     Remarks& remarks) const;
  [[nodiscard]] Intervals busiest_stretch(const Intervals& intervals, Remarks& remarks) const;
  [[nodiscard]] std::vector<double> series(const Intervals& intervals, int step, Label label,
                                           Remarks& remarks) const;

  Table table_;
  Header header_;
  std::vector<std::string> ids_;
  std::map<std::string, Intervals> intervals_;
};

}  // namespace greenveil
