#include "greenveil/signal/sequencer.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "greenveil/signal/monitor.hpp"
#include "support/programs.hpp"

namespace greenveil::test {
namespace {

Lines record(const Junction& junction, const Plan& plan, double tick_s, double duration_s) {
  const SafetyRules rules = rules_for(junction, tick_s);
  Sequencer sequencer(junction, rules, tick_s, 25200);
  sequencer.follow(plan);
  Lines shown;
  for (int tick = 0; tick * tick_s < duration_s; ++tick) {
    const std::string& state = sequencer.advance(25200 + tick * tick_s).state;
    if (shown.empty() || shown.back().first != state) shown.emplace_back(state, 0);
    shown.back().second += tick_s;
  }
  return shown;
}

TEST(Sequencer, ItsOwnPlanReplaysTheProgramAtAnyTick) {
  for (const Program& program : {leading_lefts(), lagging_permitted_lefts(), with_crossings()}) {
    const Junction junction = junction_from(program);
    Lines expected;
    for (int lap = 0; lap < 2; ++lap) {
      for (const ProgramPhase& phase : program.phases) expected.emplace_back(phase.state, phase.duration_s);
    }
    for (const double tick_s : {1.0, 0.5}) {
      EXPECT_EQ(record(junction, own_plan(junction), tick_s, 2 * cycle_s(junction, &Phase::own_green_s)),
                expected);
    }
  }
}

TEST(Sequencer, RingsRunApartAndMeetAtTheBarrier) {
  const Junction junction = junction_from(leading_lefts());
  Plan plan(8, {10});
  plan[0].green_s = 6;
  EXPECT_EQ(record(junction, plan, 1, 30), (Lines{{"rGrGrrrr", 6},
                                                  {"rGryrrrr", 3},
                                                  {"GGrrrrrr", 1},
                                                  {"Gyrrrrrr", 3},
                                                  {"GrGrrrrr", 10},
                                                  {"yryrrrrr", 4},
                                                  {"rrrrrrrr", 2},
                                                  {"rrrrrGrG", 1}}));
}

TEST(Sequencer, SkipsAStageButNotItsAllRed) {
  const Junction junction = single_ring_from(lagging_permitted_lefts());
  EXPECT_EQ(record(junction, {{10}, {5, true}, {10}, {5}}, 1, 16),
            (Lines{{"GgGgrrrr", 10}, {"yyyyrrrr", 3}, {"rrrrrrrr", 2}, {"rrrrGgGg", 1}}));
}

TEST(Sequencer, RoundsClearancesUp) {
  const Junction junction =
      junction_from(program_of({{"Gr", 9}, {"yr", 3.2}, {"rr", 0.1}, {"rG", 9}, {"ry", 3}}));
  EXPECT_EQ(record(junction, own_plan(junction), 1, 15), (Lines{{"Gr", 9}, {"yr", 4}, {"rr", 1}, {"rG", 1}}));
}

TEST(Sequencer, TakesOverOnlyFromAGreen) {
  const Junction junction = junction_from(leading_lefts());
  const SafetyRules rules = rules_for(junction, 1);
  EXPECT_FALSE(Sequencer::can_start_from(junction, "rrrryryr"));
  EXPECT_EQ(Sequencer(junction, rules, 1, 0, "rrrrGrGr").lights().state, "rrrrGrGr");
}

std::vector<Junction> awkward_junctions() {
  std::vector<Junction> junctions;
  for (const Program& program : {leading_lefts(), lagging_permitted_lefts(), with_crossings(),
                                 nema("1,2,3,4", "2,6"), nema("2,1,3,4", "1,6"), nema("0,2,3,4", "2,6"),
                                 program_of({{"GGrs", 20},
                                             {"yGrs", 3},
                                             {"rGrs", 2},
                                             {"rGGs", 9},
                                             {"ryGs", 4},
                                             {"rrys", 3},
                                             {"rrru", 1},
                                             {"rrrG", 9},
                                             {"rrry", 5},
                                             {"rrrs", 6},
                                             {"uurs", 2}}),
                                 program_of({{"GgrG", 20},
                                             {"GGrG", 3},
                                             {"yGrg", 3},
                                             {"rGrg", 9},
                                             {"ryGg", 2},
                                             {"ryGG", 1},
                                             {"rrGG", 9},
                                             {"rryG", 3}})}) {
    junctions.push_back(junction_from(program));
    if (!program.nema) junctions.push_back(single_ring_from(program));
  }
  return junctions;
}

TEST(Sequencer, NoPlanTripsTheMonitor) {
  const std::vector<double> greens_s = {-5, 0, 5.4, 7, 12, 30, 1e9, INFINITY, NAN};
  std::mt19937 random(1);
  for (const Junction& junction : awkward_junctions()) {
    for (const auto& [tick_s, on_call] : {std::pair{1.0, false}, {0.3, false}, {1.0, true}, {0.3, true}}) {
      const SafetyRules rules = rules_for(junction, tick_s);
      Sequencer sequencer(junction, rules, tick_s, 0);
      ConflictMonitor monitor(rules);
      for (int tick = 0; tick < 40000; ++tick) {
        // First plans that change all the time, then ones that last long enough to starve a phase.
        if (random() % (tick < 20000 ? 5 : 1500) == 0) {
          Plan plan(junction.phases.size());
          for (PhasePlan& phase : plan)
            phase = {greens_s[random() % greens_s.size()], random() % 3 == 0, on_call && random() % 4 != 0};
          sequencer.follow(plan);
        }
        const auto violation = monitor.check(sequencer.advance(tick * tick_s).state, tick * tick_s);
        ASSERT_FALSE(violation) << violation->description << " in " << sequencer.lights().state
                                << " of the junction starting " << junction.phases[0].state;
      }
    }
  }
}

}  // namespace
}  // namespace greenveil::test
