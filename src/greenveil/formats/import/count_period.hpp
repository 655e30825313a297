#pragma once

#include "greenveil/formats/import/count_rows.hpp"
#include "greenveil/formats/import/source.hpp"

namespace greenveil {

/// One unbroken stretch of one day's counts.
struct CountPeriod {
  std::string day;
  int step = 0;                ///< Minutes.
  std::vector<CountRow> rows;  ///< In order, each with the minute at which it starts.

  [[nodiscard]] int first() const { return rows.front().span.start; }
  [[nodiscard]] size_t place_of(const CountRow& row) const { return (row.span.start - first()) / step; }
  [[nodiscard]] size_t intervals() const { return place_of(rows.back()) + 1; }
};

/// Chooses among one junction's rows. Throws InputError naming the line and the cause.
[[nodiscard]] CountPeriod choose_period(std::vector<CountRow> rows, const CountHints& hints,
                                        const ImportOptions& options, Remarks& remarks);

/// The vehicles counted in a row.
[[nodiscard]] double vehicles_in(const CountRow& row);

}  // namespace greenveil
