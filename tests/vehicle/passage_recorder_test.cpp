#include "greenveil/vehicle/passage_recorder.hpp"

#include <gmock/gmock.h>

#include "support/sites.hpp"

namespace greenveil::test {
namespace {

/// So many seconds at each speed, from 200 m before the line, where the limit is 10 m/s.
std::vector<PassageRecorder::Passed> drive(const std::vector<std::pair<int, double>>& stretches) {
  PassageRecorder recorder;
  std::vector<PassageRecorder::Passed> passed;
  double to_line_m = 200;
  double now_s = 0;
  for (const auto& [seconds, speed_mps] : stretches) {
    for (int second = 0; second < seconds; ++second) {
      to_line_m -= speed_mps;
      const VehicleState state = to_line_m > 0 ? VehicleState{3, to_line_m, speed_mps, 20} : VehicleState{};
      std::ranges::copy(recorder.observe("a", state, speed_mps, ++now_s), std::back_inserter(passed));
    }
  }
  return passed;
}

Passage only(const std::vector<PassageRecorder::Passed>& passed) {
  EXPECT_EQ(passed.size(), 1);
  return passed.at(0).passage;
}

TEST(PassageRecorder, FindsNoDelayOnAClearRun) {
  const Passage passage = only(drive({{30, 10}}));
  EXPECT_EQ(passage.link, 3);
  EXPECT_EQ(passage.stops, 0);
  EXPECT_NEAR(passage.delay_s, 0, 0.1);
}

TEST(PassageRecorder, CountsASecondRedButNotCreeping) {
  const Passage creeping = only(drive({{15, 10}, {20, 0}, {5, 2}, {10, 0}, {20, 10}}));
  EXPECT_EQ(creeping.stops, 1);
  EXPECT_NEAR(creeping.delay_s, 34, 0.1);
  const Passage twice = only(drive({{10, 10}, {40, 0}, {8, 10}, {40, 0}, {20, 10}}));
  EXPECT_EQ(twice.stops, 2);
  EXPECT_EQ(twice.stood_m, 20);
}

TEST(PassageRecorder, TellsGivingWayInsideFromABlockedRoadBeyond) {
  const Passage yielding = only(drive({{21, 10}, {9, 0}, {20, 10}}));
  EXPECT_FALSE(yielding.blocked);
  EXPECT_NEAR(yielding.delay_s, 9, 0.1);
  const Passage blocked = only(drive({{24, 10}, {9, 0}, {20, 10}}));
  EXPECT_TRUE(blocked.blocked);
  EXPECT_NEAR(blocked.delay_s, 0, 0.1);
}

TEST(PassageRecorder, HasNothingFromOneThatTurnsOffBeforeTheLine) {
  PassageRecorder recorder;
  EXPECT_TRUE(recorder.observe("a", {3, 150, 10, 15}, 10, 0).empty());
  for (int second = 1; second < 60; ++second) EXPECT_TRUE(recorder.observe("a", {}, 10, second).empty());
  EXPECT_TRUE(recorder.finish().empty());
}

TEST(PassageRecorder, FindsItsTurnFromItsHeadingWhenItHasNoRoute) {
  const SiteMap map = map_of(reference_site());
  Whereabouts whereabouts;
  whereabouts.learn(map);
  PassageRecorder recorder;
  std::vector<PassageRecorder::Passed> passed;
  for (int second = 0; second < 35; ++second) {
    const double driven_m = 10.0 * second - 200;
    const Point place = driven_m < 0 ? Point{driven_m, -5} : Point{3, driven_m};
    whereabouts.observe({std::nullopt, place, 10, driven_m < 0 ? 90 : 0}, second);
    std::ranges::copy(recorder.observe(whereabouts, second), std::back_inserter(passed));
  }
  EXPECT_EQ(only(passed).link, map.approaches[3].links.at(Turn::kLeft));
}

}  // namespace
}  // namespace greenveil::test
