#include "greenveil/formats/import/count_totals.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

/// The hours of four days.
constexpr size_t kMostMarks = 100;

/// Vendors differ in what a total includes, and a heading above may or may not be meant for it.
struct TotalScope {
  enum Classes { kItsOwn, kThoseNamed, kEvery };

  bool one_approach = false;
  Classes classes = kItsOwn;
  bool bicycles = false;
  bool pedestrians = false;

  [[nodiscard]] bool covers(const CountWords& total, const CountWords& words) const {
    if (one_approach && words.heading != total.heading) return false;
    if (words.unmotorised()) return words.pedestrians ? pedestrians : bicycles;
    if (classes == kThoseNamed) return words.has_named_class();
    return classes == kEvery ||
           (words.has_named_class() ? words.vehicles == total.vehicles : !total.has_named_class());
  }
};

std::vector<TotalScope> scopes_of_a_total() {
  std::vector<TotalScope> scopes;
  for (const int others : {0, 1, 2, 3}) {
    for (const TotalScope::Classes classes :
         {TotalScope::kEvery, TotalScope::kItsOwn, TotalScope::kThoseNamed}) {
      for (const bool one_approach : {true, false})
        scopes.push_back({one_approach, classes, others % 2 == 1, others >= 2});
    }
  }
  return scopes;
}

bool same_total(double first, double second) { return std::abs(first - second) < 0.5; }

}  // namespace

std::set<size_t> CountTotals::check_across(const CountHeader& header, const Row& row) {
  static const std::vector<TotalScope> kScopes = scopes_of_a_total();
  std::set<size_t> vouched;
  if (header.totals.empty()) return vouched;
  std::vector<std::pair<const CountColumn*, std::optional<double>>> cells;
  for (const std::vector<CountColumn>* columns : {&header.values, &header.unmotorised}) {
    for (const CountColumn& column : *columns) cells.emplace_back(&column, table_.number(row, column.index));
  }
  for (const CountColumn& total : header.totals) {
    const std::optional<double> stated = table_.number(row, total.index);
    if (!stated) continue;
    std::optional<double> nearest;
    bool gap_explains = false;
    const auto fits = [&](const TotalScope& scope) {
      double sum = 0;
      size_t covered = 0;
      std::vector<size_t> gaps;
      for (const auto& [column, value] : cells) {
        if (!scope.covers(total.words, column->words)) continue;
        ++covered;
        sum += value.value_or(0);
        if (!value && !column->words.unmotorised() && !row[column->index].starts_with('*'))
          gaps.push_back(column->index);
      }
      if (covered == 0) return false;
      if (!nearest || std::abs(sum - *stated) < std::abs(*nearest - *stated)) nearest = sum;
      gap_explains = gap_explains || (!gaps.empty() && sum < *stated);
      if (same_total(sum, *stated)) vouched.insert(gaps.begin(), gaps.end());
      return same_total(sum, *stated);
    };
    if (std::ranges::any_of(kScopes, fits)) {
      ++agreed_;
    } else if (nearest) {
      differ(row, fmt::format("'{:.40}' is {:g}, but the counts beside it add up to {:g}{}", total.title,
                              *stated, *nearest, gap_explains ? " without their gaps" : ""));
    }
  }
  return vouched;
}

void CountTotals::add(const CountHeader& header, const Row& row, size_t place) {
  for (const CountColumn& column : header.values) {
    const std::optional<double> value = table_.number(row, column.index);
    sums_.columns[column.index].sum += value.value_or(0);
    sums_.columns[column.index].gaps += static_cast<size_t>(!value);
  }
  sums_.next_place = place + 1;
}

void CountTotals::mark() {
  if (marks_.back().next_place == sums_.next_place) return;
  if (marks_.size() == kMostMarks) marks_.erase(marks_.begin() + 1);
  marks_.push_back(sums_);
}

CountTotals::Match CountTotals::check_down(const CountHeader& header, const Row& row, bool claims) {
  std::vector<std::pair<const CountColumn*, double>> stated;
  for (const CountColumn& column : header.values) {
    if (const std::optional<double> value = table_.number(row, column.index))
      stated.emplace_back(&column, *value);
  }
  Match best;
  std::optional<double> least_error;
  std::string difference;
  for (Sums& start : marks_) {
    if (start.next_place == sums_.next_place) continue;
    Match match{start.next_place};
    double error = 0;
    std::string first;
    for (const auto& [column, total] : stated) {
      const double sum = sums_.columns[column->index].sum - start.columns[column->index].sum;
      const bool gaps = sums_.columns[column->index].gaps > start.columns[column->index].gaps;
      error += std::abs(sum - total);
      if (same_total(sum, total)) {
        match.columns.insert(column->index);
      } else if (first.empty()) {
        first = fmt::format("the total of '{:.40}' is {:g}, but the counts above it add up to {:g}{}",
                            column->title, total, sum, gaps ? " without their gaps" : "");
      }
    }
    if (least_error && error > *least_error) continue;
    least_error = error;
    best = std::move(match);
    difference = std::move(first);
  }
  best.whole = least_error && !stated.empty() && difference.empty();
  agreed_ += best.whole ? stated.size() : 0;
  if (claims && !difference.empty()) differ(row, std::move(difference));
  return best;
}

void CountTotals::differ(const Row& row, std::string text) {
  if (differing_lines_.empty()) first_difference_ = std::move(text);
  differing_lines_.insert(row.line);
}

void CountTotals::report(Remarks& remarks) const {
  if (!differing_lines_.empty()) {
    remarks
        .warn("the counts differ from the file's own totals, and are used as they stand: {}",
              first_difference_)
        .place = place_of_lines(table_, differing_lines_);
  } else if (agreed_ > 0) {
    remarks.tell("the counts agree with {} of the file's own totals, and differ from none", agreed_).place =
        table_.name();
  }
}

}  // namespace greenveil
