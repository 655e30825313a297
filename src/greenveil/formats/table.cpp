#include "greenveil/formats/table.hpp"

#include <csv.h>

#include <algorithm>
#include <map>
#include <memory>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/numbers.hpp"

namespace greenveil {
namespace {

/// Takes the first line off `text`, whichever way it ends.
std::string_view take_line(std::string_view& text) {
  const auto end = std::ranges::find_if(text, [](char letter) { return letter == '\n' || letter == '\r'; });
  const std::string_view line(text.begin(), end);
  text.remove_prefix(line.size());
  text.remove_prefix(text.starts_with("\r\r\n") ? 3
                     : text.starts_with("\r\n") ? 2
                                                : std::min<size_t>(1, text.size()));
  return line;
}

/// Commas also mark decimals and turn up in titles, so another separator wins if it is on even half as many
/// lines.
char separator_of(std::string_view text) {
  std::map<char, size_t> lines_with;
  for (int count = 0; count < 1000 && !text.empty(); ++count) {
    std::string outside_quotes;
    bool quoted = false;
    for (const char letter : trim(take_line(text))) {
      quoted = quoted != (letter == '"');
      if (!quoted) outside_quotes += letter;
    }
    for (const char separator : {'\t', ';', '|', ','}) {
      lines_with[separator] += static_cast<size_t>(outside_quotes.find(separator) != std::string::npos);
    }
  }
  const char other = std::max({';', '\t', '|'},
                              [&](char one, char another) { return lines_with[one] < lines_with[another]; });
  return lines_with[other] > 0 && 2 * lines_with[other] >= lines_with[','] ? other : ',';
}

std::string cleaned(std::string_view cell) {
  std::string text(cell);
  for (const std::string_view space : {"\xC2\xA0", "\xE2\x80\xAF", "\xE2\x80\x8B", "\xEF\xBB\xBF"}) {
    if (text.find(space) != std::string::npos) text = replace_all(text, space, " ");
  }
  cell = trim(text);
  // Spreadsheets keep leading zeros by saving 0715 as ="0715" or '0715.
  if (cell.size() >= 3 && cell.starts_with("=\"") && cell.ends_with('"'))
    cell = cell.substr(2, cell.size() - 3);
  if (cell.size() >= 2 && cell[0] == '\'' && cell[1] >= '0' && cell[1] <= '9') cell.remove_prefix(1);
  return std::string(cell);
}

}  // namespace

const std::string& Row::operator[](size_t column) const {
  static const std::string kEmpty;
  return column < cells.size() ? cells[column] : kEmpty;
}

Table Table::read(const std::filesystem::path& path, const std::string& code_page) {
  return {path.string(), read_text(path, code_page)};
}

Table::Table(std::string name, std::string_view text) : name_(std::move(name)) {
  std::string_view rest = text;
  const std::string first = lower_case(take_line(rest));
  const bool declared = first.size() >= 5 && first.starts_with("sep=");
  const char separator = declared ? first[4] : separator_of(text);
  parse(text, separator);
  if (declared && !rows_.empty()) rows_.erase(rows_.begin());

  std::map<char, size_t> marks;
  for (const Row& row : rows_) {
    for (const std::string& cell : row.cells) {
      if (const std::optional<char> mark = evident_decimal_mark(cell)) ++marks[*mark];
    }
  }
  if (marks['.'] != marks[',']) decimal_mark_ = marks['.'] > marks[','] ? '.' : ',';
  if (!decimal_mark_ && separator == ',') decimal_mark_ = '.';
}

Table::Table(const std::string& file, std::string sheet, std::vector<Row> rows)
    : name_(fmt::format("{}: sheet '{}'", file, sheet)),
      rows_(std::move(rows)),
      decimal_mark_('.'),
      sheet_(std::move(sheet)) {
  for (Row& row : rows_) {
    for (std::string& cell : row.cells) cell = cleaned(cell);
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  }
  std::erase_if(rows_, [](const Row& row) { return row.cells.empty(); });
}

void Table::parse(std::string_view text, char separator) {
  struct State {
    Row row;
    bool ended = false;
  } state;
  csv_parser parser{};
  csv_init(&parser, 0);
  const std::unique_ptr<csv_parser, decltype(&csv_free)> guard(&parser, csv_free);
  csv_set_delim(&parser, separator);
  const auto on_cell = [](void* cell, size_t size, void* data) {
    Row& row = static_cast<State*>(data)->row;
    if (row.cells.size() <= kMaxTableColumns)
      row.cells.push_back(size == 0 ? "" : cleaned({static_cast<char*>(cell), size}));
  };
  const auto on_row = [](int /*ending*/, void* data) { static_cast<State*>(data)->ended = true; };

  size_t cells = 0;
  for (size_t line = 1; !text.empty(); ++line) {
    const std::string_view piece = take_line(text);
    if (state.row.line == 0 && trim(piece).empty()) continue;
    if (state.row.line == 0) state.row.line = line;
    csv_parse(&parser, piece.data(), piece.size(), on_cell, on_row, &state);
    csv_parse(&parser, "\n", 1, on_cell, on_row, &state);
    if (!state.ended) continue;
    Row& row = state.row;
    if (row.cells.size() > kMaxTableColumns)
      reject_at(row, fmt::format("more columns than the limit of {}", kMaxTableColumns));
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    if ((cells += row.cells.size()) > kMaxTableCells)
      reject_at(row, fmt::format("more cells than the limit of {}", kMaxTableCells));
    if (!row.cells.empty()) rows_.push_back(std::move(row));
    state = {};
  }
  if (state.row.line != 0) reject_at(state.row, "a quotation mark is never closed, or the file is cut off");
}

std::optional<double> Table::number(const Row& row, size_t column) const {
  const std::string& cell = row[column];
  if (const std::optional<char> mark = evident_decimal_mark(cell)) return parse_spelled_number(cell, *mark);
  const std::optional<double> value = parse_spelled_number(cell, decimal_mark_.value_or('.'));
  if (!decimal_mark_ && value != parse_spelled_number(cell, ',')) {
    reject_at(
        row,
        fmt::format("'{}' could have decimals or thousands; save the file without thousands separators, and "
                    "with commas between columns",
                    cell));
  }
  return value;
}

std::string Table::place(const Row& row) const {
  return fmt::format("{}: {} {}", name_, sheet_ ? "row" : "line", row.line);
}

void Table::reject_at(const Row& row, const std::string& cause) const { reject("{}: {}", place(row), cause); }

std::vector<Table> alone(Table table) {
  std::vector<Table> tables;
  tables.push_back(std::move(table));
  return tables;
}

}  // namespace greenveil
