#include "greenveil/signal/walks.hpp"

#include <gmock/gmock.h>

#include <map>

#include "greenveil/signal/longest_wait.hpp"
#include "greenveil/signal/monitor.hpp"
#include "greenveil/signal/sequencer.hpp"
#include "support/errors.hpp"
#include "support/programs.hpp"

namespace greenveil::test {
namespace {

/// `presses` gives a link for each of some seconds.
Lines walk_through(const Junction& junction, const Plan& plan, const std::map<int, size_t>& presses,
                   int seconds) {
  const SafetyRules rules = rules_for(junction, 1);
  Sequencer sequencer(junction, rules, 1, 0);
  ConflictMonitor monitor(rules);
  sequencer.follow(plan);
  Lines shown;
  for (int second = 0; second < seconds; ++second) {
    if (presses.contains(second)) sequencer.press(presses.at(second));
    const std::string& state = sequencer.advance(second).state;
    EXPECT_FALSE(monitor.check(state, second)) << second;
    if (shown.empty() || shown.back().first != state) shown.emplace_back(state, 0);
    ++shown.back().second;
  }
  return shown;
}

TEST(Walks, AStageOnCallIsShownOnceForEachCallWhateverThePlanSays) {
  const Junction junction = junction_from(with_a_walk_on_call());
  const Lines roads = {{"Grr", 5}, {"yrr", 3}, {"rrr", 2}, {"rGr", 5}, {"ryr", 3}, {"rrr", 2}};
  Lines expected = roads;
  expected.insert(expected.end(), roads.begin(), roads.end());
  EXPECT_EQ(walk_through(junction, {{5}, {5}, {12}}, {}, 40), expected);
  expected.insert(expected.begin() + 6, {{"rrG", 12}, {"rrr", 10}});
  EXPECT_EQ(walk_through(junction, {{5}, {5}, {0, true}}, {{3, 2}}, 62), expected);
}

TEST(Walks, AWalkOnCallBesideVehiclesLeavesASumoProgramAlone) {
  Program program = with_a_walk_on_call();
  program.phases[6].state = "grG";
  program.phases[7].state = "yrr";
  EXPECT_THAT(error_of<Uncontrollable>([&] { (void)junction_from(program); }), HasSubstr("only on call"));
}

TEST(Walks, ACallGetsItsWholeWalkAndClearanceFromAShortGreen) {
  const Junction junction = with_timed_walks(true);
  const Lines first = {{"grrr", 8}, {"yrrr", 3}, {"rrrr", 2}};
  const auto with = [&](const Lines& rest) {
    Lines lines = first;
    lines.insert(lines.end(), rest.begin(), rest.end());
    return lines;
  };
  EXPECT_EQ(walk_through(junction, {{8}, {8}}, {}, 22), with({{"rgrr", 8}, {"ryrr", 1}}));
  EXPECT_EQ(walk_through(junction, {{8}, {8}}, {{2, 3}}, 33), with({{"rgrG", 7}, {"rgrr", 12}, {"ryrr", 1}}));
}

TEST(Walks, ALongGreenServesOneWhoComesDuringIt) {
  EXPECT_EQ(walk_through(with_timed_walks(true), {{40}, {8}}, {{10, 2}}, 41),
            (Lines{{"grrr", 10}, {"grGr", 7}, {"grrr", 23}, {"yrrr", 1}}));
}

TEST(Walks, AWalkOnRecallNeedsNoButton) {
  EXPECT_EQ(walk_through(with_timed_walks(false), {{8}, {8}}, {}, 20),
            (Lines{{"grGr", 7}, {"grrr", 12}, {"yrrr", 1}}));
}

TEST(Walks, TheMonitorRefusesAClearanceThatIsCutShort) {
  const auto refusal = [](int clearance_s) {
    ConflictMonitor monitor(rules_for(with_timed_walks(true), 1));
    double now_s = 0;
    for (const auto& [state, length_s] :
         Lines{{"grGr", 7}, {"grrr", clearance_s}, {"yrrr", 3}, {"rrrr", 2}}) {
      EXPECT_FALSE(monitor.check(state, now_s));
      now_s += length_s;
    }
    return monitor.check("rgrr", now_s);
  };
  EXPECT_FALSE(refusal(12));
  EXPECT_EQ(refusal(11).value().kind, Violation::Kind::kRedClearance);
}

TEST(LongestWait, OnlyAPlanThatKeepsSomebodyTooLongIsCapped) {
  const auto within = [](double max_wait_s) {
    Junction junction = junction_from(program_of({{"Gr", 150}, {"yr", 3}, {"rG", 40}, {"ry", 3}}));
    keep_waits_within(max_wait_s, false, junction);
    return junction;
  };
  EXPECT_TRUE(within(180).notes.empty());
  EXPECT_EQ(within(120).phases[0].max_green_s, 114);
  EXPECT_EQ(within(120).phases[1].own_green_s, 40);
  EXPECT_THAT(within(120).notes, testing::ElementsAre(HasSubstr("capped at 114 s")));
}

}  // namespace
}  // namespace greenveil::test
