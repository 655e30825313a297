#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "greenveil/signal/junction.hpp"
#include "greenveil/survey/questionnaire.hpp"
#include "greenveil/survey/running_plan.hpp"

// All that a survey leaves behind: noisy sums, head counts, and what the lights did.

namespace greenveil {

/// A part of the day, in seconds from midnight or on a simulation's clock.
struct Period {
  double from_s = 0;
  double to_s = 0;

  bool operator==(const Period&) const = default;
};

/// What one signal's lights did in one period, over all days.
struct LightsLog {
  double watched_s = 0;
  std::vector<double> green_s;  ///< By movement.
  std::vector<double> greens;   ///< By movement: how many began.

  /// The lights showed `state` for so long, after `before`, which is empty if it is not known.
  void add(const Questionnaire& questionnaire, std::string_view before, std::string_view state,
           double seconds);
  void add(const LightsLog& other);
};

/// One signal's release for one period, over all days.
struct Tally {
  double open_s = 0;          ///< The time for which passages were counted.
  size_t vehicles = 0;        ///< Exact.
  std::vector<int64_t> sums;  ///< By cell.
  double noise_draws = 2;     ///< Of the discrete Laplace, in each sum: one for each server and release.
  LightsLog lights;           ///< With no time watched, nothing is known of them.
};

struct MovementName {
  std::string from;
  std::string to;
  char turn = 's';

  bool operator==(const MovementName&) const = default;
};

struct SurveyedSignal {
  /// A movement's traffic goes on to another signal.
  struct Onward {
    size_t movement = 0;
    std::string signal;
    std::string approach;  ///< Its `from` there.
    double distance_m = 0;
    double travel_s = 0;
  };

  std::string id;
  std::vector<MovementName> names;  ///< By movement.
  Questionnaire questionnaire;
  RunningPlan plan;
  std::vector<Onward> onward;
  std::vector<Tally> tallies;  ///< By period.
};

struct Survey {
  double epsilon = 1;  ///< The price of an answer.
  size_t days = 0;
  std::vector<Period> periods;
  std::vector<SurveyedSignal> signals;
};

/// A signal's questions, with no tallies yet. Links with the same approach and exit are one movement.
/// `exits` names the road that each link leads to.
[[nodiscard]] SurveyedSignal prepare_survey(const std::string& id, const std::vector<Link>& links,
                                            const std::vector<std::string>& exits, RunningPlan plan);

/// Its roads are named after its legs. Call `join_up` once all signals are there.
[[nodiscard]] SurveyedSignal prepare_survey(const Site& site);

/// Whether two surveys of a signal are of the same lanes and movements, whatever its plans.
[[nodiscard]] bool is_same_junction(const SurveyedSignal& first, const SurveyedSignal& second);

/// A site does not know what its neighbours call their legs, so this finds the approaches that its traffic
/// goes on to. Traffic to a signal that is not among them goes nowhere.
void join_up(std::vector<SurveyedSignal>& sites);

}  // namespace greenveil
