#pragma once

#include <deque>
#include <map>

#include "greenveil/formats/import/count_rows.hpp"

namespace greenveil {

/// Checks counts against a table's own totals, in columns beside them and in rows under them.
class CountTotals {
 public:
  explicit CountTotals(const Table& table) : table_(table) {}

  /// Checks a row against its total columns. Returns the columns whose blanks they show to be zeros.
  [[nodiscard]] std::set<size_t> check_across(const CountHeader& header, const Row& row);

  /// Counts a row towards the totals under it. `place` is handed back in a Match.
  void add(const CountHeader& header, const Row& row, size_t place);

  /// A total may be of the rows from here on.
  void mark();

  struct Match {
    size_t first_place = 0;
    std::set<size_t> columns;  ///< Those that agree.
    bool whole = false;
  };

  /// The run of rows, ending here, that `row` is most nearly the total of. If it `claims` to be one, a
  /// difference is reported.
  Match check_down(const CountHeader& header, const Row& row, bool claims);

  void report(Remarks& remarks) const;

 private:
  struct Running {
    double sum = 0;
    size_t gaps = 0;
  };
  struct Sums {
    size_t next_place = 0;
    std::map<size_t, Running> columns;
  };

  void differ(const Row& row, std::string text);

  const Table& table_;
  Sums sums_;
  std::deque<Sums> marks_ = {Sums()};
  size_t agreed_ = 0;
  std::set<size_t> differing_lines_;
  std::string first_difference_;
};

}  // namespace greenveil
