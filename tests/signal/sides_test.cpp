#include "greenveil/signal/site/sides.hpp"

#include <gmock/gmock.h>

#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/present_plan.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/signal/site/site_map.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

TEST(Sides, WhereTrafficKeepsLeftItIsTheRightTurnThatCrosses) {
  Site site = reference_site();
  site.keeps_left = true;
  const auto from = [&](size_t leg, Turn turn) {
    return *std::ranges::find_if(site.movements,
                                 [&](const Movement& one) { return one.from == leg && one.turn == turn; });
  };
  EXPECT_TRUE(cross(site, from(0, Turn::kRight), from(2, Turn::kThrough)));
  EXPECT_FALSE(cross(site, from(0, Turn::kRight), from(2, Turn::kRight)));
  for (const Movement& other : site.movements)
    EXPECT_FALSE(cross(site, from(0, Turn::kLeft), other)) << other.name;
}

TEST(Sides, AMirrorImageHasTrueTurnsBearingsAndLanes) {
  const Site site = tee_with_everything();
  const Site image = mirrored(site);
  EXPECT_EQ(image.legs[0].bearing_deg, 280);
  EXPECT_EQ(image.legs[0].right_bay, site.legs[0].left_bay);
  EXPECT_EQ(image.movements[0].turn, Turn::kRight);
  EXPECT_THAT(image.movements[0].lanes, testing::ElementsAre(3));
  EXPECT_THAT(image.movements[1].lanes, testing::ElementsAre(1, 2));
  EXPECT_THAT(image.loops[0].lanes, testing::ElementsAre(3));
  EXPECT_EQ(mirrored(image), site);
}

TEST(Sides, AMirrorImageHasTheSameConflictsCrosswalksAndLights) {
  for (const Site& site : {tee_with_everything(), with_calls(reference_site(), {2, 4, 6, 8}, 30)}) {
    const Site image = mirrored(site);
    validate(image);
    EXPECT_FALSE(crosswalks_of(site).empty());
    EXPECT_EQ(crosswalks_of(image), crosswalks_of(site));
    const std::vector<Link> links = junction_of(site).links;
    const std::vector<Link> image_links = junction_of(image).links;
    ASSERT_EQ(image_links.size(), links.size());
    for (size_t link = 0; link < links.size(); ++link)
      EXPECT_EQ(image_links[link].foes, links[link].foes) << link;
    EXPECT_TRUE(std::ranges::equal(present_plan(image), present_plan(site), {}, &PlanStage::state,
                                   &PlanStage::state));
  }
}

TEST(Sides, PublishedGeometrySaysSoInAVersionThatEarlierVehiclesRefuse) {
  const Json json = to_json(map_of(mirrored(tee_site())));
  EXPECT_EQ(json["format_version"], 3);
  EXPECT_EQ(to_json(map_of(tee_site()))["format_version"], 1);
  const SiteMap::Approach stem = site_map_from(json).approaches[1];
  EXPECT_TRUE(stem.keeps_left);
  EXPECT_THAT(stem.turns_on_red, testing::ElementsAre(Turn::kLeft));
  EXPECT_EQ(link_for(stem, std::nullopt), link_for(map_of(tee_site()).approaches[1], std::nullopt));
}

}  // namespace
}  // namespace greenveil::test
