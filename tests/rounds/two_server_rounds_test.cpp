#include "greenveil/rounds/two_server_rounds.hpp"

#include <gmock/gmock.h>

#include <cmath>

#include "greenveil/privacy/two_server/one_hot.hpp"
#include "support/errors.hpp"
#include "support/two_server_round.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

TwoServerRounds new_rounds() { return {{1, "keys"}, {1, "leader"}, {1, "helper"}}; }

class Crowd {
 public:
  /// Vehicle n is in cell n, counting round, or past the last cell in none.
  std::vector<Participant> of(size_t vehicles, size_t cells, double epsilon, double loss = 0) {
    visits.assign(vehicles, Budget(epsilon));
    std::vector<Participant> participants;
    for (size_t vehicle = 0; vehicle < vehicles; ++vehicle) {
      std::vector<double> values(cells + 1);
      values[vehicle % values.size()] = 1;
      values.pop_back();
      participants.push_back({values, {visits[vehicle], trip}, random_, draw_cut_off(loss, random_)});
    }
    return participants;
  }

  std::vector<Budget> visits;
  Budget trip;

 private:
  Random random_{1, "crowd"};
};

TEST(TwoServerRounds, VarianceIsTwiceATrustedCuratorsAtAnyHeadCount) {
  constexpr size_t kCells = 400;
  constexpr int kRounds = 50;
  const Query query = counts_query(kCells, 1);
  const double curators = 2 * std::exp(-1) / std::pow(1 - std::exp(-1), 2);
  TwoServerRounds rounds = new_rounds();
  for (const size_t vehicles : {1, 5, 300}) {
    double squares = 0;
    for (int round = 0; round < kRounds; ++round) {
      Crowd crowd;
      const std::vector<Participant> participants = crowd.of(vehicles, kCells, 1);
      const Release release =
          round == 0 ? rounds.run(query, participants) : rounds.emulate(query, participants);
      for (size_t cell = 0; cell < kCells; ++cell)
        squares += std::pow(release.sums[cell].value - (cell < vehicles), 2);
      EXPECT_NEAR(release.sums[0].noise.variance(), 2 * curators, 1e-9);
    }
    // The standard error is 0.027.
    EXPECT_NEAR(squares / kCells / kRounds / curators, 2, 0.08) << vehicles;
  }
}

TEST(TwoServerRounds, GiveTheSurvivorsSumHoweverManyAreLost) {
  TwoServerRounds rounds = new_rounds();
  for (const double loss : {0.0, 0.3, 0.9, 1.0}) {
    Crowd crowd;
    const std::vector<Participant> participants = crowd.of(30, 2, kNoiseless, loss);
    std::vector<double> expected(2);
    size_t survivors = 0;
    for (const Participant& participant : participants) {
      if (participant.cut_off_at) continue;
      std::ranges::transform(expected, participant.values, expected.begin(), std::plus());
      ++survivors;
    }
    const Release release = rounds.run(counts_query(2, kNoiseless), participants);
    EXPECT_EQ(values_of(release), expected) << loss;
    EXPECT_EQ(release.vehicles, survivors);
  }
}

TEST(TwoServerRounds, EmulationGivesTheSameReleasesAndCharges) {
  TwoServerRounds real = new_rounds();
  TwoServerRounds emulated = new_rounds();
  Crowd first;
  Crowd second;
  for (size_t round = 0; round < 40; ++round) {
    const Query query = counts_query(1 + round % 4, 0.5);
    const auto participants = [&](Crowd& crowd) { return crowd.of(round % 7, query.cells.size(), 0.5, 0.4); };
    const Release release = real.run(query, participants(first));
    const Release twin = emulated.emulate(query, participants(second));
    ASSERT_EQ(values_of(release), values_of(twin));
    ASSERT_EQ(release.vehicles, twin.vehicles);
  }
  EXPECT_GT(first.trip.spent(), 0);
  EXPECT_EQ(first.trip.spent(), second.trip.spent());
}

TEST(TwoServerRounds, RefuseAQueryThatIsNotOneHotAndNameSecure) {
  const Cell near{.links = {1, 2}, .to_s = 5};
  const auto refusal = [](const Query& query) {
    return error_of([&] { return new_rounds().run(query, {}); });
  };
  for (const Query& query :
       {counts_query(2, 1, 2), Query{{{Measure::kQueuePosition}}, 1}, Query{{{.unit = 0.5}}, 1},
        Query{{near, {.links = {3, 2}, .motion = Motion::kQueued, .from_s = 4}}, 1}})
    EXPECT_THAT(refusal(query), HasSubstr("use the mechanism secure"));
  EXPECT_EQ(refusal({{near, {.links = {1, 2}, .from_s = 5}, {.links = {3, 3}}}, 1}), "no error");
}

class LyingVehicles : public TwoServers, public testing::Test {
 protected:
  LyingVehicles() {
    for (const std::vector<int64_t>& honest : {std::vector<int64_t>{1, 0, 0}, {1, 0, 0}, {0, 0, 1}})
      leader.receive(report(leader, honest));
  }

  void expect_the_honest_sum_and_rejections(size_t rejections) {
    const Release release = finish(leader).value();
    EXPECT_THAT(values_of(release), ElementsAre(2, 0));
    EXPECT_EQ(release.vehicles, 3);
    EXPECT_EQ(leader.rejected(), rejections);
  }

  Leader leader = lead(counts_query(2, kNoiseless));
};

TEST_F(LyingVehicles, WithAThousandTwoOnesOrGarbageAreRejectedAndCounted) {
  for (const std::vector<int64_t>& lie :
       {std::vector<int64_t>{1000, 0, 0}, {1000, 0, -999}, {1, 1, 0}, {1, 1, -1}})
    EXPECT_EQ(leader.receive(report(leader, lie)), Leader::Receipt::kAccepted) << "no server can tell alone";
  Bytes garbage = report(leader, {0, 1, 0});
  random.fill(std::span(garbage).subspan(4));
  for (const Bytes& message : {garbage, Bytes(), Bytes(5000, 'G')})
    EXPECT_NE(leader.receive(message), Leader::Receipt::kAccepted);
  expect_the_honest_sum_and_rejections(7);
}

TEST_F(LyingVehicles, CannotChangeAByteOfAReport) {
  const size_t size = report(leader, {0, 1, 0}).size();
  size_t changed = 0;
  for (size_t place = 0; place < size; place += 7, ++changed) {
    Bytes message = report(leader, {0, 1, 0});
    message[place] ^= 1;
    leader.receive(message);
  }
  expect_the_honest_sum_and_rejections(changed);
}

TEST_F(LyingVehicles, CountOnceForEachCredentialAndOnlyInTheRoundTheyWereShown) {
  const two_server::Terms terms = two_server::Terms::open(leader.invitation(), trust);
  Pseudonym twice = vehicle();
  const auto from = [&](Pseudonym& pseudonym) {
    return encode(terms.report(terms.histogram().one_hot(1), pseudonym, random));
  };
  leader.receive(encode(terms.report({prio3::Field::of(2), {}, {}}, twice, random)));
  EXPECT_EQ(leader.receive(from(twice)), Leader::Receipt::kDropped);
  Pseudonym unsigned_one = enrol_locally(helpers_identity, 7, random);
  EXPECT_EQ(leader.receive(from(unsigned_one)), Leader::Receipt::kForged);
  Pseudonym lapsed = enrol_locally(authority, 6, random);
  EXPECT_EQ(leader.receive(from(lapsed)), Leader::Receipt::kDropped);
  EXPECT_EQ(leader.receive(report(lead(counts_query(2, 1)), {0, 1, 0})), Leader::Receipt::kForged);
  expect_the_honest_sum_and_rejections(5);
}

TEST_F(LyingVehicles, CannotPassOffACopyUnderAnotherSpellingOfItsKey) {
  const two_server::Terms terms = two_server::Terms::open(leader.invitation(), trust);
  const Bytes original = report(leader, {0, 1, 0});
  two_server::Report copy = two_server::decode_report(original, terms.histogram());
  // X25519 ignores the top bit, so this key opens the same boxes.
  copy.head.sender.back() ^= 0x80;
  copy.signature = issue_credential(authority, copy.head.sender, copy.slot).signature;
  EXPECT_EQ(leader.receive(encode(copy)), Leader::Receipt::kForged);
  expect_the_honest_sum_and_rejections(1);
}

TEST_F(LyingVehicles, AndAHelpersForgedAnswerLeaveTheRoundOpen) {
  leader.draw_noise(random);
  const Bytes answer = ask_helper(leader.close().value());
  Bytes forged = answer;
  forged.back() ^= 1;
  EXPECT_THROW(leader.finish(forged), BadMessage);
  EXPECT_EQ(leader.receive(report(leader, {0, 1, 0})), Leader::Receipt::kDropped);
  leader.finish(answer);
  EXPECT_THAT(values_of(leader.take_release().value()), ElementsAre(2, 0));
  EXPECT_THROW(leader.finish(answer), BadMessage) << "a second release would have the same noise";
}

TEST(Leader, TakesNoMoreReportsThanItsRequestCanCarry) {
  TwoServers servers;
  Leader leader(servers.keys, servers.trust, {"junction", 1, 7}, counts_query(1, kNoiseless),
                servers.helper.offer(7), 2000);
  for (int vehicle = 0; vehicle < 10; ++vehicle) leader.receive(servers.report(leader, {1, 0}));
  EXPECT_THAT(leader.close().value().size(), testing::AllOf(testing::Le(2000), testing::Gt(1600)));
  EXPECT_EQ(servers.finish(leader).value().sums[0].value, 10 - leader.rejected());
}

}  // namespace
}  // namespace greenveil::test
