#include "greenveil/privacy/paper_mechanism.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace greenveil::test {
namespace {

TEST(PaperEpsilon, GivesTheScalesOfSection631) {
  const auto scale = [](double risk) {
    return laplace_scales(
        {{{Measure::kQueuePosition, {}, Motion::kQueued, 8}}, paper_epsilon(risk, 8, 50, 0.5)}, true)[0];
  };
  // The paper prints 5.51 for 5.519.
  EXPECT_NEAR(scale(0.01), 5.51, 0.01);
  EXPECT_NEAR(scale(0.05), 2.30, 0.01);
  EXPECT_NEAR(scale(0.1), 1.51, 0.01);
}

TEST(PaperEpsilon, HasAFloor) {
  for (const double vehicles : {-3.0, 0.0, 1.0, 2.0, double{NAN}})
    EXPECT_EQ(paper_epsilon(0.05, 8, vehicles, 0.5), 0.5);
}

TEST(PaperAccount, ChargesMoreOverTheBound) {
  const Query query{{{Measure::kCount},
                     {Measure::kQueuePosition, {}, Motion::kQueued, 8},
                     {Measure::kArrivalTime, {}, Motion::kQueued, 40},
                     {Measure::kPresence}},
                    2};
  EXPECT_EQ(paper_cost(query, {0, 0, 0, 1}), 0);
  EXPECT_EQ(paper_cost(query, {1, 3, 10, 1}), 6);
  EXPECT_EQ(paper_cost(query, {1, 16, 10, 1}), 8);
  EXPECT_EQ(protection_type(query, {1, 8, 40, 1}), 1);
  EXPECT_EQ(protection_type(query, {1, 9, 40, 1}), 2);
  EXPECT_EQ(protection_type(query, {1, 9, 41, 1}), 3);
}

}  // namespace
}  // namespace greenveil::test
