#include <numeric>

#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/sim/site/scenario.hpp"
#include "greenveil/study/ground/generator.hpp"
#include "greenveil/study/ground/other_users.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::AllOf;
using testing::Each;
using testing::Ge;
using testing::Le;

/// From the first second to just past the last.
struct Spell {
  int start = 0;
  int end = 0;
};

/// What a signal showed in each second.
using Shown = std::vector<std::string>;

/// Those that the run's start and end do not cut.
std::vector<Spell> greens_of(const Shown& shown, size_t link) {
  std::vector<Spell> spells;
  std::optional<int> start;
  for (size_t second = 1; second < shown.size(); ++second) {
    const bool green = is_green(shown[second][link]);
    if (green == is_green(shown[second - 1][link])) continue;
    if (green) start = static_cast<int>(second);
    if (!green && start) spells.push_back({*start, static_cast<int>(second)});
  }
  return spells;
}

std::vector<int> lengths_of(const std::vector<Spell>& spells) {
  std::vector<int> lengths(spells.size());
  std::ranges::transform(spells, lengths.begin(), [](const Spell& spell) { return spell.end - spell.start; });
  return lengths;
}

/// The tee's links.
constexpr size_t kEastbound = 5;
constexpr size_t kNorthboundLeft = 3;
constexpr size_t kFirstCrossing = 8;

Site light_tee(double period_s) {
  Site site = tee_site();
  site.period_s = period_s;
  for (Movement& movement : site.movements) movement.volumes_vph.front() /= 5;
  site.phases = {{2, 1, 1, 10, 50, 30, 4, 2},
                 {1, 1, 1, 5, 20, 9, 3, 2},
                 {6, 1, 2, 10, 70, 44, 4, 2},
                 {8, 2, 2, 6, 40, 14, 4, 2}};
  return site;
}

class SiteWalks : public Shell {
 protected:
  /// The first site's lights under the own plans, in plain SUMO.
  Shown run_own_plan(const std::vector<Site>& sites, const std::string& more_files = "") {
    (void)write_scenario(sites, path("road"), 1);
    write("lights.add.xml", fmt::format(R"(<additional><timedEvent type="SaveTLSStates" source="{}")"
                                        R"( dest="lights.xml"/></additional>)",
                                        sites.front().id));
    succeed("sumo -c road/scenario.sumocfg --tripinfo-output trips.xml -a lights.add.xml" + more_files);
    Shown shown;
    const pugi::xml_document lights = xml("lights.xml");
    for (const pugi::xml_node state : lights.document_element().children())
      shown.emplace_back(state.attribute("state").value());
    return shown;
  }

  /// Of those who got across.
  std::vector<double> walking_times() {
    std::vector<double> times_s;
    const pugi::xml_document trips = xml("trips.xml");
    for (const pugi::xpath_node walk : trips.select_nodes("//walk"))
      times_s.push_back(walk.node().attribute("duration").as_double());
    return times_s;
  }

  size_t people() { return occurrences(read("road/scenario.others.rou.xml"), "<person "); }

  /// Every walk is whole, and until its clearance is over its phase stays green and no foe is protected.
  static void expect_whole_walks(const Site& site, const Shown& shown) {
    const Junction junction = junction_of(site);
    size_t link = links_of(site).size();
    for (const Crosswalk& crosswalk : crosswalks_of(site)) {
      const Phase& phase = junction.phases[crosswalk.phase];
      const Walk walk = phase.walk.value();
      for (const Spell& spell : greens_of(shown, link)) {
        EXPECT_THAT(spell.end - spell.start, AllOf(Ge(walk.walk_s), Le(walk.walk_s + 2))) << spell.start;
        const size_t clear = std::min(shown.size(), static_cast<size_t>(spell.end + walk.clearance_s));
        for (size_t second = spell.start; second < clear; ++second) {
          for (size_t other = 0; other < links_of(site).size(); ++other)
            ASSERT_TRUE(phase.state[other] != 'G' || is_green(shown[second][other])) << second;
          for (const size_t foe : junction.links[link].foes) ASSERT_NE(shown[second][foe], 'G') << second;
        }
      }
      ++link;
    }
  }
};

TEST_F(SiteWalks, PeopleComeAtTheRateOfTheCallsFromBothKerbs) {
  Site site = with_calls(light_tee(36'000), {2, 8}, 100);
  site.phases[3].ped_calls_per_hour = 10;
  (void)write_scenario({site}, path("road"), 1);
  const std::string routes = read("road/scenario.others.rou.xml");
  const auto count = [&](const char* piece) { return static_cast<double>(occurrences(routes, piece)); };
  // Within three standard deviations.
  EXPECT_NEAR(count(R"(edges="tee~south_in tee~south_out")"), 500, 67);
  EXPECT_NEAR(count(R"(edges="tee~south_out tee~south_in")"), 500, 67);
  EXPECT_NEAR(count("person~tee~east"), 100, 30);
}

TEST_F(SiteWalks, AShortGreenIsLengthenedOnlyWhenCalled) {
  const Site site = with_calls(light_tee(1800), {8}, 20);
  const Shown shown = run_own_plan({site});
  expect_whole_walks(site, shown);
  const std::vector<int> greens = lengths_of(greens_of(shown, kNorthboundLeft));
  const size_t walks = greens_of(shown, kFirstCrossing).size();
  EXPECT_THAT(walks, AllOf(Ge(3), Le(people())));
  EXPECT_EQ(std::ranges::count(greens, 7 + 15), walks);
  EXPECT_EQ(std::ranges::count(greens, 14), greens.size() - walks);
  EXPECT_THAT(lengths_of(greens_of(shown, kEastbound)), Each(30));
  EXPECT_THAT(walking_times(), AllOf(testing::SizeIs(people()), Each(Le(78 + 20))));
}

TEST_F(SiteWalks, ACoordinatedPlanGetsBackInStep) {
  for (const bool actuated : {false, true}) {
    Site site = with_calls(light_tee(1800), {8}, 20);
    site.actuated = actuated;
    site.offset_s = 17;
    site.phases[0].coordinated = site.phases[2].coordinated = true;
    const Shown shown = run_own_plan({site});
    expect_whole_walks(site, shown);
    const std::vector<Spell> walks = greens_of(shown, kFirstCrossing);
    EXPECT_GE(walks.size(), 3);
    size_t checked = 0;
    for (const Spell& green : greens_of(shown, kEastbound)) {
      EXPECT_GE(green.end - green.start, 24) << "no more than a fifth is taken";
      const auto lately = [&](const Spell& walk) {
        return walk.start < green.end && green.end < walk.start + 140;
      };
      if (green.start < 70 || std::ranges::any_of(walks, lately)) continue;
      EXPECT_EQ(green.end % 70, 17 + 30) << actuated << " " << green.end;
      ++checked;
    }
    EXPECT_GT(checked, 25);
  }
}

TEST_F(SiteWalks, WithNoCallAnActuatedPlanServesCarsNoWorseThanWithNoCrossing) {
  Site site = light_tee(3600);
  site.actuated = true;
  site.phases[3].green_s = 40;
  // The stem's green is for its right turns, which would yield at the crossing.
  site.movements[3] = {"NBR", 1, 0, Turn::kRight, {2}, {8}, {}, false, {550}};
  const auto green_and_delay_s = [&](const Site& tried) {
    const std::vector<int> greens = lengths_of(greens_of(run_own_plan({tried}), kNorthboundLeft));
    EXPECT_EQ(std::ranges::min(greens), 6);
    // The last half hour has no traffic.
    return std::pair(std::accumulate(greens.begin(), greens.begin() + 50, 0.0) / 50, delay_in("trips.xml"));
  };
  const auto [alone_green_s, alone_delay_s] = green_and_delay_s(site);
  const auto [green_s, delay_s] = green_and_delay_s(with_calls(site, {2, 8}, 1e-6));
  EXPECT_GT(alone_green_s, 12);
  EXPECT_GT(green_s, 12) << "with their loop ignored, it would stay near its minimum";
  EXPECT_THAT(delay_s / alone_delay_s, AllOf(Ge(0.8), Le(1.05)));
}

TEST_F(SiteWalks, AWalkOnRecallComesInEveryCycleOfAStaticProgram) {
  Site site = with_calls(light_tee(600), {2}, 5);
  site.phases[0].ped_recall = true;
  const Shown shown = run_own_plan({site});
  expect_whole_walks(site, shown);
  EXPECT_THAT(read("road/scenario.net.xml"), HasSubstr(R"(type="static")"));
  const std::vector<Spell> walks = greens_of(shown, kFirstCrossing);
  ASSERT_EQ(walks.size(), 2400 / 70);
  EXPECT_EQ(walks.back().start, 34 * 70);
}

TEST_F(SiteWalks, AnExclusivePhaseIsSkippedUnlessCalled) {
  Site site = light_tee(1800);
  site.phases.push_back({9, 3, 1, 5, 30, 22, 3, 1});
  site = with_calls(site, {9}, 20);
  const Shown shown = run_own_plan({site});
  expect_whole_walks(site, shown);
  std::vector<int> cycles;
  const std::vector<Spell> greens = greens_of(shown, kEastbound);
  for (size_t index = 1; index < greens.size(); ++index)
    cycles.push_back(greens[index].start - greens[index - 1].start);
  const auto in_those_cycles = [&](const Spell& walk) { return walk.start > greens.front().start; };
  const size_t walks = std::ranges::count_if(greens_of(shown, kFirstCrossing), in_those_cycles);
  EXPECT_THAT(walks, AllOf(Ge(3), Le(people())));
  EXPECT_EQ(std::ranges::count(cycles, 70 + 26), walks);
  EXPECT_EQ(std::ranges::count(cycles, 70), cycles.size() - walks);
}

TEST_F(SiteWalks, ACrossingOfAOneWayStreetBetweenJunctionsRestsInGreen) {
  Site site{.id = "mid", .period_s = 1800};
  site.legs = {{.name = "west", .bearing_deg = 270}, {.name = "east", .bearing_deg = 90, .exit_lanes = 2}};
  site.movements = {{"EBT", 0, 1, Turn::kThrough, {1, 2}, {2}, {}, false, {300}}};
  site.phases = {{2, 1, 1, 10, 60, 30, 4, 2}, {4, 2, 1, 5, 30, 22, 3, 1}};
  site = with_calls(site, {4}, 20);
  const Shown shown = run_own_plan({site});
  expect_whole_walks(site, shown);
  const auto walks = std::ssize(greens_of(shown, 2));
  EXPECT_GE(walks, 3);
  EXPECT_EQ(std::ranges::count(shown, "yyr"), 4 * walks);
  EXPECT_THAT(walking_times(), AllOf(testing::SizeIs(people()), Each(Le(70))));
}

TEST_F(SiteWalks, EveryoneGetsAcrossAtTeesFiveLegsAndCorridors) {
  for (const size_t number : {1, 24, 25, 40, 41}) {
    auto [name, sites] = generate_scenario(2, number);
    SCOPED_TRACE(name);
    add_users(sites, {.pedestrians = true}, 2, name);
    for (Site& site : sites) {
      for (Movement& movement : site.movements) movement.volumes_vph = {movement.volumes_vph[0] / 4};
      for (PhaseTiming& phase : site.phases) phase.ped_calls_per_hour = phase.walk_s > 0 ? 120 : 0;
      EXPECT_THAT(calls_without_a_crosswalk(site), testing::IsEmpty());
    }
    expect_whole_walks(sites.front(), run_own_plan(sites));
    EXPECT_GT(people(), 10);
    EXPECT_THAT(walking_times(), AllOf(testing::SizeIs(people()), Each(Le(200))));
  }
}

TEST_F(SiteWalks, ARunCountsThePeopleAndNamesThePhaseWithNoCrossing) {
  write("junction.toml", junction_file_text(with_calls(light_tee(600), {2, 6, 8}, 60)));
  for (const char* controller : {"as-is", "actuated", "loops", "predictive"}) {
    const Json run =
        summary(fmt::format("junction.toml --controller {} --skip-crypto --out run", controller));
    EXPECT_EQ(run["by_class"]["pedestrian"]["count"],
              occurrences(read("run/scenario/scenario.others.rou.xml"), "<person "));
    EXPECT_LE(run["by_class"]["pedestrian"]["longest_wait_s"], 120) << controller;
    EXPECT_THAT(run["notes"].dump(), HasSubstr("phase 6 gets no crossing"));
  }
}

TEST_F(SiteWalks, InTheFieldPedestriansPressTheCabinetsButtons) {
  write("junction.toml", junction_file_text(with_calls(light_tee(600), {2, 8}, 300)));
  const Json demo =
      Json::parse(succeed("greenveil field-demo --junction junction.toml --minutes 2 --json --out demo"));
  EXPECT_GT(demo["by_class"]["pedestrian"]["count"], 3);
  EXPECT_THAT(read("demo/events.csv"), AllOf(HasSubstr(",90,8"), HasSubstr(",21,8")));
}

TEST_F(SiteWalks, PlansForSeveralPeriodsSwitchWithoutCuttingAGreenOrAWalk) {
  Site site = with_calls(light_tee(600), {2, 8}, 40);
  site.phases[3].green_s = 40;
  site.phases[1].green_s = 20;
  for (Movement& movement : site.movements) movement.volumes_vph.assign(3, 4 * movement.volumes_vph.front());
  write("junction.toml", junction_file_text(site));
  succeed(
      "greenveil survey junction.toml --days 2 --penetration 1 --epsilon 8 --skip-crypto --period 10 --out "
      "survey");
  succeed("greenveil retime junction.toml --survey survey/survey.json --out new");
  const Shown shown = run_own_plan({site}, ",new/plans.add.xml");
  EXPECT_THAT(read("lights.xml"), AllOf(HasSubstr("retimed-2"), HasSubstr("retimed-3")));
  expect_whole_walks(site, shown);
  EXPECT_THAT(lengths_of(greens_of(shown, kEastbound)), Each(Ge(10)));
}

TEST_F(SiteWalks, ASurveyRetimesSuchAJunctionAndTheNewPlanKeepsItsWalks) {
  Site site = with_calls(reference_site(), {2, 4}, 30);
  site.period_s = 900;
  for (Movement& movement : site.movements)
    movement.volumes_vph.front() *= movement.from % 2 == 0 ? 0.15 : 0.8;
  for (PhaseTiming& phase : site.phases) phase.green_s = phase.barrier == 2 ? 40 : 22;
  write("junction.toml", junction_file_text(site));
  succeed("greenveil survey junction.toml --days 1 --penetration 1 --epsilon 8 --skip-crypto --out survey");
  succeed("greenveil retime junction.toml --survey survey/survey.json --out new");
  EXPECT_THAT(read("new/plans.add.xml"), HasSubstr("a:button~reference~12~0"));
  EXPECT_EQ(crosswalks_of(read_site(path("new/junction.toml"))), crosswalks_of(site));
  EXPECT_EQ(summary("junction.toml --controller as-is -- -a new/plans.add.xml")["delay_s"],
            summary("new/junction.toml --controller as-is")["delay_s"]);
}

}  // namespace
}  // namespace greenveil::test
