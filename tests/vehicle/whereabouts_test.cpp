#include "greenveil/vehicle/whereabouts.hpp"

#include "support/errors.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

Whereabouts knowing(const std::vector<Site>& sites) {
  Whereabouts whereabouts;
  for (const Site& site : sites) whereabouts.learn(site_map_from(to_json(map_of(site))));
  return whereabouts;
}

VehicleState state_of(const Fix& fix, double age_s = 0) {
  Whereabouts whereabouts = knowing({reference_site()});
  whereabouts.observe(fix, 100);
  return whereabouts.state_at("reference", 100 + age_s);
}

TEST(Whereabouts, FindsTheStreamFromTheLegAndTheTurn) {
  const VehicleState state = state_of(queued_from_the_west(125));
  EXPECT_EQ(state.link, 10);
  EXPECT_NEAR(state.distance_m, 125, 1e-6);
  EXPECT_NEAR(state.free_arrival_s, 109, 1e-6);
  EXPECT_EQ(state_of(queued_from_the_west(125, Turn::kLeft)).link, 9);
  EXPECT_EQ(state_of({std::nullopt, {-3, 60}, 5, 185, Turn::kLeft}).link, 0);
}

TEST(Whereabouts, HasNoStreamWhenLeavingFreeOffTheRoadOrOutOfDate) {
  EXPECT_FALSE(state_of({std::nullopt, {-100, 5}, 10, 270, Turn::kThrough}).link);
  EXPECT_FALSE(state_of(queued_from_the_west(20, Turn::kRight)).link);
  EXPECT_FALSE(state_of(queued_from_the_west(-10)).link);
  EXPECT_FALSE(state_of({std::nullopt, {-100, -60}, 10, 90, Turn::kThrough}).link);
  EXPECT_FALSE(state_of(queued_from_the_west(20), 5).link);
}

TEST(Whereabouts, WorksFromCoordinatesWithNoHeading) {
  Site site = reference_site();
  site.coordinates = Coordinates{60, 10};
  Whereabouts whereabouts = knowing({site});
  // At this latitude a thousandth of a degree of longitude is 55.6 m.
  for (const char* longitude : {"9.997", "9.998", "9.99801"})
    whereabouts.observe(
        fix_from(fmt::format(R"({{"latitude": 59.99995, "longitude": {}, "speed_mps": 0, "turn": "Left"}})",
                             longitude)),
        1);
  EXPECT_EQ(whereabouts.state_at("reference", 1).link, 9);
  EXPECT_NEAR(whereabouts.state_at("reference", 1).distance_m, 110.6 - 16.8, 0.2);
}

TEST(Whereabouts, PrefersTheJunctionAheadToTheOneJustPassed) {
  Site next = reference_site();
  next.id = "next";
  next.centre.x_m = 300;
  Whereabouts whereabouts = knowing({reference_site(), next});
  whereabouts.observe(queued_from_the_west(10), 1);
  EXPECT_EQ(whereabouts.junction(1), "reference");
  whereabouts.observe(queued_from_the_west(-50), 2);
  EXPECT_EQ(whereabouts.junction(2), "next");
  EXPECT_FALSE(whereabouts.has_left("reference"));
  EXPECT_FALSE(whereabouts.junction(60));
}

/// Drives up the western approach at 10 m/s, and stops `to_line_m` from the line at 100 s.
Whereabouts driven_up(double to_line_m, const std::vector<Site>& sites = {reference_site()},
                      Turn turn = Turn::kThrough) {
  Whereabouts whereabouts = knowing(sites);
  for (int second = 90; second <= 100; ++second) {
    Fix fix = queued_from_the_west(to_line_m + 10 * (100 - second), turn);
    fix.speed_mps = 10;
    whereabouts.observe(fix, second);
  }
  return whereabouts;
}

VehicleState after(Whereabouts& whereabouts, const Fix& fix, double now_s) {
  whereabouts.observe(fix, now_s);
  return whereabouts.state_at("reference", now_s);
}

TEST(Whereabouts, AVehicleWithNoTurnCountsForTheMainMovement) {
  Fix fix = queued_from_the_west(30);
  fix.turn.reset();
  EXPECT_EQ(state_of(fix).link, 10);

  Whereabouts on_the_stem = knowing({tee_site()});
  on_the_stem.observe({.point = moved({}, 190, 50), .heading_deg = 10}, 1);
  EXPECT_EQ(on_the_stem.state_at("tee", 1).link, 3) << "with no way through, the left turn";
}

TEST(Whereabouts, TheFirstInTheQueueStaysThereWhenItsFixStraysPastTheLine) {
  Site next = reference_site();
  next.id = "next";
  next.centre.x_m = 300;
  Whereabouts whereabouts = driven_up(1, {reference_site(), next});
  Fix fix = queued_from_the_west(-18);
  for (int second = 101; second <= 106; ++second) EXPECT_EQ(after(whereabouts, fix, second).link, 10);
  EXPECT_EQ(whereabouts.state_at("reference", 106).distance_m, 0);
  fix.speed_mps = 6;
  EXPECT_FALSE(after(whereabouts, fix, 107).link);
  EXPECT_EQ(whereabouts.junction(107), "next");
}

TEST(Whereabouts, AStandingVehicleKeepsItsPlaceInTheQueue) {
  Whereabouts whereabouts = driven_up(30);
  for (int second = 101; second <= 160; ++second) {
    Fix fix = queued_from_the_west(second / 4 % 2 == 0 ? 18 : 42);
    fix.speed_mps = 0.3;
    EXPECT_NEAR(after(whereabouts, fix, second).distance_m, 30, 3) << second;
  }
}

TEST(Whereabouts, AtTheLineItKeepsItsTurnWhenRouteGuidanceMovesOn) {
  Whereabouts whereabouts = driven_up(1, {reference_site()}, Turn::kLeft);
  EXPECT_EQ(after(whereabouts, queued_from_the_west(1, Turn::kThrough), 101).link, 9);
}

TEST(Whereabouts, AStandingVehicleKeepsItsHeadingWhateverItsReceiverSays) {
  Whereabouts whereabouts = driven_up(20);
  Fix fix = queued_from_the_west(30);
  fix.heading_deg.reset();
  EXPECT_EQ(after(whereabouts, fix, 101).link, 10) << "its fix has drifted backwards";
  fix.heading_deg = 200;
  EXPECT_EQ(after(whereabouts, fix, 102).link, 10);
}

TEST(Whereabouts, AJumpOffTheRoadDoesNotMakeItANewArrival) {
  Whereabouts whereabouts = driven_up(20);
  const double arrival_s = whereabouts.state_at("reference", 100).free_arrival_s;
  Fix fix = queued_from_the_west(15);
  fix.point.y_m -= 20;
  EXPECT_EQ(after(whereabouts, fix, 101).link, 10);
  fix.point.y_m -= 20;
  EXPECT_FALSE(after(whereabouts, fix, 102).link);
  EXPECT_EQ(after(whereabouts, queued_from_the_west(15), 110).free_arrival_s, arrival_s);
}

TEST(Whereabouts, AParkedVehicleIsNoQueueWhetherItSaysSoOrOnlyStands) {
  EXPECT_FALSE(
      state_of(fix_from(R"({"x_m": -50, "y_m": -5, "speed_mps": 0, "heading_deg": 90, "parked": true})"))
          .link);
  EXPECT_TRUE(
      state_of(fix_from(R"({"x_m": -50, "y_m": -5, "speed_mps": 0, "heading_deg": 90, "parked": false})"))
          .link);

  Whereabouts whereabouts = driven_up(20);
  Fix fix = queued_from_the_west(15);
  EXPECT_TRUE(after(whereabouts, fix, 500).link) << "a long wait is still a wait";
  EXPECT_FALSE(after(whereabouts, queued_from_the_west(25), 800).link) << "drift is not a move";
  fix.speed_mps = 2;
  EXPECT_TRUE(after(whereabouts, fix, 801).link);
}

TEST(Whereabouts, FollowsACourseRoundItsBendsWhichOnlyThenChangesTheVersion) {
  SiteMap map = map_of(reference_site());
  EXPECT_EQ(to_json(map)["format_version"], 1);
  EXPECT_THAT(to_text(to_json(map)), testing::Not(HasSubstr("course")));
  map.approaches[3].course = {{{-60, -5}, {-20, -5}, 0, 6}, {{-60, -205}, {-60, -5}, 40, 6}};
  EXPECT_EQ(to_json(map)["format_version"], 2);

  const auto state_at = [&](Point point, double heading_deg) {
    Whereabouts whereabouts;
    whereabouts.learn(site_map_from(to_json(map)));
    return after(whereabouts, {std::nullopt, point, 10, heading_deg}, 1);
  };
  EXPECT_NEAR(state_at({-55, -105}, 0).distance_m, 140, 1e-6);
  EXPECT_FALSE(state_at({-55, -105}, 180).link) << "it is leaving";
  EXPECT_FALSE(state_at({-80, -105}, 0).link) << "it is on the next road";
  EXPECT_FALSE(state_at({-120, -5}, 90).link) << "the ray no longer counts";
}

TEST(Fix, ABadLineIsNamedByItsFieldAndNeverQuoted) {
  for (const auto& [line, cause] : std::map<std::string, std::string>{
           {R"({"x_m": 4321, "y_m": "4321", "speed_mps": 1})", "y_m must be a number"},
           {R"({"latitude": 4321, "longitude": 1, "speed_mps": 1})", "latitude"},
           {R"({"x_m": 1, "y_m": 1, "speed_mps": 1, "turn": "4321"})", "turn must be one of"},
           {R"({"x_m": 1, "y_m": 1, "speed_mps": 1, "parked": 4321})", "parked must be true or false"},
           {R"({"x_m": 4321)", "not valid JSON"},
           {std::string(5000, ' '), "limit"}}) {
    EXPECT_THAT(error_of([&text = line] { return fix_from(text); }),
                testing::AllOf(HasSubstr(cause), testing::Not(HasSubstr("4321"))));
  }
}

}  // namespace
}  // namespace greenveil::test
