#include "greenveil/study/statistics.hpp"

#include <gtest/gtest.h>

namespace greenveil::test {
namespace {

TEST(Statistics, GivesStudentsInterval) {
  // The standard error is 1 / sqrt(3), and t(2) is 4.3027.
  const Estimate estimate = estimate_of({1, 3, 2});
  EXPECT_EQ(estimate.mean, 2);
  EXPECT_NEAR(*estimate.margin, 2.4841, 1e-4);
  EXPECT_EQ(estimate.highest, 3);
  EXPECT_FALSE(estimate_of({1}).margin);
}

}  // namespace
}  // namespace greenveil::test
