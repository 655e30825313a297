#include "greenveil/rounds/paper_round.hpp"

#include <gtest/gtest.h>

#include <boost/math/distributions/laplace.hpp>

#include "greenveil/datacentre/paper_centre.hpp"
#include "greenveil/vehicle/paper_party.hpp"
#include "support/distributions.hpp"

namespace greenveil::test {
namespace {

TEST(PaperRound, WithoutNoiseTheSumIsExact) {
  Random noise(1, "noise");
  Random shares(1, "shares");
  const Release release = run_paper_round({{1, 2.5}, {0, 40}, {1, 0.25}}, {0, 0}, noise, shares).value();
  EXPECT_EQ(release.sums[0].value, 2);
  EXPECT_EQ(release.sums[1].value, 42.75);
}

TEST(PaperRound, TheSummedNoiseIsLaplace) {
  for (const size_t vehicles : {2, 50}) {
    Random noise(vehicles, "noise");
    Random shares(1, "shares");
    std::vector<double> errors;
    for (int round = 0; round < 40; ++round) {
      const Release release =
          run_paper_round(Answers(vehicles, std::vector(100, 1.0)), std::vector(100, 2.3), noise, shares)
              .value();
      for (const NoisySum& sum : release.sums) errors.push_back(sum.value - static_cast<double>(vehicles));
    }
    const auto statistic = [&](double scale) {
      return kolmogorov_statistic(errors,
                                  [&](double error) { return cdf(boost::math::laplace(0, scale), error); });
    };
    EXPECT_LT(statistic(2.3), kKolmogorovLimit);
    EXPECT_GT(statistic(1.7), kKolmogorovLimit);
  }
}

TEST(PaperRound, SharesAndSubmissionsAreUniformOverTheField) {
  Random random(1, "shares");
  PaperParty party(std::vector(2000, 7.0), 2);
  const Elements dealt = party.deal(random).front();
  party.receive(Elements(2000, 0));
  for (const Elements& elements :
       {dealt, party.submit(std::vector(2000, 0.0), std::vector(2000, 0.0), random)}) {
    EXPECT_LT(
        kolmogorov_statistic({elements.begin(), elements.end()}, [](double share) { return share / 0x1p61; }),
        kKolmogorovLimit);
  }
}

TEST(PaperRound, SkippingTheSharingChangesNothing) {
  const Answers answers = {{1, 2.5}, {0, 40}, {1, 0.25}};
  Random noise(1, "noise");
  Random same_noise(1, "noise");
  Random shares(1, "shares");
  for (int round = 0; round < 20; ++round) {
    EXPECT_EQ(run_paper_round(answers, {1, 8}, noise, shares)->sums[1].value,
              emulate_paper_round(answers, {1, 8}, same_noise).sums[1].value);
  }
}

TEST(PaperRound, NothingIsReleasedWithAVehicleMissing) {
  Random noise(1, "noise");
  PaperCentre centre({1}, 2, noise);
  centre.receive({5});
  EXPECT_FALSE(centre.release());
  EXPECT_THROW((void)PaperParty({1}, 2).submit({1}, {0.5}, noise), std::logic_error);
}

}  // namespace
}  // namespace greenveil::test
