#include "greenveil/control/signal_loop.hpp"

#include "greenveil/control/registry.hpp"
#include "support/errors.hpp"
#include "support/programs.hpp"

namespace greenveil::test {
namespace {

std::unique_ptr<Controller> make(const std::string& name, const Junction& junction,
                                 const ControlSettings& settings = {}) {
  static Neighbourhood neighbourhood;
  return find_controller(name)->make({junction, settings, neighbourhood, Random(1, "controller")});
}

std::optional<Release> nobody(const Query& /*query*/) { return std::nullopt; }

TEST(SignalLoop, APlannerThatDropsAClearanceIsStopped) {
  const Junction junction = junction_from(leading_lefts());
  Junction faulty = junction;
  for (Phase& phase : faulty.phases) phase.change.resize(1);
  const SafetyRules rules = rules_for(junction, 1);
  const auto controller = make("lp", faulty);
  SignalLoop loop(faulty, rules, *controller, 1, 0);
  const auto run = [&] {
    for (int second = 0; second < 100; ++second) loop.tick(second, nobody);
  };
  EXPECT_THAT(error_of<MonitorTrip>(run),
              HasSubstr("at 39 s: link 5 turned green 0 s after link 0 turned red, not 2 s"));
}

TEST(PaperController, AsksAtEveryBarrierAndKeepsTheOldPlanWithoutAnswers) {
  const Junction junction = junction_from(leading_lefts());
  const SafetyRules rules = rules_for(junction, 1);
  const auto controller = make("privacy-tsp", junction);
  SignalLoop loop(junction, rules, *controller, 1, 0);
  std::vector<int> asked_at;
  for (int second = 0; second < 130; ++second) {
    loop.tick(second, [&](const Query& query) {
      EXPECT_EQ(query.cells.size(), 8 * 3 + 1);
      asked_at.push_back(second);
      return std::nullopt;
    });
  }
  EXPECT_THAT(asked_at, testing::ElementsAre(0, 41, 82, 123));
}

TEST(PaperController, GivesALoadedLeftMoreThanTheOneOpposite) {
  const Junction junction = junction_from(leading_lefts());
  const auto controller = make("lp", junction);
  const Lights lights{100, "", 0, 100, std::vector<PhaseLight>(8, {false, 0, 40})};
  Release release{std::vector<NoisySum>(controller->ask(lights)->cells.size()), 9};
  // 0.15 vehicles a second for 60 s is 9 vehicles, or 18 s.
  release.sums[0].value = 4;
  release.sums[1].value = 18;
  release.sums[2].value = 120;
  controller->hear(release, lights);
  const Plan plan = controller->decide(lights).value();
  EXPECT_NEAR(plan[0].green_s, 18, 1e-6);
  EXPECT_NEAR(plan[2].green_s, 5, 1e-6);
  EXPECT_FALSE(controller->decide(lights));
}

TEST(PaperController, RefusesACycleThatCannotHold) {
  ControlSettings settings;
  settings.max_cycle_s = 20;
  const Junction junction = junction_from(leading_lefts());
  EXPECT_THAT(error_of([&] { return make("lp", junction, settings); }),
              HasSubstr("signal 'test': limits cannot all hold"));
}

}  // namespace
}  // namespace greenveil::test
