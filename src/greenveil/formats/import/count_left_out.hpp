#pragma once

#include <set>
#include <string>
#include <vector>

#include "greenveil/formats/import/count_header.hpp"
#include "greenveil/formats/import/remarks.hpp"
#include "greenveil/formats/table.hpp"

namespace greenveil {

/// Rows or columns that are not used, for one reason.
struct Unused {
  std::vector<std::string> names;
  std::set<size_t> lines;

  void add(const std::string& name);
};

/// All in a table of counts that has numbers, but is not read as it stands.
struct LeftOut {
  Unused puzzling_columns;
  Unused puzzling_rows;
  Unused unmotorised_columns;
  Unused unmotorised_rows;
  Unused other_columns;
  Unused notes;
  Unused parts;
  Unused guessed_throughs;

  /// Those that have numbers in this row of counts.
  void note_columns(const CountHeader& header, const Row& row);
  void report(const Table& table, Remarks& remarks) const;
};

/// Names the rows by their lines, as in "file.csv: lines 4-7, 9".
[[nodiscard]] std::string place_of_lines(const Table& table, const std::set<size_t>& lines);

/// Joined, and cut short if they are many.
[[nodiscard]] std::string some_of(const std::vector<std::string>& names);

}  // namespace greenveil
