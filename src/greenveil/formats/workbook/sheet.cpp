#include "greenveil/formats/workbook/sheet.hpp"

#include <fmt/core.h>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/table.hpp"

namespace greenveil {

void SheetCollector::begin_sheet(std::string name, bool hidden) {
  constexpr size_t kLongestSheetName = 128;
  if (sheets_.size() == kMaxSheets) reject("more sheets than the limit of {}", kMaxSheets);
  if (name.size() > kLongestSheetName)
    reject("a sheet's name is longer than the limit of {} bytes", kLongestSheetName);
  sheets_.push_back({printable(std::move(name)), hidden});
}

void SheetCollector::put(size_t row, size_t column, std::string text) {
  if (text.empty()) return;
  Sheet& sheet = sheets_.back();
  if (column >= kMaxTableColumns)
    reject("sheet '{}': row {}: more columns than the limit of {}", sheet.name, row + 1, kMaxTableColumns);
  std::vector<std::string>& cells = sheet.rows[row + 1];
  if (column >= cells.size()) {
    if ((cells_ += column + 1 - cells.size()) > kMaxWorkbookCells)
      reject("sheet '{}': row {}: more cells than the limit of {}", sheet.name, row + 1, kMaxWorkbookCells);
    cells.resize(column + 1);
  }
  // One long shared string may stand in every cell.
  if ((text_bytes_ += text.size()) > kMaxWorkbookBytes)
    reject("sheet '{}': more text than the limit of {} MiB", sheet.name, kMaxWorkbookBytes / kMebibyte);
  cells[column] = std::move(text);
}

std::string cell_text(double number) { return fmt::format("{:.15g}", number); }

}  // namespace greenveil
