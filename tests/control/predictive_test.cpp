#include <gmock/gmock.h>

#include <cmath>

#include "greenveil/control/predictive/penetration.hpp"
#include "support/point_queues.hpp"

namespace greenveil::test {
namespace {

using testing::Contains;
using testing::HasSubstr;
using testing::IsEmpty;

Program two_stages(double first_s, double second_s) {
  Program program = program_of({{"Gr", first_s}, {"yr", 3}, {"rG", second_s}, {"ry", 3}});
  program.links[0].foes = {1};
  program.links[1].foes = {0};
  return program;
}

Program before_a_signal(Program program, double link_m) {
  program.links[0].next_signal = {"next", "road0", link_m, link_m / 13};
  return program;
}

/// The mean number waiting in the second half of an hour.
double settled_waiting(PointQueues& road) {
  road.run_for(1800);
  return road.run_for(1800);
}

double waiting_under_own_plan(const Program& program, const std::vector<double>& rates_vph) {
  PointQueues road(program, rates_vph, 0);
  return settled_waiting(road);
}

TEST(Predictive, WithNobodyConnectedItLeavesEvenAPoorPlanAlone) {
  PointQueues road(two_stages(60, 60), {200, 200}, 0);
  road.run_for(3600);
  EXPECT_EQ(road.decisions.size(), 0);
  EXPECT_EQ(road.starts_s[0].back() - road.starts_s[0].end()[-2], 126);
}

TEST(Predictive, WithEveryRoundLostItFallsIntoStepWithTheOwnPlan) {
  Program program = lagging_permitted_lefts();
  program.offset_s = 25;
  PointQueues road(program, std::vector<double>(8, 100), 0.5);
  road.tamper = [](const Release&) { return std::nullopt; };
  road.run_for(1200);
  EXPECT_TRUE(road.controller->defers());
  EXPECT_EQ(std::fmod(road.starts_s[0].back(), 88), 25);
}

TEST(Predictive, GoesBackToTheOwnPlanWhenRoundsStop) {
  PointQueues road(two_stages(60, 60), {300, 300}, 0.5);
  road.run_for(1200);
  ASSERT_FALSE(road.controller->defers());
  road.tamper = [](const Release&) { return std::nullopt; };
  road.run_for(150);
  EXPECT_THAT(road.reasons_for("own plan runs"), Contains(HasSubstr("no round")));
}

TEST(Predictive, ShortensAWastefulCycleWithAFifthConnected) {
  PointQueues road(two_stages(70, 70), {350, 350}, 0.2);
  EXPECT_LT(settled_waiting(road), 0.9 * waiting_under_own_plan(two_stages(70, 70), {350, 350}));
  EXPECT_THAT(road.reasons_for("timed from vehicles"), Contains(HasSubstr("cycle is far longer")));
}

TEST(Predictive, LeavesAGoodPlanAloneWithATwentiethConnected) {
  PointQueues road(two_stages(26, 14), {750, 350}, 0.05);
  road.run_for(3600);
  EXPECT_EQ(road.decisions.size(), 0);
}

TEST(Predictive, RelievesAnApproachThatTheOwnPlanStarves) {
  PointQueues road(two_stages(12, 30), {620, 200}, 0.6);
  EXPECT_LT(settled_waiting(road), 0.3 * waiting_under_own_plan(two_stages(12, 30), {620, 200}));
}

TEST(Predictive, FindsThePenetrationWithoutBeingTold) {
  for (const double share : {0.1, 0.5}) {
    PointQueues road(two_stages(30, 30), {600, 600}, share);
    road.run_for(5400);
    const double found = Penetration("elsewhere", road.neighbourhood).mean();
    EXPECT_GT(found, share / 1.8);
    EXPECT_LT(found, share * 1.8);
  }
}

TEST(Predictive, AsksEveryApproachWhateverItBelievesOfIt) {
  for (const double share : {0.0, 0.05, 0.9}) {
    PointQueues road(leading_lefts(), {900, 0, 300, 20, 0, 0, 1200, 60}, share);
    road.run_for(2400);
    for (const PointQueues::Lane& lane : road.lanes) EXPECT_LT(lane.longest_unasked_s, 95) << share;
  }
}

TEST(Predictive, NoticesAQueueThatDoesNotLeaveThoughAllInItHaveAnswered) {
  PointQueues road(two_stages(30, 30), {400, 300}, 0.6);
  road.run_for(1500);
  ASSERT_FALSE(road.controller->defers());
  road.lanes[0].blocked = true;
  double most_believed = 0;
  for (int turn = 0; turn < 30; ++turn) {
    road.run_for(10);
    most_believed = std::max(most_believed, road.controller->queued_vehicles().value_or(0));
  }
  EXPECT_GT(most_believed, static_cast<double>(road.lanes[0].vehicles.size()) / 3);
}

TEST(Predictive, GoesBackToTheOwnPlanWhenHeadsOutnumberItsBelief) {
  PointQueues road(two_stages(60, 60), {300, 300}, 0.5);
  // The own plan has had such a crowd too, so that is no reason.
  road.tamper = [&](Release release) {
    release.vehicles += road.now_s < 100 ? 80 : 0;
    return release;
  };
  road.run_for(1200);
  ASSERT_FALSE(road.controller->defers());
  road.tamper = [](Release release) {
    release.vehicles += 40;
    return release;
  };
  road.run_for(240);
  EXPECT_THAT(road.reasons_for("own plan runs"), Contains(HasSubstr("than it can account for")));
}

TEST(Predictive, GoesBackForEverLongerWhileHeadsOutnumberThoseUnderTheOwnPlan) {
  PointQueues road(two_stages(60, 60), {300, 300}, 0.5);
  road.tamper = [&](Release release) {
    release.vehicles = road.controller->defers() ? 6 : 11;
    return release;
  };
  road.run_for(5400);
  EXPECT_THAT(road.reasons_for("own plan runs"), testing::Each(HasSubstr("than under the own plan")));
  std::vector<double> times_s;
  for (const Decision& decision : road.decisions) {
    if (decision.subject == "signal") times_s.push_back(decision.time_s);
  }
  ASSERT_GE(times_s.size(), 5);
  EXPECT_GT(times_s[4] - times_s[3], 1.5 * (times_s[2] - times_s[1]));
}

TEST(Predictive, DoesNotTakeFewConnectedForLightTraffic) {
  for (const double share : {0.02, 0.03, 0.05}) {
    PointQueues road(two_stages(55, 55), {700, 700}, share);
    road.run_for(3600);
    EXPECT_THAT(road.reasons_for("timed from vehicles"), IsEmpty()) << share;
  }
}

TEST(Predictive, LeavesAShortCycleAloneHoweverManyAreConnected) {
  PointQueues road(two_stages(18, 18), {300, 300}, 1);
  road.run_for(3600);
  EXPECT_THAT(road.decisions, IsEmpty());
}

TEST(Predictive, KeepsAPlanThatANeighbourCountsOnWithLoopsOrWithout) {
  for (const bool with_loops : {false, true}) {
    for (const double link_m : {200.0, 2000.0}) {
      PointQueues road(before_a_signal(two_stages(34, 34), link_m), {580, 580}, 0.8, with_loops);
      road.run_for(2400);
      EXPECT_EQ(road.decisions.empty(), link_m < 1000) << link_m << " m, loops: " << with_loops;
    }
  }
}

TEST(Predictive, LoopsShortenAWastefulCycleUnlessHardlyAVehicleFitsBeforeTheNextSignal) {
  for (const double link_m : {11.0, 200.0}) {
    PointQueues road(before_a_signal(two_stages(60, 60), link_m), {200, 200}, 0, true);
    road.run_for(2400);
    EXPECT_EQ(road.controller->defers(), link_m < 20);
  }
}

TEST(Predictive, LeavesASaturatedSignalWithLoopsToItsOwnPlan) {
  PointQueues road(two_stages(40, 40), {850, 850}, 0, true);
  road.run_for(2400);
  EXPECT_TRUE(road.controller->defers());
  EXPECT_THAT(road.reasons_for("own plan runs"), Contains(HasSubstr("saturated")));
}

TEST(Predictive, NeverTimesASignalWithLoopsFromVehicles) {
  PointQueues road(two_stages(60, 60), {300, 300}, 1, true);
  road.run_for(2400);
  EXPECT_EQ(road.reasons_for("timed from loops").size(), 1);
  EXPECT_THAT(road.reasons_for("timed from vehicles"), IsEmpty());
}

TEST(Predictive, KeepsARetimedPlanThatHasTheLoopsItselfButNotOneThatIsFixed) {
  const SurveyedTraffic survey{{0.05, 0.01}, {{300.0 / 3600, 0.01}, {300.0 / 3600, 0.01}}};
  const auto leaves = [](const OwnPlan& own) {
    PointQueues road(two_stages(30, 30), {300, 300}, 0.05, true, own);
    road.run_for(900);
    return !road.reasons_for("timed from loops").empty();
  };
  EXPECT_FALSE(leaves({.actuated = true, .survey = survey}));
  EXPECT_TRUE(leaves({.actuated = true}));
  EXPECT_TRUE(leaves({.survey = survey}));
}

TEST(Predictive, KeepsAnActuatedPlanWhoseLoopsItCannotRead) {
  for (const bool actuated : {false, true}) {
    PointQueues road(two_stages(60, 60), {300, 300}, 0.8, false, {.actuated = actuated});
    road.run_for(1800);
    EXPECT_EQ(road.decisions.empty(), actuated);
  }
}

TEST(Predictive, KeepsAWastefulActuatedPlanThatANeighbourCountsOn) {
  PointQueues road(before_a_signal(two_stages(60, 60), 200), {200, 200}, 0, true, {.actuated = true});
  road.run_for(2400);
  EXPECT_THAT(road.decisions, IsEmpty());
}

TEST(Predictive, SkipsAnEmptyTurnButNotForEver) {
  PointQueues road(leading_lefts(), {450, 0, 450, 0, 400, 0, 400, 0}, 0.8);
  road.run_for(1800);
  road.starts_s.clear();
  road.run_for(1800);
  EXPECT_LT(4 * road.starts_s[0].size(), 3 * road.starts_s[1].size());
  EXPECT_GE(road.starts_s[0].size(), 1800 / kDefaultMaxWaitS);
}

TEST(Predictive, TimesFromLoopsWithNobodyConnectedAndRestsInGreen) {
  PointQueues road(two_stages(30, 30), {500, 0}, 0, true);
  EXPECT_LT(settled_waiting(road), 0.3 * waiting_under_own_plan(two_stages(30, 30), {500, 0}));
  EXPECT_LE(road.starts_s[1].size(), 3600 / (0.75 * kDefaultMaxWaitS));
}

TEST(Predictive, AnswersShowALoopThatWasDeadFromTheStart) {
  PointQueues road(two_stages(30, 30), {400, 400}, 0.5, true);
  road.lanes[1].loop_dead = true;
  road.run_for(1800);
  EXPECT_EQ(road.reasons_for("set aside").size(), 1);
  EXPECT_LT(road.run_for(1800), 1.2 * waiting_under_own_plan(two_stages(30, 30), {400, 400}));
}

TEST(Predictive, NonsenseInReleasesNeverTripsTheMonitorOrStarvesAPhase) {
  PointQueues road(leading_lefts(), std::vector<double>(8, 100), 0.5);
  Random random(1, "lies");
  const std::array<double, 7> lies = {0, 1, -1e9, 1e12, 300, -7, NAN};
  road.run_for(900);
  road.starts_s.clear();
  road.tamper = [&](Release release) {
    for (NoisySum& sum : release.sums) sum.value = lies[random.below(lies.size())];
    release.sums.resize(release.sums.size() - random.below(2));
    return release;
  };
  road.run_for(1200);
  for (size_t phase = 0; phase < 4; ++phase) EXPECT_GE(road.starts_s[phase].size(), 4);
  EXPECT_TRUE(std::isfinite(road.controller->queued_vehicles().value_or(NAN)));
}

}  // namespace
}  // namespace greenveil::test
