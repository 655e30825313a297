#include "greenveil/field/control/plan_commands.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "greenveil/field/control/observer.hpp"
#include "greenveil/field/control/yellow_trap.hpp"
#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/longest_wait.hpp"
#include "greenveil/signal/safety_rules.hpp"
#include "greenveil/signal/sequencer.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/signal/walks.hpp"
#include "support/phasings.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

/// A cabinet under commands that reach it a tick late, with an eye on its heads.
class CommandedCabinet {
 public:
  explicit CommandedCabinet(Site given) : site(std::move(given)) {}

  void tick(const Plan& plan, bool poll_is_lost = false, bool write_is_lost = false) {
    unit.advance(++ticks_ / 10.0);
    const CabinetStatus status = unit.status();
    if (!write_is_lost) unit.command(commands_);
    if (!poll_is_lost) {
      observer_.set_clock(now_s());
      observer_.observe(status, now_s());
      commands_ = follower_.commands_for(plan, observer_.lights(), status.ped_calls, kDefaultMaxWaitS);
    }
    const std::string before = std::exchange(heads_, state_under(status, site, junction_));
    for (size_t link = 0; link < links_.size(); ++link) {
      if (is_green(heads_[link])) green_s_[link] = now_s();
      longest_wait_s = std::max(longest_wait_s, now_s() - green_s_[link]);
      if (is_green(before[link]) && is_yellow(heads_[link])) look_for_a_trap(link, before, status);
    }
  }

  void run_to(double end_s, const Plan& plan) {
    while (now_s() < end_s) tick(plan);
  }

  [[nodiscard]] double now_s() const { return ticks_ / 10.0; }

  Site site;
  RingBarrier unit{site, 0, [](CabinetEvent, int, double) {}};
  std::vector<std::string> traps;  ///< As `yellow_traps_of` words them.
  int permitted_ends = 0;
  double longest_wait_s = 0;

 private:
  void look_for_a_trap(size_t link, const std::string& before, const CabinetStatus& status) {
    const Movement& left = site.movements[links_[link].movement];
    if (left.turn >= Turn::kThrough || before[link] != 'g') return;
    ++permitted_ends;
    for (size_t other = 0; other < links_.size(); ++other) {
      const Movement& through = site.movements[links_[other].movement];
      if (through.turn != Turn::kThrough || through.to != left.from || !is_green(before[other]) ||
          !is_green(heads_[other]))
        continue;
      const int from = left.permitted_phases.at(0);
      int to = 0;
      for (const int next : phases_in(status.nexts))
        to = site.phase(next)->ring == site.phase(from)->ring ? next : to;
      traps.push_back(fmt::format("as phase {} ends for phase {}, the permitted turn {} is stopped while {} ",
                                  from, to, left.name, through.name));
    }
  }

  Junction junction_ = junction_of(site);
  PlanFollower follower_{site, junction_};
  std::vector<SiteLink> links_ = links_of(site);
  std::vector<double> green_s_ = std::vector<double>(links_.size());
  Observer observer_{site, junction_, unit.status(), 0};
  std::string heads_ = junction_.rest_state;
  Commands commands_;
  int ticks_ = 0;
};

/// These phases have been green since the start, and all others have waited since then.
Lights lights_at(double now_s, const Junction& junction, const std::vector<size_t>& greens) {
  Lights lights{now_s, junction.rest_state, 0, 0, std::vector<PhaseLight>(junction.phases.size())};
  for (const size_t phase : greens) {
    lights.phases[phase].green = true;
    overlay(lights.state, junction.phases[phase].state);
  }
  hide_timed_walks(junction, lights.state);
  return lights;
}

TEST(YellowTrap, IsNamedWhereTheSequenceCannotAvoidIt) {
  for (const Site& site :
       {reference_site(), permitted_lefts_site(), permitted_lefts_site({1, 5}), tee_site(), staged_site()})
    EXPECT_THAT(yellow_traps_of(site), IsEmpty());
  Site lead_lag = permitted_lefts_site({1});
  EXPECT_THAT(yellow_traps_of(lead_lag),
              ElementsAre(HasSubstr(
                  "as phase 2 ends for phase 1, the permitted turn EBL is stopped while WBT stays green")));
  Movement& turn = movement_named(lead_lag, "EBL");
  turn.turn = Turn::kBack;
  turn.to = turn.from;
  EXPECT_THAT(yellow_traps_of(lead_lag), ElementsAre(HasSubstr("EBL")));
  turn.permitted_phases = {6};
  EXPECT_THAT(yellow_traps_of(lead_lag), IsEmpty());
  Site lagging_stage = staged_site();
  std::swap(lagging_stage.phases[0], lagging_stage.phases[1]);
  EXPECT_THAT(yellow_traps_of(lagging_stage), ElementsAre(HasSubstr("as phase 2 ends for phase 1")));
}

TEST(YellowTrap, NoRingIsLeftToBackUpAloneWhileTheCrossStreetIsOmitted) {
  Plan plan(8, {0, true});
  plan[0] = plan[5] = {0, false, true};
  const auto commands_at = [&](const Site& site) {
    const Junction junction = junction_of(site);
    return PlanFollower(site, junction)
        .commands_for(plan, lights_at(20, junction, {1, 5}), 0, kDefaultMaxWaitS);
  };
  Site site = permitted_lefts_site();
  EXPECT_THAT(phases_in(commands_at(reference_site()).calls), ElementsAre(1));
  EXPECT_THAT(phases_in(commands_at(site).calls), ElementsAre(1, 5));
  EXPECT_THAT(phases_in(commands_at(site).force_offs), ElementsAre(2, 6));
  plan[5].green_s = 30;
  EXPECT_THAT(phases_in(commands_at(site).holds), ElementsAre(2, 6));

  // With no left turn of its own to back up to, the other ring must cross the barrier.
  site.phases.erase(site.phases.begin() + 4);
  plan.erase(plan.begin() + 4);
  movement_named(site, "EBL").phases.clear();
  const Junction junction = junction_of(site);
  EXPECT_THAT(phases_in(PlanFollower(site, junction)
                            .commands_for(plan, lights_at(20, junction, {1, 4}), 0, kDefaultMaxWaitS)
                            .calls),
              ElementsAre(1, 3, 8));
}

TEST(YellowTrap, ThroughsBeforeLaggingLeftsEndTogether) {
  for (const bool skips_one_left : {false, true}) {
    CommandedCabinet cabinet(permitted_lefts_site({1, 5}));
    cabinet.run_to(300, {{12}, {10}, {10}, {10}, {25}, {10, skips_one_left}, {10}, {10}});
    EXPECT_GE(cabinet.permitted_ends, 10);
    EXPECT_THAT(cabinet.traps, IsEmpty());
  }
}

TEST(YellowTrap, NoPlanAddsOneOrStarvesAStream) {
  int permitted_ends = 0;
  size_t own_traps = 0;
  for (uint64_t seed = 1; seed <= 40; ++seed) {
    Random random(seed, "traps");
    CommandedCabinet cabinet(random_site(random));
    for (Plan plan = random_plan(cabinet.site, random); cabinet.now_s() < 600;) {
      const bool poor_line = seed % 3 == 0;
      const bool poll_is_lost = poor_line && random.below(3) == 0;
      cabinet.tick(plan, poll_is_lost, poor_line && random.below(3) == 0);
      if (random.below(seed % 2 == 0 ? 20 : 300) == 0) plan = random_plan(cabinet.site, random);
      drive_over_detectors(cabinet.unit, random);
    }
    const std::vector<std::string> own = yellow_traps_of(cabinet.site);
    for (const std::string& trap : cabinet.traps)
      ASSERT_THAT(own, testing::Contains(HasSubstr(trap))) << seed;
    EXPECT_LE(cabinet.longest_wait_s, rules_for(junction_of(cabinet.site), 1).longest_red_s) << seed;
    permitted_ends += cabinet.permitted_ends;
    own_traps += cabinet.traps.size();
  }
  EXPECT_GT(permitted_ends, 400);
  // So the heads do show a trap when there is one.
  EXPECT_GT(own_traps, 0);
}

TEST(PlanCommands, ServeThePhasesThatTheSequencerWouldForAsLong) {
  const Site site = reference_site();
  const Junction junction = junction_of(site);
  const SafetyRules rules = rules_for(junction, 1);
  for (uint64_t seed = 1; seed <= 20; ++seed) {
    Random random(seed, "alike");
    Plan plan = random_plan(site, random);
    for (PhasePlan& phase : plan) phase.green_s = std::min(phase.green_s, 30.0);
    CommandedCabinet cabinet(site);
    Sequencer sequencer(junction, rules, 1, 0);
    sequencer.follow(plan);
    std::vector<int> difference_s(plan.size());
    for (int second = 1; second <= 300; ++second) {
      cabinet.run_to(second + 0.5, plan);
      const Lights& lights = sequencer.advance(second);
      for (size_t phase = 0; phase < plan.size(); ++phase)
        difference_s[phase] +=
            ((cabinet.unit.status().greens & bit_of(site.phases[phase].number)) != 0 ? 1 : 0) -
            (lights.phases[phase].green ? 1 : 0);
    }
    EXPECT_THAT(difference_s, testing::Each(testing::AllOf(testing::Ge(-3), testing::Le(3)))) << seed;
  }
}

class CommandsWithWalks : public testing::Test {
 protected:
  [[nodiscard]] Commands commands(PhaseMask ped_calls = 0) const {
    return PlanFollower(site, junction).commands_for(plan, lights, ped_calls, kDefaultMaxWaitS);
  }

  Site site = with_calls(reference_site(), {2, 4}, 20);
  Junction junction = junction_of(site);
  Lights lights = lights_at(20, junction, {1, 5});
  Plan plan = Plan(8, {1e9, true, true});
};

TEST_F(CommandsWithWalks, ACrossingIsOverdueOnlyOnceItIsCalled) {
  site.phases.push_back(
      {.number = 9, .barrier = 3, .min_green_s = 5, .max_green_s = 30, .green_s = 25, .yellow_s = 3});
  site = with_calls(site, {9}, 20);
  junction = junction_of(site);
  plan.push_back({10});
  lights = lights_at(1000, junction, {1, 5});
  for (size_t phase = 0; phase < 8; ++phase)
    lights.phases[phase].green_start_s = lights.phases[phase].green_end_s = 980;
  EXPECT_THAT(phases_in(commands().holds), ElementsAre(2, 6));
  EXPECT_NE(commands().omits & bit_of(9), 0);
  EXPECT_NE(commands(bit_of(9)).calls & bit_of(9), 0);
  lights.pressed_s.resize(junction.links.size());
  lights.pressed_s.back() = 1000 - kDefaultMaxWaitS - 1;
  EXPECT_THAT(phases_in(commands().force_offs), ElementsAre(2, 6));
}

TEST_F(CommandsWithWalks, AnEmergencyPutsOffWalksUntilItsGraceRunsOut) {
  plan[2].skipped = false;
  EXPECT_NE(commands(bit_of(4)).calls & bit_of(4), 0);
  plan[3].yields_to_emergency = true;
  lights.now_s = kDefaultMaxWaitS + kEmergencyGraceS - 1;
  EXPECT_THAT(phases_in(commands(bit_of(4)).ped_omits), ElementsAre(4));
  EXPECT_NE(commands(bit_of(4)).omits & bit_of(4), 0);
  EXPECT_THAT(phases_in(commands(bit_of(4)).holds), ElementsAre(2, 6));
  lights.now_s += 2;
  EXPECT_EQ(commands(bit_of(4)).ped_omits | commands(bit_of(4)).omits | commands(bit_of(4)).holds, 0);
}

TEST_F(CommandsWithWalks, ARestingGreenGivesAWalkToWhoeverPresses) {
  plan[1].skipped = plan[5].skipped = false;
  plan[0].green_s = plan[4].green_s = 0;
  CommandedCabinet cabinet(site);
  cabinet.run_to(30, plan);
  cabinet.unit.wires.buttons = detector_bit(2);
  cabinet.run_to(31, plan);
  EXPECT_THAT(phases_in(cabinet.unit.status().walks), ElementsAre(2));
  EXPECT_THAT(phases_in(cabinet.unit.commands().holds), ElementsAre(2, 6));
}

}  // namespace
}  // namespace greenveil::test
