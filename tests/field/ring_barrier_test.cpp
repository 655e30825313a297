#include <gmock/gmock.h>

#include "greenveil/field/control/observer.hpp"
#include "greenveil/field/control/plan_commands.hpp"
#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/privacy/random.hpp"
#include "greenveil/signal/monitor.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/bench_cabinet.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;
using enum CabinetEvent;

TEST(RingBarrier, ServesEveryPhaseForItsMinimumWhenLeftAlone) {
  BenchCabinet cabinet;
  cabinet.run_to(60);
  EXPECT_THAT((cabinet.times[{kBeginGreen, 1}]), ElementsAre(0, 52));
  EXPECT_THAT((cabinet.times[{kGapOut, 6}]), ElementsAre(23));
  EXPECT_THAT((cabinet.times[{kBeginGreen, 8}]), ElementsAre(39));
  EXPECT_THAT((cabinet.times[{kBeginRedClearance, 1}]), ElementsAre());
}

TEST(RingBarrier, AHoldOutlastsTheMaximumAndKeepsTheOtherRingAtTheBarrier) {
  BenchCabinet cabinet;
  cabinet.run_to(200, Commands{.holds = bit_of(2)});
  EXPECT_THAT(cabinet.greens(), ElementsAre(2, 6));
  EXPECT_EQ(cabinet.unit.status().control, kSystemControl);
}

TEST(RingBarrier, TheBackupTimerDropsTheMasksUnlessItIsZero) {
  for (const long backup_time_s : {10, 0}) {
    BenchCabinet cabinet;
    cabinet.unit.backup_time_s = backup_time_s;
    cabinet.run_to(30, Commands{.holds = 34});
    cabinet.run_to(39.5);
    EXPECT_THAT(cabinet.greens(), ElementsAre(2, 6));
    cabinet.run_to(40.5);
    EXPECT_EQ(cabinet.unit.commands().holds, backup_time_s == 0 ? 34 : 0);
    EXPECT_EQ(cabinet.unit.status().control, backup_time_s == 0 ? kSystemControl : kBackupMode);
    EXPECT_EQ(cabinet.greens().empty(), backup_time_s != 0);
  }
}

TEST(RingBarrier, AForceOffWaitsForTheMinimumAndThenClearsItself) {
  BenchCabinet cabinet(reference_site());
  cabinet.run_to(5, Commands{.force_offs = bit_of(1)});
  cabinet.run_to(12);
  EXPECT_THAT((cabinet.times[{kForceOff, 1}]), ElementsAre(10));
  EXPECT_EQ(cabinet.unit.commands().force_offs, 0);
  EXPECT_THAT(cabinet.greens(), ElementsAre(5));
}

TEST(RingBarrier, AnOmitSkipsAPhaseButDoesNotEndIt) {
  BenchCabinet cabinet;
  cabinet.run_to(60, Commands{.omits = bit_of(1) | bit_of(3) | bit_of(7)});
  EXPECT_THAT((cabinet.times[{kEndGreen, 1}]), ElementsAre(10));
  EXPECT_THAT((cabinet.times[{kBeginGreen, 3}]), ElementsAre());
  EXPECT_THAT((cabinet.times[{kBeginGreen, 4}]), ElementsAre(26));
}

TEST(RingBarrier, AForceOffNeverCutsAWalk) {
  BenchCabinet cabinet(tee_site());
  cabinet.run_to(60, Commands{.force_offs = 0xFF, .ped_calls = bit_of(8)});
  EXPECT_NEAR((cabinet.times[{kEndGreen, 8}].at(0) - cabinet.times[{kBeginWalk, 8}].at(0)), 5 + 12, 1e-6);
}

TEST(RingBarrier, PreemptionDwellsAndFlashClearsToRedWhateverIsHeld) {
  BenchCabinet cabinet;
  const Commands hold_all{.holds = 0xFF};
  cabinet.run_to(27);
  cabinet.unit.panel.preempt = true;
  cabinet.run_to(120, hold_all);
  EXPECT_THAT(cabinet.greens(), ElementsAre(2, 6));
  cabinet.unit.panel = {.flash = true};
  cabinet.run_to(130, hold_all);
  EXPECT_EQ(cabinet.unit.status().reds, 0xFF);
  cabinet.unit.panel = {};
  cabinet.run_to(131);
  EXPECT_THAT(cabinet.greens(), ElementsAre(3, 7));
}

TEST(RingBarrier, NoCommandsMakeTheLightsUnsafe) {
  for (const Site& site : {reference_site(), tee_site()}) {
    const Junction junction = junction_of(site);
    // Only a cabinet's master can keep a stream from starving.
    ConflictMonitor monitor(rules_for(junction, 0.1, 1e9));
    BenchCabinet cabinet(site);
    Random random(1, "commands");
    const auto mask = [&] { return static_cast<PhaseMask>(random.bits() & random.bits()); };
    while (cabinet.now_s() < 5000) {
      if (random.below(20) == 0) cabinet.unit.command({mask(), mask(), mask(), mask(), mask(), mask()});
      if (random.below(300) == 0)
        cabinet.unit.panel = {random.below(5) == 0, random.below(5) == 0, random.below(5) == 0};
      const std::optional<Violation> violation =
          monitor.check(state_under(cabinet.unit.status(), site, junction), cabinet.now_s());
      ASSERT_FALSE(violation) << site.id << " at " << cabinet.now_s() << ": " << violation->description;
      ASSERT_TRUE(fits(cabinet.unit.status(), site));
      cabinet.run_to(cabinet.now_s() + 0.1);
    }
    EXPECT_GT((cabinet.times[{kBeginGreen, 8}].size()), 30);
  }
}

/// Runs a cabinet under the commands for a plan that `next_plan` gives each second.
template <typename NextPlan>
void follow(BenchCabinet& cabinet, double end_s, NextPlan next_plan) {
  const Junction junction = junction_of(cabinet.site);
  ConflictMonitor monitor(rules_for(junction, 1));
  Observer observer(cabinet.site, junction, cabinet.unit.status(), 0);
  const PlanFollower follower(cabinet.site, junction);
  for (Plan plan; cabinet.now_s() < end_s;) {
    if (cabinet.ticks % 10 == 0) plan = next_plan();
    observer.set_clock(cabinet.now_s());
    observer.observe(cabinet.unit.status(), cabinet.now_s());
    const std::optional<Violation> violation = monitor.check(observer.lights().state, cabinet.now_s());
    ASSERT_FALSE(violation) << cabinet.now_s() << ": " << violation->description;
    cabinet.run_to(cabinet.now_s() + 0.1,
                   follower.commands_for(plan, observer.lights(), 0, kDefaultMaxWaitS));
  }
}

TEST(PlanCommands, MakeACabinetFollowThePlan) {
  BenchCabinet cabinet(reference_site());
  follow(cabinet, 100, [] { return Plan{{12}, {30}, {0, true}, {25}, {20}, {22}, {0, true}, {25}}; });
  const auto near = [](double seconds) { return testing::DoubleNear(seconds, 0.35); };
  EXPECT_THAT((cabinet.times[{kEndGreen, 1}].at(0)), near(12));
  EXPECT_THAT((cabinet.times[{kEndGreen, 5}].at(0)), near(20));
  EXPECT_THAT((cabinet.times[{kBeginGreen, 4}]), ElementsAre(near(48)));
  EXPECT_THAT((cabinet.times[{kEndGreen, 8}]), ElementsAre(near(73)));
  EXPECT_THAT((cabinet.times[{kBeginGreen, 3}]), ElementsAre());
}

TEST(PlanCommands, AGreenOnCallOutlastsItsMaximumUntilSomeoneIsOverdue) {
  BenchCabinet cabinet(reference_site());
  follow(cabinet, 400, [] {
    Plan plan(8, {0, true});
    plan[1] = plan[5] = {1e9, false, true};
    return plan;
  });
  EXPECT_NEAR((cabinet.times[{kEndGreen, 2}].at(0)), kDefaultMaxWaitS + 1, 1);
}

TEST(PlanCommands, TheRingsComeStraightBackForAPhaseOnCall) {
  BenchCabinet cabinet(reference_site());
  follow(cabinet, 40, [&] {
    Plan plan(8, {0, cabinet.now_s() > 15});
    if (cabinet.now_s() > 15) plan[0] = {60, false, true};
    return plan;
  });
  EXPECT_THAT((cabinet.times[{kBeginGreen, 1}]), ElementsAre(0, testing::DoubleNear(26, 0.5)));
  EXPECT_THAT((cabinet.times[{kBeginGreen, 3}]), ElementsAre());
}

TEST(PlanCommands, NoPlanStarvesAStream) {
  for (const Site& site : {reference_site(), tee_site()}) {
    Random random(2, "plans");
    const std::array<double, 5> greens_s = {0, 15, 1e9, -1e9, NAN};
    for (const uint64_t skipped_in_4 : {1, 3, 4}) {
      BenchCabinet cabinet(site);
      follow(cabinet, 1500, [&] {
        Plan plan(site.phases.size());
        for (PhasePlan& phase : plan)
          phase = {skipped_in_4 == 4 ? 1e9 : greens_s[random.below(5)], random.below(4) < skipped_in_4,
                   random.below(2) == 0};
        return plan;
      });
    }
  }
}

}  // namespace
}  // namespace greenveil::test
