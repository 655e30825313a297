#include "greenveil/formats/cell_edits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "greenveil/formats/numbers.hpp"

namespace greenveil {
namespace {

constexpr std::string_view kFigures = "0123456789";

/// How a file stores an ASCII character: in how many bytes, and in which of them.
struct CodeUnit {
  size_t width = 1;
  size_t place = 0;
};

CodeUnit code_unit_of(std::string_view bytes) {
  using namespace std::string_view_literals;
  if (bytes.starts_with("\xFF\xFE\0\0"sv)) return {4, 0};
  if (bytes.starts_with("\0\0\xFE\xFF"sv)) return {4, 3};
  if (bytes.starts_with("\xFF\xFE") || (bytes.size() >= 2 && bytes[1] == '\0')) return {2, 0};
  if (bytes.starts_with("\xFE\xFF") || (bytes.size() >= 2 && bytes[0] == '\0')) return {2, 1};
  return {};
}

/// A character for each code unit: itself if it is ASCII, and otherwise '?'.
std::string ascii_shadow(std::string_view bytes, CodeUnit unit) {
  std::string shadow;
  for (; bytes.size() >= unit.width; bytes.remove_prefix(unit.width)) {
    const char letter = bytes[unit.place];
    const auto zeros = static_cast<size_t>(std::ranges::count(bytes.substr(0, unit.width), '\0'));
    shadow += zeros + 1 == unit.width && static_cast<unsigned char>(letter) < 0x80 ? letter : '?';
  }
  return shadow;
}

/// Lines are counted as a table counts them.
std::vector<size_t> line_starts_in(std::string_view text) {
  std::vector<size_t> starts = {0};
  for (size_t end = 0; (end = text.find_first_of("\r\n", starts.back())) != std::string_view::npos;) {
    const std::string_view rest = text.substr(end);
    starts.push_back(end + (rest.starts_with("\r\r\n") ? 3 : rest.starts_with("\r\n") ? 2 : 1));
  }
  return starts;
}

/// The cells of the row that `text` begins with, with their quotes and padding.
std::vector<std::string_view> raw_cells(std::string_view text, char separator) {
  std::vector<std::string_view> cells;
  bool quoted = false;
  size_t start = 0;
  size_t end = 0;
  for (; end < text.size() && (quoted || (text[end] != '\r' && text[end] != '\n')); ++end) {
    quoted = quoted != (text[end] == '"');
    if (quoted || text[end] != separator) continue;
    cells.push_back(text.substr(start, end - start));
    start = end + 1;
  }
  cells.push_back(text.substr(start, end - start));
  return cells;
}

bool has_the_figures_of(const std::vector<std::string_view>& cells, const Row& row) {
  const auto figures = [](std::string_view cell) {
    std::string kept(cell);
    std::erase_if(kept, [](char letter) { return kFigures.find(letter) == std::string_view::npos; });
    return kept;
  };
  return cells.size() >= row.cells.size() &&
         std::ranges::equal(cells.begin(), cells.begin() + std::ssize(row.cells), row.cells.begin(),
                            row.cells.end(), {}, figures, figures);
}

char usual_decimal_mark(const Table& table) {
  std::map<char, size_t> marks;
  for (const Row& row : table.rows()) {
    for (const std::string& cell : row.cells) ++marks[evident_decimal_mark(cell).value_or(' ')];
  }
  return marks[','] > marks['.'] ? ',' : '.';
}

std::string spelled_like(std::string_view old, double value, char usual_mark) {
  const size_t point = old.find_first_of(".,");
  const bool has_mark = point != std::string_view::npos;
  const size_t old_decimals =
      has_mark ? std::min(old.find_first_not_of(kFigures, point + 1), old.size()) - point - 1 : 0;
  const long hundredths = std::lround(100 * value);
  const size_t needed = hundredths % 100 == 0 ? 0 : hundredths % 10 == 0 ? 1 : 2;
  std::string text =
      fmt::format("{:.{}f}", static_cast<double>(hundredths) / 100, std::max(needed, old_decimals));
  std::ranges::replace(text, '.', has_mark ? old[point] : usual_mark);
  return text;
}

/// What takes the place of a stretch of the text.
struct Splice {
  size_t length = 0;
  std::string text;
};

class CellEditor {
 public:
  CellEditor(std::string shadow, const Table& table)
      : shadow_(std::move(shadow)),
        table_(table),
        line_starts_(line_starts_in(shadow_)),
        decimal_mark_(usual_decimal_mark(table)) {
    const std::string first_line =
        lower_case(shadow_.substr(0, std::min<size_t>(16, shadow_.find_first_of("\r\n"))));
    if (const size_t declared = first_line.find("sep="); declared != std::string::npos)
      separators_.insert(0, first_line.substr(declared + 4, 1));
  }

  void change(const CellEdit& edit) {
    const std::string_view text = std::string_view(shadow_).substr(line_starts_.at(edit.row->line - 1));
    for (const char separator : separators_) {
      const std::vector<std::string_view> cells = raw_cells(text, separator);
      if (!has_the_figures_of(cells, *edit.row)) continue;
      if (edit.column < cells.size()) return replace_number(cells[edit.column], edit.value, separator);
      return append_number(cells, edit, separator);
    }
    table_.reject_at(*edit.row, "the row cannot be rewritten in place; save the file as plain CSV");
  }

  /// By where they begin.
  [[nodiscard]] const std::map<size_t, Splice>& splices() const { return splices_; }

 private:
  [[nodiscard]] size_t place_of(std::string_view part) const { return part.data() - shadow_.data(); }

  [[nodiscard]] char mark_beside(char separator) const {
    return decimal_mark_ == separator ? '.' : decimal_mark_;
  }

  void replace_number(std::string_view cell, double value, char separator) {
    const bool quoted = cell.find('"') != std::string_view::npos;
    std::string_view old = cell.substr(quoted ? cell.find('"') + 1 : 0, 0);
    if (const size_t last = cell.find_last_of(kFigures); last != std::string_view::npos) {
      const size_t first = cell.find_first_of("-.,0123456789");
      old = cell.substr(first, last + 1 - first);
    }
    splices_[place_of(old)] = {old.size(),
                               spelled_like(old, value, quoted ? decimal_mark_ : mark_beside(separator))};
  }

  /// Edits past the end of one row come from left to right.
  void append_number(const std::vector<std::string_view>& cells, const CellEdit& edit, char separator) {
    size_t& count = cells_after_appending_.emplace(edit.row, cells.size()).first->second;
    std::string& text = splices_[place_of(cells.back()) + cells.back().size()].text;
    for (; count <= edit.column; ++count) text += separator;
    text += spelled_like("", edit.value, mark_beside(separator));
  }

  std::string shadow_;
  const Table& table_;
  std::vector<size_t> line_starts_;
  char decimal_mark_;
  std::string separators_ = "\t;|,";
  std::map<size_t, Splice> splices_;
  std::map<const Row*, size_t> cells_after_appending_;
};

}  // namespace

std::string with_cells_changed(std::string_view bytes, const Table& table,
                               const std::vector<CellEdit>& edits) {
  const CodeUnit unit = code_unit_of(bytes);
  CellEditor editor(ascii_shadow(bytes, unit), table);
  std::vector<CellEdit> in_order = edits;
  std::ranges::stable_sort(in_order, {}, &CellEdit::column);
  for (const CellEdit& edit : in_order) editor.change(edit);
  std::string changed;
  size_t done = 0;
  for (const auto& [place, splice] : editor.splices()) {
    changed += bytes.substr(done * unit.width, (place - done) * unit.width);
    for (const char letter : splice.text) {
      changed.append(unit.width, '\0');
      changed[changed.size() - unit.width + unit.place] = letter;
    }
    done = place + splice.length;
  }
  return changed.append(bytes.substr(done * unit.width));
}

}  // namespace greenveil
