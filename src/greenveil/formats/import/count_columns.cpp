#include "greenveil/formats/import/count_columns.hpp"

#include <algorithm>
#include <set>

namespace greenveil {
namespace {

/// Enough to tell what a column holds.
constexpr size_t kSampleRows = 60;
constexpr size_t kSampleCells = 6000;

}  // namespace

CountSample::CountSample(std::span<const Row> following) {
  size_t cells = 0;
  for (const Row& row : following.first(std::min(following.size(), kSampleRows))) {
    if (cells > kSampleCells) break;
    cells += row.cells.size();
    if (std::ranges::any_of(row.cells, looks_numeric)) rows_.push_back(&row);
  }
}

size_t CountSample::width() const {
  size_t width = 0;
  for (const Row* row : rows_) width = std::max(width, row->cells.size());
  return width;
}

double CountSample::share(const CountColumn& column,
                          const std::function<bool(const std::string&)>& test) const {
  double filled = 0;
  double passed = 0;
  for (const Row* row : rows_) {
    if ((*row)[column.index].empty()) continue;
    ++filled;
    passed += test((*row)[column.index]) ? 1 : 0;
  }
  return filled == 0 ? 0 : passed / filled;
}

size_t CountSample::distinct(const CountColumn& column) const {
  std::set<std::string_view> cells;
  for (const Row* row : rows_) cells.insert((*row)[column.index]);
  return cells.size();
}

bool title_has(const CountColumn& column, std::initializer_list<std::string_view> words) {
  const std::vector<std::string> tokens = tokens_of(column.title);
  const std::string whole = key_of(column.title);
  return std::ranges::any_of(words, [&](std::string_view word) {
    return std::ranges::count(tokens, word) > 0 ||
           (word.size() >= 4 && tokens.size() == 1 && (whole.starts_with(word) || whole.ends_with(word)));
  });
}

std::optional<CountColumn> take_best(std::vector<CountColumn>& columns, const ColumnScore& score) {
  auto best = columns.end();
  double most = 0;
  for (auto column = columns.begin(); column != columns.end(); ++column) {
    const double points = score(*column);
    if (points > most) best = column;
    most = std::max(most, points);
  }
  if (best == columns.end()) return std::nullopt;
  CountColumn taken = std::move(*best);
  columns.erase(best);
  return taken;
}

std::optional<size_t> take_index(std::vector<CountColumn>& columns, const ColumnScore& score) {
  const std::optional<CountColumn> column = take_best(columns, score);
  return column ? std::optional(column->index) : std::nullopt;
}

}  // namespace greenveil
