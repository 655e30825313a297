#pragma once

#include <map>

#include "greenveil/formats/import/count_period.hpp"

namespace greenveil {

struct Counts {
  double period_s = 0;
  std::map<Label, std::vector<double>> volumes_vph;  ///< A movement with no reading at all is left out.
  bool absent_is_zero = false;                       ///< As in long form.
};

/// How a junction's counts, on all days, write that nothing came.
struct BlankHabit {
  size_t blanks = 0;  ///< In columns that have readings too.
  size_t cells = 0;
  bool writes_zero = false;
};

[[nodiscard]] BlankHabit blank_habit_of(const std::vector<CountRow>& rows);

/// Adds up the classes. A missing reading is filled in from its neighbours, with a warning. Throws InputError
/// naming the line and the cause.
[[nodiscard]] Counts volumes_in(const CountPeriod& period, const BlankHabit& habit, const CountHints& hints,
                                const CountChoices& choices, Remarks& remarks);

}  // namespace greenveil
