#pragma once

#include "greenveil/formats/import/count_rows.hpp"

namespace greenveil {

/// What a title, or a line of words between blocks, says of the counts under it.
struct CountCaption {
  std::optional<CountWords> vehicles;  ///< If it names a class, or all of them.
  std::optional<bool> after_noon;
  std::optional<std::string> day;
  std::optional<TimeSpan> range;
  bool midday = false;
  bool summary = false;
};

[[nodiscard]] CountCaption caption_in(const Row& row);

/// The class that a sheet's name gives, if any.
[[nodiscard]] CountWords class_of_sheet(const std::string& name);

/// The approach that a sheet's name gives, if any.
[[nodiscard]] CountWords approach_of_sheet(const std::string& name, const CountChoices& choices);

/// Adds what a row says of intervals, times and units.
void gather_hints(const Row& row, CountHints& hints);

}  // namespace greenveil
