#include "greenveil/formats/import/count_headings.hpp"

#include <algorithm>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

struct HeadingRow {
  const Row* row = nullptr;
  std::vector<CountWords> cells;
  size_t directions = 0;
  size_t others = 0;  ///< Turns and classes.
};

HeadingRow heading_row(const Row& row, size_t width, const CountChoices& choices) {
  HeadingRow read{&row, std::vector<CountWords>(width)};
  const bool among_turns = std::ranges::any_of(row.cells, [](const std::string& cell) {
    const CountWords words = count_words_in(cell);
    return words.turn && !words.strays && !words.has_direction();
  });
  // Beside SL and SR, SU is a U-turn and not a single-unit truck.
  const bool has_two_letter_names = std::ranges::any_of(row.cells, [](const std::string& cell) {
    return key_of(cell) == "sl" || key_of(cell) == "sr" || key_of(cell) == "nu";
  });
  CompassSense context = CompassSense::kUnsaid;
  for (size_t column = 0; column < std::min(width, row.cells.size()); ++column) {
    CountWords& words = read.cells[column] = count_words_in(
        has_two_letter_names && key_of(row[column]) == "su" ? "Direction S U" : row[column], among_turns);
    // A row may begin by saying what it holds, as with "Leg" or "Direction".
    if (read.directions == 0 && !words.has_direction() && !words.has_turn() && !words.strays &&
        words.sense != CompassSense::kUnsaid)
      context = words.sense;
    words.settle(words.turn ? CompassSense::kUnsaid : context, choices.compass_is_travel);
    read.directions += static_cast<size_t>(words.heading.has_value());
    read.others +=
        static_cast<size_t>(column > 0 && !words.strays && (words.has_turn() || words.has_named_class()));
  }
  return read;
}

/// "Northbound" is surer than "North", and either alone than a street's name with NB in it.
int sureness(const CountWords& words) {
  if (!words.heading) return 0;
  return words.compass ? (words.turn ? 1 : 2) : words.strays ? 3 : 4;
}

/// How far right of the first bare turn the first direction stands, if it is centred over its turns.
size_t directions_offset(const HeadingRow& upper, const HeadingRow& lowest) {
  const auto first = [](const HeadingRow& read, auto test) {
    return static_cast<size_t>(std::ranges::find_if(read.cells, test) - read.cells.begin());
  };
  const size_t turn =
      first(lowest, [](const CountWords& words) { return words.turn && !words.heading && !words.strays; });
  const size_t direction = first(upper, [](const CountWords& words) { return words.heading.has_value(); });
  constexpr size_t kFarthest = 3;
  if (direction <= turn || direction > turn + kFarthest || direction >= upper.cells.size()) return 0;
  const bool bare = std::all_of(upper.row->cells.begin() + static_cast<std::ptrdiff_t>(turn),
                                upper.row->cells.begin() + static_cast<std::ptrdiff_t>(direction),
                                [](const std::string& cell) { return cell.empty(); });
  return bare ? direction - turn : 0;
}

void spread_directions(const HeadingRow& upper, size_t offset, std::vector<CountColumn>& columns,
                       std::vector<int>& sure) {
  size_t source = 0;
  for (CountColumn& column : columns) {
    if (!(*upper.row)[column.index + offset].empty()) source = column.index + offset;
    if (source >= upper.cells.size() || sureness(upper.cells[source]) <= sure[column.index]) continue;
    sure[column.index] = sureness(upper.cells[source]);
    column.words.heading.reset();
    column.words.take_direction(upper.cells[source]);
    if (source != column.index) column.title = (*upper.row)[source] + " " + column.title;
  }
}

/// `rows` are from the top, and this spreads the last of them, within the groups that those above it make.
void spread_turns_and_classes(std::span<const HeadingRow> rows, std::vector<CountColumn>& columns) {
  const HeadingRow& upper = rows.back();
  const CountWords* source = nullptr;
  for (CountColumn& column : columns) {
    const auto begins_here = [&](const HeadingRow& read) {
      return read.directions + read.others > 0 && !(*read.row)[column.index].empty();
    };
    if (std::ranges::any_of(rows, begins_here)) source = nullptr;
    if (!(*upper.row)[column.index].empty()) source = &upper.cells[column.index];
    if (source == nullptr || (source->strays && !source->heading)) continue;
    if (!source->strays) column.words.take_turn(*source);
    if (!source->strays) column.words.take_class(*source);
    column.words.rate = column.words.rate || source->rate;
    column.words.measure = column.words.measure || (source->measure && !source->strays);
    column.words.total = column.words.total || source->total;
  }
}

}  // namespace

StackedHeadings stack_headings(std::span<const Row> rows, size_t width, const CountChoices& choices) {
  std::vector<HeadingRow> read;
  read.reserve(rows.size());
  for (const Row& row : rows) read.push_back(heading_row(row, width, choices));
  const HeadingRow& lowest = read.back();
  StackedHeadings stacked{std::vector<CountColumn>(width)};
  std::vector<int> sure(width);
  for (size_t index = 0; index < width; ++index) {
    CountColumn& column = stacked.columns[index] = {index, rows.back()[index], lowest.cells[index]};
    sure[index] = column.words.heading && !column.words.compass ? 4 : sureness(column.words);
    // The rows above are headings too while they span the table, and a title does not.
    for (size_t above = read.size() - 1; above-- > 0 && rows[above].cells.size() > 1;) {
      const std::string& cell = rows[above][index];
      const bool heads = read[above].directions + read[above].others > 0 || column.title.empty();
      if (cell.empty() || !heads || looks_numeric(cell)) continue;
      if (column.title.empty() && !read[above].cells[index].has_direction())
        column.words = read[above].cells[index];
      column.title = trim(cell + " " + column.title);
    }
  }
  // One direction alone is as likely part of a title, so it counts only where no row has more.
  for (const bool alone : {false, true}) {
    if (alone && std::ranges::any_of(read.begin(), read.end() - 1,
                                     [](const HeadingRow& row) { return row.directions > 1; }))
      break;
    for (size_t above = read.size() - 1; above-- > 0;) {
      if (read[above].directions == 0 || (read[above].directions == 1) != alone) continue;
      const size_t offset = directions_offset(read[above], lowest);
      stacked.off_centre = stacked.off_centre || (offset > 0 && !alone);
      spread_directions(read[above], offset, stacked.columns, sure);
      if (alone) break;
    }
  }
  for (size_t above = read.size() - 1; above-- > 0;) {
    if (read[above].directions + read[above].others > 0)
      spread_turns_and_classes(std::span(read).first(above + 1), stacked.columns);
  }
  return stacked;
}

}  // namespace greenveil
