#pragma once

#include <set>
#include <string>
#include <vector>

#include "greenveil/formats/import/count_header.hpp"
#include "greenveil/formats/import/count_left_out.hpp"
#include "greenveil/formats/import/remarks.hpp"

namespace greenveil {

/// One movement, in one class of vehicles.
struct CountKind {
  Label label;
  std::string vehicles;
  std::string part;

  auto operator<=>(const CountKind&) const = default;
};

/// Small, since a city's export has millions.
struct CountCell {
  enum class State : uint8_t { kCounted, kBlank, kBlankInATotal, kMissing, kFaulty };

  const CountKind* kind = nullptr;
  double value = 0;
  uint32_t column = 0;
  State state = State::kCounted;
};

/// The counts of one row of a table for one interval.
struct CountRow {
  const Table* table = nullptr;
  const Row* row = nullptr;
  std::string id;
  std::string day;
  TimeSpan span;
  size_t section = 0;    ///< Rows with no heading or caption between them are of one.
  bool summary = false;  ///< Under a caption such as "Peak hour", so that it may repeat other rows.
  bool keyed = false;    ///< Its cells say what it counts, and what has no row had no traffic.
  bool long_form = false;
  std::vector<CountCell> cells;
};

/// What titles and headings say of all the counts.
struct CountHints {
  std::optional<int> interval_minutes;
  bool interval_in_figures = false;  ///< As in "15 minute counts", and not just "peak hour".
  std::vector<TimeSpan> ranges;
  bool times_end = false;
  bool times_start = false;
  bool hourly_rates = false;
  bool dotted_dates = false;
};

struct CountRows {
  std::vector<CountRow> rows;
  std::set<CountKind> kinds;  ///< The cells point into it.
  CountHints hints;
  bool says_all_vehicles = false;
  std::set<std::string> classes;
  Remarks remarks;    ///< What was left out, and how the table's own totals compare.
  std::string fault;  ///< Why there are no rows, if it has a header of counts.
};

enum class CountTimes { kWritten, kImplied };

/// Every block of counts in a table. With kImplied a row needs no time of its own, as in a table of peak
/// hours. Throws InputError naming the line and the cause.
[[nodiscard]] CountRows read_count_rows(const Table& table, const CountChoices& choices,
                                        CountTimes times = CountTimes::kWritten);

}  // namespace greenveil
