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

TEST(Fix, ABadLineIsNamedByItsFieldAndNeverQuoted) {
  for (const auto& [line, cause] : std::map<std::string, std::string>{
           {R"({"x_m": 4321, "y_m": "4321", "speed_mps": 1})", "y_m must be a number"},
           {R"({"latitude": 4321, "longitude": 1, "speed_mps": 1})", "latitude"},
           {R"({"x_m": 1, "y_m": 1, "speed_mps": 1, "turn": "4321"})", "turn must be one of"},
           {R"({"x_m": 4321)", "not valid JSON"},
           {std::string(5000, ' '), "limit"}}) {
    EXPECT_THAT(error_of([&text = line] { return fix_from(text); }),
                testing::AllOf(HasSubstr(cause), testing::Not(HasSubstr("4321"))));
  }
}

}  // namespace
}  // namespace greenveil::test
