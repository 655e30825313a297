#include "greenveil/formats/workbook/workbook.hpp"

#include <algorithm>
#include <fstream>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/workbook/compound_stream.hpp"
#include "greenveil/formats/workbook/contained.hpp"
#include "greenveil/formats/workbook/xls.hpp"
#include "greenveil/formats/workbook/xlsx.hpp"

namespace greenveil {
namespace {

constexpr Allowance kWorkbookAllowance{256 * kMebibyte, 5};

std::string first_bytes(const std::filesystem::path& path) {
  std::string bytes(kCompoundSignature.size(), '\0');
  std::error_code ignored;
  // A look into a pipe would use its bytes up.
  if (std::filesystem::is_regular_file(path, ignored))
    std::ifstream(path, std::ios::binary).read(bytes.data(), std::ssize(bytes));
  return bytes;
}

/// For the way back from the child: each field ends with a zero byte, which no cell holds.
std::string packed(std::vector<Sheet> sheets) {
  std::ranges::stable_sort(sheets, {}, &Sheet::hidden);
  std::string bytes;
  const auto add = [&](const std::string& field) { bytes.append(field.c_str()).push_back('\0'); };
  for (const Sheet& sheet : sheets) {
    add(sheet.name);
    add(std::to_string(sheet.rows.size()));
    for (const auto& [number, cells] : sheet.rows) {
      add(std::to_string(number));
      add(std::to_string(cells.size()));
      for (const std::string& cell : cells) add(cell);
    }
  }
  return bytes;
}

std::vector<Table> unpacked(const std::string& file, std::string_view bytes) {
  const auto field = [&] {
    const size_t end = bytes.find('\0');
    if (end == std::string_view::npos) reject("is damaged, and cannot be read");
    std::string text(bytes.substr(0, end));
    bytes.remove_prefix(end + 1);
    return text;
  };
  const auto count = [&](uint64_t most) { return count_in_range("is damaged: a size", field(), 0, most); };
  std::vector<Table> tables;
  while (!bytes.empty()) {
    const std::string name = field();
    std::vector<Row> rows(count(kMaxWorkbookCells));
    for (Row& row : rows) {
      row.line = count(UINT64_MAX);
      row.cells.resize(count(kMaxTableColumns));
      std::ranges::generate(row.cells, field);
    }
    tables.emplace_back(file, name, std::move(rows));
  }
  return tables;
}

}  // namespace

bool is_workbook(const std::filesystem::path& path) {
  const std::string bytes = first_bytes(path);
  return bytes == kCompoundSignature || bytes.starts_with("PK\x03\x04");
}

std::vector<Table> read_workbook(const std::filesystem::path& path) {
  try {
    if (std::filesystem::file_size(path) > kMaxWorkbookBytes)
      reject("larger than the limit of {} MiB for a workbook", kMaxWorkbookBytes / kMebibyte);
    const ScratchDirectory scratch;
    std::vector<Table> tables = unpacked(
        path.string(), run_contained(kWorkbookAllowance, [&] {
          return packed(first_bytes(path) == kCompoundSignature
                            ? read_xls(read_bytes(path, kMaxWorkbookBytes), scratch.path() / "copy.xls")
                            : read_xlsx(path));
        }));
    if (tables.empty()) reject("has no sheets");
    return tables;
  } catch (const InputError& error) {
    reject("{}: {}", path.string(), error.what());
  }
}

std::vector<Table> read_tables(const std::filesystem::path& path, const std::string& code_page) {
  if (is_workbook(path)) return read_workbook(path);
  const std::string text = read_text(path, code_page);
  const std::string opening = lower_case(trim(text).substr(0, 9));
  for (const char* markup : {"<?xml", "<html", "<!doctype", "<table"}) {
    if (opening.starts_with(markup))
      reject("{}: is a web page or XML, not a table; if Excel opens it, save it as .xlsx or CSV",
             path.string());
  }
  return alone({path.string(), text});
}

}  // namespace greenveil
