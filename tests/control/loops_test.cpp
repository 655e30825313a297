#include <gmock/gmock.h>

#include <random>

#include "greenveil/control/loops/loops_controller.hpp"
#include "greenveil/control/signal_loop.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

/// `loops` at a junction whose detectors the test works, past the conflict monitor.
class Cabinet {
 public:
  explicit Cabinet(const Site& given) : site(given), junction(junction_of(given)) {}

  /// Returns the numbers of the phases that turn green.
  std::vector<int> run_for(int seconds) {
    std::vector<int> started;
    for (; seconds > 0; --seconds, ++now_s) {
      std::vector<LoopReading> readings;
      for (const Loop& loop : loops) {
        const bool occupied = waiting.contains(loop.lane);
        const bool moves = !lights.state.empty() && is_green(lights.state[loop.links.front()]) &&
                           !blocked.contains(loop.lane);
        readings.push_back({occupied, static_cast<size_t>(occupied && moves)});
      }
      controller->sense(readings);
      lights = signal.tick(
          now_s, [](const Query&) -> std::optional<Release> { throw std::logic_error("it asked"); });
      for (size_t phase = 0; phase < lights.phases.size(); ++phase) {
        if (lights.phases[phase].green && lights.phases[phase].green_start_s == now_s)
          started.push_back(site.phases[phase].number);
      }
    }
    return started;
  }

  [[nodiscard]] std::vector<int> greens() const {
    std::vector<int> numbers;
    for (size_t phase = 0; phase < lights.phases.size(); ++phase) {
      if (lights.phases[phase].green) numbers.push_back(site.phases[phase].number);
    }
    return numbers;
  }

  Site site;
  Junction junction;
  std::vector<Loop> loops = stop_line_loops(junction, 30);
  SafetyRules rules = rules_for(junction, 1, 600);
  Neighbourhood neighbourhood;
  std::vector<std::string> set_aside;
  std::unique_ptr<Controller> controller = make_loops_controller({junction,
                                                                  {},
                                                                  neighbourhood,
                                                                  Random(1, "loops"),
                                                                  loops,
                                                                  rules.max_wait_s,
                                                                  [this](const Decision& decision) {
                                                                    if (decision.action == "set aside")
                                                                      set_aside.push_back(decision.subject);
                                                                  }});
  SignalLoop signal{junction, rules, *controller, 1, 0};
  Lights lights;
  double now_s = 0;
  std::set<std::string> waiting;  ///< Lanes, as LEG_NUMBER.
  std::set<std::string> blocked;
};

class Loops : public Cabinet, public testing::Test {
 protected:
  Loops() : Cabinet(reference_site()) { run_for(20); }
};

TEST_F(Loops, RestsInTheMainGreenPastItsMaximumWhileNobodyCalls) {
  EXPECT_THAT(greens(), ElementsAre(2, 6));
  EXPECT_THAT(run_for(300), testing::IsEmpty());
}

TEST_F(Loops, ServesACallAtOnceAndSkipsThePhasesWithNone) {
  run_for(100);
  waiting = {"north_2"};
  EXPECT_THAT(run_for(4), ElementsAre(4, 8));
}

TEST_F(Loops, ComesBackToALeadingLeftWithoutServingTheEmptyCrossStreet) {
  run_for(20);
  waiting = {"west_1"};
  EXPECT_THAT(run_for(4), ElementsAre(2, 5));
}

TEST_F(Loops, HoldsAFlowingGreenForItsMaximumFromTheFirstCallAgainstIt) {
  waiting = {"west_2"};
  run_for(100);
  waiting.insert("north_2");
  EXPECT_THAT(run_for(58), testing::IsEmpty());
  EXPECT_THAT(run_for(6), ElementsAre(4, 8));
}

TEST_F(Loops, DoesNotHoldAGreenForALaneThatCannotMove) {
  waiting = {"west_2", "north_2"};
  blocked = {"west_2"};
  EXPECT_THAT(run_for(15), ElementsAre(4, 8));
}

TEST_F(Loops, ServesEveryPhaseThoughNoLoopEverCalls) {
  const std::vector<int> served = run_for(700);
  EXPECT_EQ(std::set(served.begin(), served.end()).size(), site.phases.size());
}

TEST_F(Loops, SetsAsideALoopThatIsStuckOnAndGivesItsPhaseTheOwnGreen) {
  waiting = blocked = {"north_2"};
  run_for(200);
  EXPECT_THAT(set_aside, ElementsAre("loop north_2"));
  waiting.insert("west_2");
  EXPECT_GE(std::ranges::count(run_for(400), 4), 4);
}

TEST_F(Loops, SetsAsideALoopThatFallsSilentWhileTheOthersCount) {
  waiting = {"west_2", "north_2"};
  run_for(900);
  waiting.erase("north_2");
  run_for(300);
  EXPECT_THAT(set_aside, testing::Contains("loop north_2"));
  EXPECT_GE(std::ranges::count(run_for(400), 4), 4);
}

TEST_F(Loops, SetsNoneAsideWhenTheWholeJunctionGoesQuiet) {
  for (const Loop& loop : loops) waiting.insert(loop.lane);
  run_for(900);
  waiting.clear();
  run_for(3600);
  EXPECT_THAT(set_aside, testing::IsEmpty());
}

TEST(LoopsAtATee, NoReadingsTripTheMonitor) {
  Cabinet cabinet(tee_site());
  std::mt19937 random(1);
  size_t changes = 0;
  for (int turn = 0; turn < 3000; ++turn) {
    std::set<std::string>& lanes = random() % 3 == 0 ? cabinet.blocked : cabinet.waiting;
    const std::string& lane = cabinet.loops[random() % cabinet.loops.size()].lane;
    if (lanes.erase(lane) == 0) lanes.insert(lane);
    changes += cabinet.run_for(turn % 100 == 0 ? 900 : static_cast<int>(random() % 8)).size();
  }
  EXPECT_GT(changes, 500);
}

}  // namespace
}  // namespace greenveil::test
