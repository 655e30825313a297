#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "greenveil/formats/import/clock_time.hpp"
#include "greenveil/formats/import/count_choices.hpp"
#include "greenveil/formats/import/count_words.hpp"
#include "greenveil/formats/table.hpp"

namespace greenveil {

struct CountColumn {
  size_t index = 0;
  std::string title;  ///< Its headings, from the top.
  CountWords words;
  std::optional<TimeSpan> span;  ///< Where times run across the table.
  bool is_a_guess = false;       ///< Its turn is known only by its place.
};

/// A column whose cells say what each row counts, as in long form.
struct KeyColumn {
  size_t index = 0;
  CompassSense sense = CompassSense::kUnsaid;
  bool directions = false;
  bool turns = false;
  bool classes = false;
  bool lanes = false;
  std::string flagged_class;  ///< What "true" means in a column such as Heavy Vehicle.
};

/// What each column of a block of counts holds.
struct CountHeader {
  enum class Times { kClock, kDays, kHours };

  const Row* row = nullptr;  ///< The lowest of its rows.
  size_t width = 0;
  std::vector<CountColumn> values;
  std::vector<CountColumn> totals;
  std::vector<CountColumn> unmotorised;
  std::vector<CountColumn> unread;
  std::vector<KeyColumn> keys;
  std::optional<size_t> time, end, minute, length, half_day, date, id;
  Times times = Times::kClock;
  std::string time_title;
  bool times_end = false;
  bool length_in_seconds = false;
  bool off_centre = false;  ///< Directions stood over the middle of their turns, not over the first.
  std::optional<std::string> given_twice;

  [[nodiscard]] bool times_across() const { return !values.empty() && values.front().span; }

  /// Whether each row is of one approach or movement, so that one that is absent had no traffic.
  [[nodiscard]] bool long_form() const;

  [[nodiscard]] std::optional<TimeSpan> span_of(const Row& data) const;
};

/// The header that ends at the last of `headings`, if any does. `following` are the rows under it. Turns with
/// no direction of their own have that of the `sheet`.
[[nodiscard]] std::optional<CountHeader> count_header_in(std::span<const Row> headings,
                                                         std::span<const Row> following,
                                                         const CountWords& sheet,
                                                         const CountChoices& choices);

[[nodiscard]] std::optional<bool> truth_of(const std::string& cell);

/// Whether a cell is a number in any style.
[[nodiscard]] bool looks_numeric(const std::string& cell);

/// A number or a percentage.
[[nodiscard]] bool has_figures(const std::string& cell);

/// As a spreadsheet names it: A, B, ... AA.
[[nodiscard]] std::string column_letters(size_t index);

}  // namespace greenveil
