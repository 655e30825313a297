#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "greenveil/formats/table.hpp"

namespace greenveil {

/// A new number for one cell of a table.
struct CellEdit {
  const Row* row = nullptr;
  size_t column = 0;
  double value = 0;
};

/// The bytes that `table` was read from, with just the digits of those cells changed. A number keeps its
/// cell's decimal mark and at least its decimals, and is written to hundredths at most. Throws InputError if
/// a row is not found in the bytes.
[[nodiscard]] std::string with_cells_changed(std::string_view bytes, const Table& table,
                                             const std::vector<CellEdit>& edits);

}  // namespace greenveil
