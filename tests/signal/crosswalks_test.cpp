#include "greenveil/signal/site/crosswalks.hpp"

#include <fmt/core.h>
#include <gmock/gmock.h>

#include "greenveil/signal/program.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/survey/running_plan.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

/// Each as its phase's number and its leg's name.
std::vector<std::string> named_crosswalks(const Site& site) {
  std::vector<std::string> names;
  for (const Crosswalk& crosswalk : crosswalks_of(site))
    names.push_back(fmt::format("{} {}", site.phases[crosswalk.phase].number, site.legs[crosswalk.leg].name));
  return names;
}

TEST(Crosswalks, LieOnTheRightOfTheirThroughMovements) {
  EXPECT_THAT(named_crosswalks(with_calls(reference_site(), {2, 4, 6, 8}, 10)),
              ElementsAre("2 south", "4 west", "6 north", "8 east"));
  EXPECT_THAT(named_crosswalks(with_calls(reference_site(), {2, 4}, 0)), ElementsAre());
}

TEST(Crosswalks, ATeeHasNoneAlongItsTopAndSaysSo) {
  const Site site = with_calls(tee_site(), {2, 6, 8}, 10);
  EXPECT_THAT(named_crosswalks(site), ElementsAre("2 south", "8 east"));
  EXPECT_THAT(calls_without_a_crosswalk(site), ElementsAre(testing::StartsWith("phase 6 gets no crossing")));
}

TEST(Crosswalks, AreTheLastLinksAndTurnsAcrossThemYield) {
  const Junction junction = junction_of(with_calls(tee_site(), {2, 8}, 10));
  ASSERT_EQ(junction.links.size(), 10);
  EXPECT_TRUE(junction.links[8].crossing);
  EXPECT_THAT(junction.links[8].foes, ElementsAre(0, 3, 4, 7));
  EXPECT_THAT(junction.links[7].foes, testing::Contains(8));
  EXPECT_EQ(junction.phases[0].state, "rrrrsGGgGr");
  EXPECT_EQ(junction.phases[0].change[0].state, "rrrrsyyyrr");
  EXPECT_EQ(junction.phases[3].state, "rrrGgrrsrG");
  EXPECT_EQ(junction.phases[0].walk, (Walk{7, 15, true}));
  EXPECT_EQ(junction.phases[1].walk, std::nullopt);
}

TEST(Crosswalks, APhaseWithNoVehiclesIsExclusiveAndMayBeSkipped) {
  Site site = reference_site();
  site.phases.push_back({9, 3, 1, 5, 30, 22, 3, 1});
  EXPECT_TRUE(junction_of(site).phases.back().always_served);
  const Phase phase = junction_of(with_calls(site, {9}, 10)).phases.back();
  EXPECT_EQ(phase.state, "rrrrrrrrrrrrG");
  EXPECT_EQ(phase.change[0].state, "rrrrrrrrrrrrr");
  EXPECT_FALSE(phase.always_served);
}

TEST(Crosswalks, DoNotMakeAFieldSurveyOneOfAnotherPlan) {
  Site site = with_calls(tee_site(), {2, 8}, 10);
  EXPECT_TRUE(is_same_plan(running_plan_of(tee_site()), running_plan_of(site)));
  site.phases[3].green_s += 5;
  EXPECT_FALSE(is_same_plan(running_plan_of(tee_site()), running_plan_of(site)));
}

TEST(Crosswalks, TheirWalksSurviveInVersionTwoOfTheParameter) {
  EXPECT_THAT(to_parameter(ring_phases_of(tee_site())),
              testing::StartsWith("1; 2 1 1 rrrrsGGG 10 50 30 4.4 1.6 0;"));
  const std::string text = to_parameter(ring_phases_of(with_calls(tee_site(), {2}, 10)));
  EXPECT_THAT(text, testing::StartsWith("2; 2 1 1 rrrrsGGgG 10 50 30 4.4 1.6 0 7 15 1;"));
  const std::vector<RingPhase> phases = ring_phases_from(text, 9);
  EXPECT_EQ(phases[0].walk, (Walk{7, 15, true}));
  EXPECT_EQ(phases[1].walk, std::nullopt);
  EXPECT_THROW((void)ring_phases_from("1" + text.substr(1), 9), Uncontrollable);
  EXPECT_THROW((void)ring_phases_from("3" + text.substr(1), 9), Uncontrollable);
}

}  // namespace
}  // namespace greenveil::test
