#include <gtest/gtest.h>

#include <boost/math/distributions/chi_squared.hpp>
#include <cmath>
#include <functional>

#include "greenveil/privacy/secure/shamir.hpp"
#include "support/secure_round.hpp"

namespace greenveil::test {
namespace {

/// The chance of a chi-squared statistic this large, if `draw` follows the symmetric law given for 0, 1, 2
/// and on.
double fit(const std::function<int64_t()>& draw, const std::vector<double>& law) {
  constexpr int kDraws = 20000;
  const auto edge = static_cast<int64_t>(law.size());
  std::map<int64_t, double> seen;
  for (int count = 0; count < kDraws; ++count) ++seen[std::clamp(draw(), -edge, edge)];
  double tail = (1 + law[0]) / 2;
  for (const double probability : law) tail -= probability;
  double statistic = 0;
  for (int64_t value = -edge; value <= edge; ++value) {
    const double expected = kDraws * (std::abs(value) == edge ? tail : law[std::abs(value)]);
    statistic += std::pow(seen[value] - expected, 2) / expected;
  }
  return cdf(complement(boost::math::chi_squared(2.0 * static_cast<double>(edge)), statistic));
}

std::vector<double> discrete_laplace(double ratio, size_t count) {
  std::vector<double> law = {(1 - ratio) / (1 + ratio)};
  while (law.size() < count) law.push_back(law.back() * ratio);
  return law;
}

std::function<int64_t()> summed_noise(const NoiseShare& share, int count, Random& random) {
  return [share, count, &random] {
    int64_t sum = 0;
    for (int part = 0; part < count; ++part) sum += share.draw(random);
    return sum;
  };
}

TEST(SecureNoise, TheHonestSharesAddUpToDiscreteLaplace) {
  Random random(1, "noise");
  EXPECT_GT(fit(summed_noise({to_micro(3), 1, 1}, 1, random), discrete_laplace(std::exp(-3), 2)), 0.001);
  EXPECT_GT(
      fit(summed_noise({to_micro(1.234567), 8, 7}, 7, random), discrete_laplace(std::exp(-1.234567 / 8), 25)),
      0.001);
  EXPECT_LT(
      fit(summed_noise({to_micro(1.234567), 8, 7}, 6, random), discrete_laplace(std::exp(-1.234567 / 8), 25)),
      1e-6);
}

TEST(SecureNoise, ThePublishedLawIsTheTrueOne) {
  Random random(1, "noise");
  const NoiseLaw law{0, 10.0 / 7, std::exp(-0.5), 1};
  EXPECT_GT(fit(summed_noise({to_micro(0.5), 1, 7}, 10, random), law.step_probabilities(10)), 0.001);
  EXPECT_GT(fit([&] { return std::llround(law.sample(random)); }, law.step_probabilities(10)), 0.001);
}

std::map<int, double> convolve(const std::map<int, double>& first, const std::map<int, double>& second) {
  std::map<int, double> sum;
  for (const auto& [one, one_chance] : first) {
    for (const auto& [other, other_chance] : second) sum[one + other] += one_chance * other_chance;
  }
  return sum;
}

std::map<int, double> table_of(const NoiseLaw& law) {
  const std::vector<double> steps = law.step_probabilities(41);
  std::map<int, double> table;
  for (int value = -40; value <= 40; ++value) table[value] = steps[std::abs(value)];
  return table;
}

TEST(SecureNoise, FormulasMatchBruteForceConvolution) {
  const std::map<int, double> one_share = table_of({0, 1.0 / 3, std::exp(-1), 1});
  std::map<int, double> sum = convolve(convolve(one_share, one_share), one_share);
  EXPECT_NEAR(sum[2], discrete_laplace(std::exp(-1), 3)[2], 1e-12);
  sum = convolve(sum, one_share);
  double variance = 0;
  for (const auto& [value, chance] : sum) variance += value * value * chance;
  EXPECT_NEAR(variance, (NoiseLaw{0, 4.0 / 3, std::exp(-1), 1}.variance()), 1e-9);
}

TEST(Ledger, ChargesWhatTheJointLawOfAllRoundsReveals) {
  Budget visit(3);
  Budget trip;
  double worst_ratio = 1;
  for (const double price : {1.0, 0.5, 2.0, 1.5, 0.25}) {
    if (!Ledger{visit, trip}.try_spend(to_micro(price))) continue;
    std::map<int, double> law = table_of({0, 1, std::exp(-price / 2), 1});
    double ratio = 0;
    for (int output = -8; output <= 8; ++output) ratio = std::max(ratio, law[output - 2] / law[output]);
    worst_ratio *= ratio;
  }
  EXPECT_EQ(visit.spent(), to_micro(3));
  EXPECT_NEAR(std::log(worst_ratio), 3, 1e-6);
  EXPECT_THROW(visit.spend(1), std::logic_error);
}

TEST(RoundShape, EveryRosterIsSafeAndNoiseStaysNearACurators) {
  for (size_t roster = 1; roster <= 500; roster += roster < 60 ? 1 : 11) {
    const RoundShape shape = shape_for(roster, {});
    EXPECT_TRUE(shape.withstands({})) << roster;
    EXPECT_EQ(shape.dropouts, roster / 5);
    EXPECT_GE(10 * shape.colluders, roster == 1 ? 0 : roster);
    EXPECT_TRUE(roster < 15 || 10 * roster <= 16 * shape.honest()) << roster;
    for (const Tolerance& extreme : {Tolerance{1, 0.5}, Tolerance{0, 0.5}, Tolerance{0.4, 0.4}}) {
      EXPECT_TRUE(shape_for(roster, extreme).withstands(extreme)) << roster;
    }
  }
  EXPECT_FALSE(shape_for(50, {0.05, 0.2}).withstands({}));
}

TEST(Shamir, TheThresholdOpensTheSecretAndOneFewerDoesNot) {
  // The first cell is x * x, and the second 42 - 30 x + 5 x * x.
  const std::vector<Elements> shares = shamir_share(PrimeField::narrow(), {0, 42}, {{1, 17}, {4, 2}}, 5);
  EXPECT_EQ(shares[4], (Elements{25, 17}));
  EXPECT_EQ(shamir_combine(PrimeField::narrow(), {{0, shares[0]}, {2, shares[2]}, {4, shares[4]}}),
            (Elements{0, 42}));
  EXPECT_NE(shamir_combine(PrimeField::narrow(), {{0, shares[0]}, {2, shares[2]}}), (Elements{0, 42}));
}

}  // namespace
}  // namespace greenveil::test
