#include "greenveil/rounds/secure_rounds.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "support/secure_round.hpp"

namespace greenveil::test {
namespace {

struct SecureCrowd {
  std::vector<Participant> of(size_t vehicles, const std::vector<double>& values) {
    return std::vector<Participant>(vehicles, {values, {visit, trip}, noise, std::nullopt});
  }

  SecureRounds rounds{{}, Random(1, "keys")};
  Random noise{1, "noise"};
  Budget visit;
  Budget trip;
};

std::vector<double> released_values(const std::optional<Release>& release) {
  std::vector<double> values;
  for (const NoisySum& sum : release.value_or(Release{}).sums) values.push_back(sum.value);
  return values;
}

TEST(SecureRounds, WorkForEveryGroupSizeAndDecodeNegativeSums) {
  SecureCrowd real;
  SecureCrowd emulated;
  const Query query = counts_query(12, 0.1);
  for (const size_t vehicles : {1, 2, 3, 4, 5, 6, 7, 8, 15, 16, 31, 64}) {
    const std::vector<double> sums = released_values(real.rounds.run(query, real.of(vehicles, {1})));
    EXPECT_EQ(sums, released_values(emulated.rounds.emulate(query, emulated.of(vehicles, {1}))));
    EXPECT_LT(std::ranges::min(sums), 0);
  }
  EXPECT_FALSE(real.rounds.run(query, {}));
}

TEST(SecureRounds, WorkForEveryVectorLength) {
  SecureCrowd crowd;
  for (size_t cells = 1; cells <= 128; ++cells) {
    std::vector<double> values(cells, 0);
    values.back() = 1;
    const auto release = crowd.rounds.run(counts_query(cells, kNoiseless), crowd.of(3, values));
    values.back() = 3;
    EXPECT_EQ(released_values(release), values);
  }
}

TEST(SecureRounds, FiveHundredLargestInputsDoNotOverflow) {
  SecureCrowd real;
  SecureCrowd emulated;
  const Query query = counts_query(2, 1, kMaxSensitivity);
  const std::vector<double> sums = released_values(real.rounds.run(query, real.of(500, {1e15, 0})));
  EXPECT_EQ(sums, released_values(emulated.rounds.emulate(query, emulated.of(500, {1e15, 0}))));
  EXPECT_NEAR(sums.at(0) / kMaxSensitivity, 500, 20);
  EXPECT_EQ(field_for(counts_query(1, 1, 3'500'000), shape_for(300, {})).element_bytes(), 8);
}

TEST(SecureRounds, EmulationMatchesUnderLoss) {
  SecureCrowd real;
  SecureCrowd emulated;
  Random loss(1, "loss");
  int aborted = 0;
  for (int round = 0; round < 300; ++round) {
    std::vector<Participant> first = real.of(1 + round % 23, {1, 0});
    std::vector<Participant> second = emulated.of(first.size(), {1, 0});
    for (size_t index = 0; index < first.size(); ++index)
      first[index].cut_off_at = second[index].cut_off_at = draw_cut_off(0.3, loss);
    const auto release = real.rounds.run(counts_query(2, 1), first);
    ASSERT_EQ(released_values(release), released_values(emulated.rounds.emulate(counts_query(2, 1), second)))
        << round;
    ASSERT_EQ(real.visit.spent(), emulated.visit.spent());
    aborted += static_cast<int>(!release);
  }
  EXPECT_GT(aborted, 30);
  EXPECT_LT(aborted, 270);
}

TEST(SecureRounds, FiveOfFiftyDroppingNeverAbortsARound) {
  SecureCrowd crowd;
  Random loss(1, "loss");
  for (int round = 0; round < 500; ++round) {
    std::vector<Participant> participants = crowd.of(50, {1});
    size_t in_sum = 45;
    for (size_t index = 0; index < 5; ++index) {
      participants[index].cut_off_at = draw_cut_off(1, loss);
      in_sum += static_cast<size_t>(participants[index].cut_off_at > MessageType::kShares);
    }
    const Query query = counts_query(1, kNoiseless);
    const auto release =
        round < 20 ? crowd.rounds.run(query, participants) : crowd.rounds.emulate(query, participants);
    ASSERT_EQ(released_values(release), std::vector{static_cast<double>(in_sum)});
  }
}

TEST(SecureRounds, TheLeastSizeCountsThoseWhoFinished) {
  SecureCrowd crowd;
  for (const size_t dropping : {4, 5}) {
    std::vector<Participant> participants = crowd.of(20, {1});
    for (size_t index = 0; index < dropping; ++index) participants[index].cut_off_at = MessageType::kShares;
    EXPECT_EQ(crowd.rounds.run(counts_query(1, 1), participants).has_value(), dropping == 4);
  }
}

TEST(SecureRounds, MessageSizesDoNotDependOnTheAnswer) {
  const auto sizes_with = [](const std::vector<double>& values) {
    SecureCrowd crowd;
    std::vector<size_t> sizes;
    EXPECT_TRUE(crowd.rounds.run(counts_query(2, 1, 900), crowd.of(9, values),
                                 [&](size_t, const Bytes& message) { sizes.push_back(message.size()); }));
    return sizes;
  };
  EXPECT_EQ(sizes_with({0, 0}), sizes_with({300, 600}));
}

}  // namespace
}  // namespace greenveil::test
