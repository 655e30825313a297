#include "greenveil/retiming/retime.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include "greenveil/base/files.hpp"
#include "greenveil/field/control/surveyed_plans.hpp"
#include "greenveil/retiming/layout.hpp"
#include "greenveil/retiming/splits.hpp"
#include "greenveil/survey/survey_file.hpp"
#include "support/errors.hpp"
#include "support/made_up_survey.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::HasSubstr;

RetimedPeriod retimed(const std::vector<Site>& sites, const Survey& survey,
                      const RetimingOptions& options = {}) {
  return retime(present_signals_of(sites), survey, measure(survey), options).front();
}

Site after_a_round(const Site& site, uint64_t seed) {
  const std::optional<PlanTimes> timing =
      retimed({site}, made_up_survey({site}, seed).survey).signals[0].timing;
  return timing ? retimed_site(site, *timing) : site;
}

TEST(Retime, GivesTheGreenToTheStreetThatNeedsItAndForeseesTheGain) {
  const Site site = stale_site();
  const RetimedPeriod period = retimed({site}, made_up_survey({site}, 1).survey);
  const Site better = retimed_site(site, period.signals[0].timing.value());
  EXPECT_GT(better.phases[0].green_s, better.phases[1].green_s);
  const double saved = 1 - mean_delay_s(better) / mean_delay_s(site);
  EXPECT_GT(saved, 0.5);
  EXPECT_THAT(saved, testing::AllOf(testing::Gt(period.gain_share.low), testing::Lt(period.gain_share.high)));
  EXPECT_THAT(0.05,
              testing::AllOf(testing::Gt(period.penetration.low), testing::Lt(period.penetration.high)));
  EXPECT_NEAR(period.signals[0].movements[3].volume_vph.value, 560, 170);
}

TEST(Retime, SettlesWhenItIsRunAgainOnItsOwnPlans) {
  Site site = after_a_round(stale_site(), 1);
  const double first_s = mean_delay_s(site);
  int changes = 0;
  for (uint64_t seed = 2; seed <= 5; ++seed) {
    const Site next = after_a_round(site, seed);
    changes += next == site ? 0 : 1;
    EXPECT_LT(mean_delay_s(site = next), 1.05 * first_s);
  }
  EXPECT_LE(changes, 2);
}

TEST(Retime, TakesNoGreenThatAnUnheardTurnMayNeed) {
  Site site = stale_site();
  site.movements[1].lanes = {2};
  site.movements.push_back({"WBL", 1, 2, Turn::kLeft, {1}, {1}, {}, false, {150}});
  site.phases.insert(site.phases.begin(), {1, 1, 1, 4, 60, 10, 4, 1});
  Survey survey = made_up_survey({site}, 1, 0.05, 1, 2).survey;
  // Noise has hidden every answer from the turn.
  const auto& names = survey.signals[0].names;
  const size_t turn = std::ranges::find(names, 'l', &MovementName::turn) - names.begin();
  for (size_t outcome = 0; outcome < kOutcomes; ++outcome)
    survey.signals[0].tallies[0].sums[Questionnaire::outcome_cell(turn, outcome)] = 0;
  const auto share_of_the_turn = [&](const RetimingOptions& options) {
    const std::vector<double> green_s = retimed({site}, survey, options).signals[0].timing.value().green_s;
    return green_s[0] / (green_s[0] + green_s[1] + green_s[2] + 15);
  };
  EXPECT_GT(share_of_the_turn({}), 1.15 * share_of_the_turn({.unheard_overload = 0}));
}

TEST(Retime, ExpectsQueuesToLeaveFasterOnFasterRoads) {
  Site site = stale_site();
  site.legs[0].speed_kmh = 30;
  site.legs[1].speed_kmh = 70;
  const Layout layout = layouts_of(present_signals_of({site})).front();
  // As measured in SUMO, from a queue that never ends.
  EXPECT_NEAR(3600 * layout.movements[0].saturation_flow, 1450, 30);
  EXPECT_NEAR(3600 * layout.movements[1].saturation_flow, 2110, 30);
}

TEST(Retime, ManyPedestriansShortenTheirRed) {
  const auto red_s = [](double walkers_per_hour) {
    const Survey survey = made_up_survey({stale_site()}, 1).survey;
    std::vector<PresentSignal> signals = present_signals_of({stale_site()});
    PresentSignal& signal = signals.front();
    // They cross with the quiet street.
    signal.links[0].crossing = true;
    signal.walkers_per_hour.assign(signal.links.size(), 0);
    signal.walkers_per_hour[0] = walkers_per_hour;
    const PlanTimes timing = retime(signals, survey, measure(survey), {}).front().signals[0].timing.value();
    return timing.green_s[0] + 10;
  };
  EXPECT_LT(red_s(1500), red_s(0) - 3);
}

TEST(Retime, ReadsNoVolumes) {
  const Survey survey = made_up_survey({stale_site()}, 1).survey;
  Site blank = stale_site();
  for (Movement& movement : blank.movements) movement.volumes_vph.clear();
  EXPECT_EQ(retimed({blank}, survey).signals[0].timing, retimed({stale_site()}, survey).signals[0].timing);
}

TEST(Retime, KeepsTimeForPedestriansAndTheLimitsOnTheCycle) {
  Site site = stale_site();
  site.phases[1].walk_s = 7;
  site.phases[1].ped_clearance_s = 26;
  const Survey survey = made_up_survey({site}, 1).survey;
  const PlanTimes timing =
      retimed({site}, survey, {.min_cycle_s = 100, .max_cycle_s = 110}).signals[0].timing.value();
  EXPECT_GE(timing.green_s[1], 33);
  EXPECT_NEAR(timing.green_s[0] + timing.green_s[1] + 10, 105, 5);
}

TEST(Retime, LeavesASignalAloneOnThinEvidenceAndSaysWhy) {
  for (const double penetration : {0.0, 0.003}) {
    const RetimedPeriod period =
        retimed({stale_site()}, made_up_survey({stale_site()}, 1, penetration).survey);
    EXPECT_FALSE(period.signals[0].timing);
    EXPECT_THAT(period.signals[0].why_left_alone, HasSubstr("too few vehicles"));
    EXPECT_EQ(period.gain.high, 0);
  }
}

TEST(Retime, RefusesASurveyOfAnotherNetworkOrOfOtherPlans) {
  const Survey survey = made_up_survey({stale_site()}, 1).survey;
  const auto refusal = [&](const Site& site) {
    return error_of([&] { (void)matched_to(present_signals_of({site}), survey, "s.json"); });
  };
  Site other = tee_site();
  EXPECT_THAT(refusal(other), HasSubstr("s.json: a survey of another network"));
  other.id = "stale";
  EXPECT_THAT(refusal(other), HasSubstr("other lanes or movements"));
  other = stale_site();
  other.offset_s = 10;
  EXPECT_THAT(refusal(other), HasSubstr("has changed since the survey"));
}

RC_GTEST_PROP(Splits, KeepEveryLimitAndFillTheCycleWhateverTheShares, ()) {
  const Phasing phasing = *present_signals_of({*rc::gen::element(tee_site(), reference_site())})[0].phasing;
  const Splits splits(phasing);
  const double cycle_s = std::ceil(splits.shortest_cycle_s()) + *rc::gen::inRange(0, 200);
  std::vector<double> shares(splits.size());
  for (double& share : shares) share = *rc::gen::inRange(0, 101) / 100.0;
  const PlanTimes timing{splits.greens(cycle_s, shares, true)};
  for (size_t phase = 0; phase < timing.green_s.size(); ++phase)
    RC_ASSERT(timing.green_s[phase] >= phasing.shortest_s[phase] - kInstantS);
  RC_ASSERT(std::abs(phasing.plan_with(timing).cycle_s() - cycle_s) < 0.01);
  const std::vector<double> again = splits.greens(cycle_s, splits.shares(timing.green_s), false);
  for (size_t phase = 0; phase < again.size(); ++phase)
    RC_ASSERT(std::abs(again[phase] - timing.green_s[phase]) < 0.11);
}

TEST(SurveyedPlans, AreThoseOfRetimeEachInItsOwnPeriod) {
  const ScratchDirectory scratch;
  const std::filesystem::path file = scratch.path() / "survey.json";
  Survey survey = made_up_survey({stale_site()}, 1).survey;
  const PlanTimes timing = retimed({stale_site()}, survey).signals[0].timing.value();
  survey.periods = {{7 * 3600, 8 * 3600}, {17 * 3600, 18 * 3600}};
  survey.signals[0].tallies.push_back(made_up_survey({stale_site()}, 1, 0).survey.signals[0].tallies[0]);
  write_atomically(file, to_text(to_json(survey)));

  const std::vector<SurveyedPlan> plans = surveyed_plans_of(stale_site(), {stale_site()}, file);
  const auto at = [&](int hour) {
    std::tm local{.tm_min = 30, .tm_hour = hour, .tm_mday = 12, .tm_year = 127, .tm_isdst = -1};
    return plan_at(plans, static_cast<double>(std::mktime(&local)));
  };
  EXPECT_EQ(at(7)->junction.phases[0].own_green_s, timing.green_s[0]);
  EXPECT_NEAR(at(7)->traffic.link_rates[3].value, 560.0 / 3600, 0.05);
  EXPECT_EQ(at(17)->junction.phases[0].own_green_s, 30);
  EXPECT_EQ(at(12), nullptr);
  EXPECT_THAT(error_of([&] { (void)surveyed_plans_of(tee_site(), {tee_site()}, file); }),
              HasSubstr("another network"));
}

}  // namespace
}  // namespace greenveil::test
