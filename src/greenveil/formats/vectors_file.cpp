#include "greenveil/formats/vectors_file.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

/// Holds words and no number, so it cannot be a vehicle's row with a slip in it.
bool is_heading(const Table& table, const Row& row) {
  for (size_t column = 0; column < row.cells.size(); ++column) {
    const std::string& cell = row[column];
    const bool spreadsheet_error = cell.size() > 1 && cell[0] == '#' && cell[1] >= 'A' && cell[1] <= 'Z';
    if (table.number(row, column) || parse_number(cell) || spreadsheet_error) return false;
  }
  return true;
}

}  // namespace

VectorsFile read_vectors(const Table& table) {
  VectorsFile file;
  for (const Row& row : table.rows()) {
    if (row[0].starts_with("# ") || (file.vectors.empty() && is_heading(table, row))) {
      file.skipped_lines.push_back(row.line);
      continue;
    }
    file.lines.push_back(row.line);
    std::vector<double>& values = file.vectors.emplace_back();
    for (size_t column = 0; column < row.cells.size(); ++column) {
      const std::optional<double> value = table.number(row, column);
      if (!value || *value < 0 || *value > kLargestVectorValue || *value != std::floor(*value)) {
        table.reject_at(row, fmt::format("column {} is '{:.40}', but must be a whole number from 0 to 10^15",
                                         column + 1, row[column]));
      }
      values.push_back(*value);
    }
    if (values.size() != file.vectors.front().size()) {
      table.reject_at(row, fmt::format("{} values, but the first vehicle has {}", values.size(),
                                       file.vectors.front().size()));
    }
  }
  if (file.vectors.empty()) reject("{}: no rows of numbers", table.name());
  return file;
}

}  // namespace greenveil
