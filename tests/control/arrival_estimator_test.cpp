#include "greenveil/control/paper/arrival_estimator.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace greenveil::test {
namespace {

ControlSettings remembering(int decisions) {
  ControlSettings settings;
  settings.history = settings.rate_history = decisions;
  return settings;
}

TEST(ArrivalEstimator, MatchesEquation8ByHand) {
  ControlSettings settings = remembering(1);
  settings.share_rule = ShareRule::kLiteral;
  ArrivalEstimator estimator({1, 2}, settings);
  estimator.add({{{3}, {9}, {60}, 40}, {{1}, {2}, {40}, 10}});
  EXPECT_DOUBLE_EQ(estimator.shares()[0], 0.75);
  EXPECT_DOUBLE_EQ(*estimator.total_rate(), 11 / (0.75 * 60 + 0.25 * 40));
}

TEST(ArrivalEstimator, RecoversKnownRatesThroughNoise) {
  const std::vector<size_t> lanes = {1, 2, 1};
  const std::vector<double> lane_rates = {0.05, 0.12, 0.2};
  const std::vector<double> red_s = {60, 40, 15};
  for (const double noise : {0.0, 1.0}) {
    Random random(1, "arrivals");
    ArrivalEstimator estimator(lanes, remembering(1000));
    for (int round = 0; round < 1000; ++round) {
      std::vector<StreamSums> sums;
      for (size_t stream = 0; stream < lanes.size(); ++stream) {
        StreamSums& sum = sums.emplace_back(StreamSums{{random.laplace(0.3 * noise)},
                                                       {random.laplace(2.3 * noise)},
                                                       {random.laplace(11 * noise)},
                                                       red_s[stream]});
        for (size_t lane = 0; lane < lanes[stream]; ++lane) {
          double time_s = 0;
          for (int ahead = 0; (time_s += random.exponential() / lane_rates[stream]) < red_s[stream];
               ++ahead) {
            if (random.unit() > 0.5) continue;
            sum.queued.value += 1;
            sum.positions.value += ahead;
            sum.arrival_times.value += time_s;
          }
        }
      }
      estimator.add(sums);
    }
    for (size_t stream = 0; stream < lanes.size(); ++stream) {
      EXPECT_NEAR(estimator.shares()[stream] * *estimator.total_rate() / lane_rates[stream], 1, 0.08);
    }
  }
}

TEST(ArrivalEstimator, AllowsForClipping) {
  // Queues of 15 against a bound of 8, and times clipped at 0.6 of the red.
  ControlSettings settings = remembering(1500);
  settings.mechanism = Mechanism::kSecure;
  settings.time_bound = 0.6;
  ArrivalEstimator estimator({1}, settings);
  Random random(1, "arrivals");
  for (int round = 0; round < 1500; ++round) {
    StreamSums sums{{}, {}, {}, 60};
    for (double time_s = 0; (time_s += random.exponential() / 0.25) < 60; ++sums.queued.value) {
      sums.positions.value += std::min(8.0, sums.queued.value);
      sums.arrival_times.value += std::min(36.0, time_s);
    }
    estimator.add({sums});
  }
  EXPECT_NEAR(*estimator.total_rate(), 0.25, 0.012);
}

TEST(ArrivalEstimator, NonsenseNeverBecomesARate) {
  Random random(1, "scenarios");
  ArrivalEstimator estimator({1, 1}, remembering(1));
  estimator.add({{{0}, {0}, {0}, 0}, {{0}, {0}, {0}, 0}});
  EXPECT_FALSE(estimator.total_rate());
  estimator.add({{{2}, {4}, {40}, 30}, {{2}, {4}, {40}, 30}});
  for (const double value : {-1e9, 0.0, 1e300, double{NAN}, double{INFINITY}}) {
    estimator.add({{{value}, {value, {2}}, {1e-9, {9}}, 30}, {{1}, {5, {2}}, {-value, {9}}, 30}});
    for (const double rate : estimator.sample_total_rates(50, random)) {
      EXPECT_GE(rate, 0);
      EXPECT_LE(rate * std::max(estimator.shares()[0], estimator.shares()[1]), 0.5 + 1e-12);
    }
  }
}

TEST(ArrivalEstimator, ScenariosSpreadAroundTheEstimate) {
  Random random(1, "scenarios");
  ArrivalEstimator estimator({1}, remembering(1));
  estimator.add({{{9}, {100, {5}}, {1000}, 30}});
  double total = 0;
  double squares = 0;
  for (const double rate : estimator.sample_total_rates(4000, random)) {
    total += rate;
    squares += (rate - 0.1) * (rate - 0.1);
  }
  EXPECT_NEAR(total / 4000, 0.1, 5e-4);
  EXPECT_NEAR(squares / 4000, 2 * 25 / 1e6, 6e-6);
}

}  // namespace
}  // namespace greenveil::test
