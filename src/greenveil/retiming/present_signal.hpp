#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/signal/program.hpp"
#include "greenveil/survey/survey.hpp"

namespace greenveil {

/// All that retiming may change at a signal.
struct PlanTimes {
  std::vector<double> green_s;     ///< By phase.
  std::optional<double> offset_s;  ///< When the first barrier is entered. None if it keeps no cycle.

  bool operator==(const PlanTimes&) const = default;
};

/// The part of a plan that stays: its phases, their order, their clearances and their limits.
struct Phasing {
  Junction junction;  ///< With the present greens.
  std::vector<PhaseRole> roles;
  bool actuated = false;
  std::vector<double> shortest_s;  ///< By phase: its minimum green, or its time for pedestrians.
  std::vector<double> longest_s;
  std::vector<size_t> lines;  ///< By phase, where it is one line of a program.

  [[nodiscard]] PlanTimes own_timing() const;
  [[nodiscard]] RunningPlan plan_with(const PlanTimes& timing) const;
};

/// An approach has fewer lanes upstream than at its stop line.
struct Narrowing {
  std::string approach;
  size_t lanes = 0;  ///< That go on upstream.
  double left_bay_m = 0;
  double right_bay_m = 0;
  bool keeps_left = false;  ///< U-turns are made from the right bay.
};

/// A signal as it is now, from public knowledge alone.
struct PresentSignal {
  SurveyedSignal questions;  ///< What a survey of it would ask. It has no tallies.
  std::vector<Link> links;
  std::vector<Narrowing> narrowings;
  std::optional<Phasing> phasing;
  std::string why_fixed;                      ///< Why it has no phasing, and cannot be retimed.
  std::vector<double> walkers_per_hour = {};  ///< By link. Empty where nothing says how many there are.
  bool keeps_left = false;  ///< Says which turn is the tight one, where the links state no speeds.
};

/// Reads no volumes.
[[nodiscard]] std::vector<PresentSignal> present_signals_of(std::vector<Site> sites);

/// For a program whose lines run as `plan`. Throws Uncontrollable.
[[nodiscard]] Phasing phasing_of(const Program& program, const RunningPlan& plan);

[[nodiscard]] Site retimed_site(Site site, const PlanTimes& timing);

}  // namespace greenveil
