#include "greenveil/formats/import/count_left_out.hpp"

#include <algorithm>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/count_columns.hpp"

namespace greenveil {

void Unused::add(const std::string& name) {
  constexpr size_t kMostKept = 100;
  const std::string quoted = fmt::format("'{:.40}'", printable(name));
  if (!name.empty() && names.size() < kMostKept && std::ranges::count(names, quoted) == 0)
    names.push_back(quoted);
}

void LeftOut::note_columns(const CountHeader& header, const Row& row) {
  const auto name = [](const CountColumn& column) {
    return column.title.empty() ? "column " + column_letters(column.index) : column.title;
  };
  for (const CountColumn& column : header.unmotorised) {
    if (has_figures(row[column.index])) unmotorised_columns.add(name(column));
  }
  for (const CountColumn& column : header.unread) {
    const CountWords& words = column.words;
    const bool aside = words.measure || words.total || words.summary ||
                       title_has(column, {"day", "month", "year", "latitude", "longitude"}) ||
                       (!words.has_turn() && !words.has_direction() && !header.values.empty() &&
                        column.index < header.values.front().index);
    if (has_figures(row[column.index])) (aside ? other_columns : puzzling_columns).add(name(column));
  }
  // Past the header, and past every row that was looked at with it.
  for (size_t column = header.width; column < row.cells.size(); ++column) {
    if (has_figures(row[column])) puzzling_columns.add(name({column}));
  }
}

void LeftOut::report(const Table& table, Remarks& remarks) const {
  const auto say = [&](const Unused& unused, Remark::Kind kind, const std::string& text) {
    if (unused.names.empty() && unused.lines.empty()) return;
    remarks.all.push_back({kind, unused.names.empty() ? text : text + ": " + some_of(unused.names),
                           place_of_lines(table, unused.lines)});
  };
  using enum Remark::Kind;
  say(puzzling_columns, kWarning, "these columns have numbers, but are not read");
  say(puzzling_rows, kWarning,
      "these rows have numbers, but no time or movement that is understood, and are not read");
  say(guessed_throughs, kWarning,
      "these columns stand between a left and a right turn, so they are read as through traffic");
  say(unmotorised_columns, kDefault, "columns of bicycles and pedestrians are left out");
  say(unmotorised_rows, kDefault, "rows of bicycles and pedestrians are left out");
  say(other_columns, kDefault, "these columns are not counts of a movement, and are not used");
  say(notes, kDefault, "these rows are titles or summaries, and are not used");
  say(parts, kDefault, "these are added to their left or right turn");
}

std::string place_of_lines(const Table& table, const std::set<size_t>& lines) {
  if (lines.empty()) return table.name();
  std::vector<std::string> runs;
  for (auto line = lines.begin(); line != lines.end();) {
    const size_t first = *line;
    size_t last = first;
    while (++line != lines.end() && *line == last + 1) ++last;
    runs.push_back(first == last ? std::to_string(first) : fmt::format("{}-{}", first, last));
  }
  return fmt::format("{}: {}{} {}", table.name(), table.sheet() ? "row" : "line", lines.size() > 1 ? "s" : "",
                     some_of(runs));
}

std::string some_of(const std::vector<std::string>& names) {
  constexpr size_t kMostNamed = 48;
  if (names.size() <= kMostNamed) return join(names, ", ");
  return join({names.begin(), names.begin() + kMostNamed}, ", ") + " and more";
}

}  // namespace greenveil
