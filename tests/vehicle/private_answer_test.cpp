#include "greenveil/vehicle/private_answer.hpp"

#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <cmath>
#include <numeric>

#include "support/secure_round.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

TEST(Clip, BelowAtAndAboveTheBound) {
  const Query query = counts_query(3, 1, 6);
  EXPECT_THAT(clip(query, {2, 3, 0}), ElementsAre(2, 3, 0));
  EXPECT_THAT(clip(query, {2, 4, 0}), ElementsAre(2, 4, 0));
  EXPECT_THAT(clip(query, {3, 4, 0}), ElementsAre(3, 3, 0));
  EXPECT_THAT(clip(query, {100, 200, 0}), ElementsAre(2, 4, 0));
}

TEST(Clip, NanAndInfinitiesDoNotPass) {
  EXPECT_THAT(clip(counts_query(4, 1, 6), {NAN, -INFINITY, INFINITY, -3}), ElementsAre(0, 0, 6, 0));
}

RC_GTEST_PROP(Clip, NeverExceedsTheSensitivity, (const std::vector<double>& values, uint32_t sensitivity)) {
  const std::vector<int64_t> units = clip(counts_query(8, 1, sensitivity + uint64_t{1}), values);
  RC_ASSERT(std::accumulate(units.begin(), units.end(), int64_t{0}) <= sensitivity + int64_t{1});
  RC_ASSERT(std::ranges::min(units) >= 0);
}

TEST(PrivateAnswer, ZerosAreFreeAndASpentBudgetGivesZeros) {
  Random noise(1, "noise");
  Budget visit(2 * kNoiseless);
  Budget trip(3 * kNoiseless);
  const auto ask = [&](double value) {
    return private_answer(counts_query(1, kNoiseless), shape_for(1, {}), {value}, {visit, trip}, noise)[0];
  };
  EXPECT_THAT((std::vector{ask(0), ask(1), ask(0), ask(1), ask(1)}), ElementsAre(0, 1, 0, 1, 0));
  visit = Budget(2 * kNoiseless);
  EXPECT_THAT((std::vector{ask(1), ask(1)}), ElementsAre(1, 0));
  EXPECT_EQ(visit.spent(), to_micro(kNoiseless));
}

TEST(PrivateAnswer, EmptyCellsGetTheSameNoise) {
  Random noise(1, "noise");
  Random same_noise(1, "noise");
  Budget budget;
  const Query query = counts_query(50, 0.5);
  std::vector<int64_t> empty = private_answer(query, shape_for(1, {}), {}, {budget, budget}, noise);
  EXPECT_LT(std::ranges::count(empty, 0), 25);
  ++empty[0];
  EXPECT_EQ(private_answer(query, shape_for(1, {}), {1}, {budget, budget}, same_noise), empty);
}

}  // namespace
}  // namespace greenveil::test
