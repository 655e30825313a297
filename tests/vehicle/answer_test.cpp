#include "greenveil/vehicle/answer.hpp"

#include <gmock/gmock.h>

#include <cmath>

namespace greenveil::test {
namespace {

using testing::ElementsAre;

const Query kQuery{{{Measure::kCount, {0, 1}, Motion::kQueued},
                    {Measure::kQueuePosition, {0, 1}, Motion::kQueued, 8},
                    {Measure::kArrivalTime, {0, 1}, Motion::kQueued, 40, 100},
                    {Measure::kCount, {2}, Motion::kQueued},
                    {Measure::kPresence}}};

TEST(Answer, AQueuedVehicleFillsOnlyItsOwnStream) {
  EXPECT_THAT(answer(kQuery, {1, 23.5, 0, 112}), ElementsAre(1, 3, 12, 0, 1));
  EXPECT_THAT(answer(kQuery, {0, 1, 1.3, 90}), ElementsAre(1, 0, 0, 0, 1));
}

TEST(Answer, MovingAndLeavingVehiclesGiveZerosOfTheSameLength) {
  EXPECT_THAT(answer(kQuery, {1, 23.5, 1.4, 112}), ElementsAre(0, 0, 0, 0, 1));
  EXPECT_THAT(answer(kQuery, {}), ElementsAre(0, 0, 0, 0, 1));
}

TEST(Answer, BrokenSensorsGiveNoNan) {
  EXPECT_THAT(answer(kQuery, {1, NAN, 0, INFINITY}), ElementsAre(1, 0, 0, 0, 1));
}

}  // namespace
}  // namespace greenveil::test
