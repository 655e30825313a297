#include "greenveil/base/text.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/sim/site/corridor.hpp"
#include "greenveil/study/ground/generator.hpp"
#include "greenveil/study/ground/verdict.hpp"
#include "support/shell.hpp"

namespace greenveil::test {
namespace {

TEST(Generator, GivesValidScenariosOfEveryKindForAnySeed) {
  for (uint64_t seed = 1; seed <= 12; ++seed) {
    std::set<size_t> leg_counts;
    double shortest_link_m = HUGE_VAL;
    size_t short_bays = 0;
    size_t permitted_lefts = 0;
    for (size_t number = 0; number < 48; ++number) {
      const auto [name, sites] = generate_scenario(seed, number);
      const Corridor corridor(sites);
      for (const Site& site : sites) {
        ASSERT_NO_THROW(validate(site)) << seed << " " << name;
        leg_counts.insert(site.legs.size());
        short_bays += std::ranges::count_if(
            site.legs, [](const Leg& leg) { return leg.left_bay.lanes > 0 && leg.left_bay.length_m < 40; });
        permitted_lefts += std::ranges::count_if(site.movements, [](const Movement& movement) {
          return movement.turn == Turn::kLeft && movement.phases.empty();
        });
        EXPECT_NEAR(cycle_s(junction_of(site), &Phase::own_green_s),
                    cycle_s(junction_of(sites[0]), &Phase::own_green_s), 0.01)
            << name;
      }
      if (sites.size() > 1)
        shortest_link_m = std::min(
            shortest_link_m, corridor.length_m({0, 1}) - sites[0].stop_line_m(1) - sites[1].stop_line_m(0));
    }
    EXPECT_THAT(leg_counts, testing::ElementsAre(3, 4, 5));
    EXPECT_NEAR(shortest_link_m, 10.5, 0.51);
    EXPECT_GT(short_bays, 10);
    EXPECT_GT(permitted_lefts, 10);
  }
  EXPECT_EQ(generate_scenario(1, 40).sites, generate_scenario(1, 40).sites);
  EXPECT_NE(generate_scenario(1, 40).sites, generate_scenario(2, 40).sites);
}

TEST(Verdict, GivesTheGeometricMeanAndTheWorstCaseAndHidesNoFailedRun) {
  std::vector<RunResult> results;
  const auto add = [&](const char* scenario, const char* controller, const std::vector<double>& delays_s,
                       int unfinished = 0) {
    for (uint64_t seed = 0; seed < delays_s.size(); ++seed) {
      RunResult& result =
          results.emplace_back(RunResult{{.scenario = scenario, .controller = controller, .seed = seed}});
      if (delays_s[seed] > 0)
        result.summary.emplace(
            Json{{"delay_s", delays_s[seed]}, {"unfinished", unfinished}, {"teleports", 0}});
    }
  };
  add("a", "as-is", {10, 30});
  add("a", "loops", {10, 10});
  add("a", "predictive", {20, 60}, 1);
  add("b", "as-is", {80, 80});
  add("b", "loops", {40, 40});
  add("b", "predictive", {10, 0});
  const std::vector<Trial> trials = trials_of({{"one", "first", "a"}, {"two", "second", "b"}}, results);
  EXPECT_THAT(
      verdict_table(trials, "").back(),
      testing::ElementsAre("predictive: 1 RUNS FAILED", "0.500", "2.00", "2.00", "1.000", "1 of 2", "first"));
  EXPECT_EQ(verdict_table(trials, "two").at(1).at(1), "0.500");
}

TEST_F(Shell, ProveRunsEachFamilyAgainstBothBaselines) {
  const std::string printed =
      succeed("greenveil prove '" PROJECT_DIR "/examples/junction.toml' --import '" PROJECT_DIR
              "/examples/synchro.csv' --generated 2 --no-built-in --seeds 1 --penetration 0,0.5 --out out -- "
              "--end 400");
  for (const char* family : {"generated junctions", "imported junctions", "given scenarios", "all of these"})
    EXPECT_THAT(printed, HasSubstr(family));
  EXPECT_THAT(printed, testing::ContainsRegex("predictive \\(penetration 0\\) +1.000 +1.00 "));
  EXPECT_EQ(split(read("out/ground.csv"), "\n").size(), 1 + 3 * 5);
}

TEST_F(Shell, LoopsAsksNobodyAndBeatsSumosActuation) {
  const Json loops = summary("high --controller loops -- --end 4000");
  EXPECT_EQ(loops["privacy"]["mechanism"], "none");
  EXPECT_LT(loops["delay_s"],
            0.94 * summary("high --controller actuated -- --end 4000")["delay_s"].get<double>());
  EXPECT_EQ(loops["delay_s"], summary("high --controller loops --penetration 0 -- --end 4000")["delay_s"]);
}

}  // namespace
}  // namespace greenveil::test
