#pragma once

#include <algorithm>
#include <cmath>

#include "greenveil/privacy/release.hpp"
#include "greenveil/retiming/present_signal.hpp"
#include "greenveil/signal/aspect.hpp"

// Surveys without SUMO. Vehicles queue one by one, so they share nothing with retiming's fluid model.

namespace greenveil::test {

constexpr double kSurveyedHourS = 3600;

inline double next_green_s(const RunningPlan& plan, uint16_t link, double time_s) {
  constexpr double kStartupS = 1.5;
  const double cycle_s = plan.cycle_s();
  double start_s = *plan.offset_s + cycle_s * (std::floor((time_s - *plan.offset_s) / cycle_s) - 1);
  bool was_green = true;
  for (size_t index = 0;; ++index) {
    const PlanStage& stage = plan.stages[index % plan.stages.size()];
    const bool green = is_green(stage.state[link]);
    if (green && start_s + stage.duration_s + 1 > time_s)
      return std::max(time_s, start_s + (was_green ? 0 : kStartupS));
    was_green = green;
    start_s += stage.duration_s;
  }
}

/// An hour of a site's own volumes, under a fixed plan, with a lane for each link.
inline std::vector<Passage> queue_for_an_hour(const Site& site, const SurveyedSignal& signal,
                                              Random& random) {
  constexpr double kHeadwayS = 2;
  constexpr double kSpacingM = 7.2;
  std::vector<Passage> passages;
  for (size_t movement = 0; movement < signal.names.size(); ++movement) {
    const std::vector<uint16_t>& links = signal.questionnaire.movements[movement].links;
    const double gap_s =
        kSurveyedHourS * static_cast<double>(links.size()) / site.movements[movement].volumes_vph.front();
    for (const uint16_t link : links) {
      double left_s = -kHeadwayS;
      double place = 0;
      double time_s = gap_s * random.exponential();
      while (time_s < kSurveyedHourS) {
        const double ready_s = std::max(time_s, left_s + kHeadwayS);
        left_s = next_green_s(signal.plan, link, ready_s);
        place = left_s > ready_s || ready_s == time_s ? 0 : place + 1;
        const double wait_s = left_s - time_s;
        const int stops = wait_s < 3 ? 0 : 1 + static_cast<int>(wait_s / signal.plan.cycle_s());
        passages.push_back({link, time_s, wait_s + 2, stops, kSpacingM * place});
        time_s += gap_s * random.exponential();
      }
    }
  }
  return passages;
}

inline double mean_delay_s(const Site& site) {
  Random random(99, "judge");
  double total_s = 0;
  double vehicles = 0;
  for (int hour = 0; hour < 10; ++hour) {
    for (const Passage& passage : queue_for_an_hour(site, prepare_survey(site), random)) {
      total_s += passage.delay_s;
      ++vehicles;
    }
  }
  return total_s / vehicles;
}

struct MadeUpSurvey {
  Survey survey;
  std::vector<std::vector<Passage>> truth;  ///< By signal.
};

inline MadeUpSurvey made_up_survey(const std::vector<Site>& sites, uint64_t seed, double penetration = 0.05,
                                   double epsilon = 1, size_t days = 5) {
  Random random(seed, "survey");
  MadeUpSurvey made{{epsilon, days, {{0, kSurveyedHourS}}}};
  for (const PresentSignal& present : present_signals_of(sites)) {
    SurveyedSignal& signal = made.survey.signals.emplace_back(present.questions);
    Tally tally{kSurveyedHourS * static_cast<double>(days), 0,
                std::vector<int64_t>(signal.questionnaire.cells() + 1)};
    std::vector<Passage>& truth = made.truth.emplace_back();
    for (size_t day = 0; day < days; ++day)
      std::ranges::copy(queue_for_an_hour(sites[made.truth.size() - 1], signal, random),
                        std::back_inserter(truth));
    for (const Passage& passage : truth) {
      if (random.unit() >= penetration) continue;
      ++tally.vehicles;
      ++tally.sums[signal.questionnaire.cell_for(passage, random)];
    }
    tally.sums.pop_back();
    const NoiseLaw noise{.polya_shape = tally.noise_draws, .polya_ratio = std::exp(-epsilon)};
    for (int64_t& sum : tally.sums) sum += epsilon > 100 ? 0 : std::llround(noise.sample(random));
    signal.tallies.push_back(std::move(tally));
  }
  return made;
}

/// Two stages and four through lanes, with most of the traffic on the street that has less of the green.
inline Site stale_site() {
  Site site{.id = "stale"};
  for (const char* name : {"north", "east", "south", "west"})
    site.legs.push_back(
        {.name = name, .bearing_deg = 90 * static_cast<double>(site.legs.size()), .exit_lanes = 1});
  site.movements = {{"SBT", 0, 2, Turn::kThrough, {1}, {4}, {}, false, {200}},
                    {"WBT", 1, 3, Turn::kThrough, {1}, {2}, {}, false, {500}},
                    {"NBT", 2, 0, Turn::kThrough, {1}, {4}, {}, false, {220}},
                    {"EBT", 3, 1, Turn::kThrough, {1}, {2}, {}, false, {560}}};
  site.phases = {{2, 1, 1, 10, 60, 30, 4, 1}, {4, 2, 1, 8, 60, 50, 4, 1}};
  return site;
}

}  // namespace greenveil::test
