#include "greenveil/formats/workbook/xls.hpp"

#include <freexl.h>

#include <fstream>
#include <memory>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/workbook/xls_records.hpp"

namespace greenveil {
namespace {

void check_freexl(int status) {
  if (status == FREEXL_INSUFFICIENT_MEMORY) throw std::bad_alloc();
  if (status != FREEXL_OK)
    reject("the workbook is damaged (FreeXL's error {}); if Excel opens it, save it as .xlsx", status);
}

std::string value_text(const FreeXL_CellValue& cell) {
  if (cell.type == FREEXL_CELL_INT) return std::to_string(cell.value.int_value);
  if (cell.type == FREEXL_CELL_DOUBLE) return cell_text(cell.value.double_value);
  if (cell.type == FREEXL_CELL_NULL || cell.value.text_value == nullptr) return "";
  std::string text = cell.value.text_value;
  // A time alone is given the first day of its epoch.
  const bool undated =
      cell.type == FREEXL_CELL_DATETIME && (text.starts_with("1900-") || text.starts_with("1904-"));
  return undated ? text.substr(text.find(' ') + 1) : text;
}

}  // namespace

std::vector<Sheet> read_xls(std::string bytes, const std::filesystem::path& copy) {
  const std::vector<XlsExtras> extras = prepare_for_freexl(bytes);
  if (!(std::ofstream(copy, std::ios::binary) << bytes << std::flush))
    reject("cannot be copied to {}", copy.string());
  const void* book = nullptr;
  const int status = freexl_open(copy.c_str(), &book);
  const std::unique_ptr<const void, decltype(&freexl_close)> guard(book, freexl_close);
  check_freexl(status);

  SheetCollector sheets;
  for (size_t index = 0; index < extras.size(); ++index) {
    const char* name = nullptr;
    unsigned rows = 0;
    unsigned short columns = 0;
    check_freexl(freexl_get_worksheet_name(book, static_cast<unsigned short>(index), &name));
    check_freexl(freexl_select_active_worksheet(book, static_cast<unsigned short>(index)));
    check_freexl(freexl_worksheet_dimensions(book, &rows, &columns));
    sheets.begin_sheet(name == nullptr ? "" : name, extras[index].hidden);
    for (unsigned row = 0; row < rows; ++row) {
      for (unsigned short column = 0; column < columns; ++column) {
        FreeXL_CellValue cell{};
        check_freexl(freexl_get_cell_value(book, row, column, &cell));
        sheets.put(row, column, value_text(cell));
      }
    }
    for (const auto& [place, text] : extras[index].cells) sheets.put(place.first, place.second, text);
  }
  return sheets.take();
}

}  // namespace greenveil
