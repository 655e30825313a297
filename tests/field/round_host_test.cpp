#include "support/unit_rig.hpp"

namespace greenveil::test {
namespace {

using DataCentre = OnEitherMechanism;
INSTANTIATE_TEST_SUITE_P(On, DataCentre, kEitherMechanism, label_for);

TEST_P(DataCentre, TellsAnEmptyRoadFromItsOwnDeafness) {
  centre_is_deaf = true;
  EXPECT_EQ(ask(), -1);
  EXPECT_THAT(ended.failure, HasSubstr("nobody was heard"));
  centre_is_deaf = false;
  fix = queued_from_the_west(5000);
  run_for(1);
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(ended.release->vehicles, 0);
  EXPECT_EQ(ended.mechanism, GetParam());
}

TEST_P(DataCentre, FailsARoundThatTheVehiclesHaveNoPseudonymsFor) {
  authority_is_up = false;
  EXPECT_EQ(ask(), 1) << "a round with vehicles needs no echo";
  run_for(90);
  EXPECT_EQ(ask(), -1);
  authority_is_up = true;
  EXPECT_EQ(ask(), -1);
  EXPECT_THAT(ended.failure, HasSubstr("none could take part"));
  run_for(4);
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(ended.release->vehicles, 1);
}

TEST_P(DataCentre, OpensNoRoundThatAnEarlierRunMayHaveHeld) {
  RoundHost restarted(centre, authority.public_key(), {}, Random(2, "host"));
  std::vector<Publication> down;
  (void)restarted.advance(now_s, down);
  const auto open = [&](uint32_t round, double at_s) {
    return error_of<BadMessage>([&] {
      restarted.open("a", encode(RoundOrder{round, western_count(1)}), at_s);
    });
  };
  EXPECT_THAT(open(slot_at(now_s) + 2, now_s), HasSubstr("before this service started"));
  EXPECT_THAT(open(slot_at(now_s) + 9, now_s), HasSubstr("another time"));
  EXPECT_EQ(open(slot_at(now_s) + 3, now_s + 3), "no error");
}

class TwoServerCentre : public UnitRig {
 protected:
  TwoServerCentre() : UnitRig(Mechanism::kTwoServer) {}
};

TEST_F(TwoServerCentre, RepeatsItsRequestOnceAndThenAsksNobodyToSpendOnASilentHelper) {
  helper_is_up = false;
  fix.turn = Turn::kLeft;
  EXPECT_EQ(ask(), -1);
  EXPECT_THAT(ended.failure, HasSubstr("did not answer"));
  ASSERT_EQ(sent_down.size(), 3);
  EXPECT_EQ(sent_down[1].payload, sent_down[2].payload);
  fix.turn = Turn::kThrough;
  EXPECT_EQ(ask(), -1);
  EXPECT_EQ(sent_down.size(), 3);
  helper_is_up = true;
  run_for(1);
  EXPECT_EQ(ask(), 1);
}

TEST_F(TwoServerCentre, NeverFallsBackToSecureByItself) {
  Query wide = western_count(1);
  wide.sensitivity = 2;
  EXPECT_THAT(error_of<BadMessage>([&] { open(wide); }), HasSubstr("use the mechanism secure"));
  host.name_helpers({});
  EXPECT_THAT(error_of<BadMessage>([&] { open(western_count(1), Mechanism::kTwoServer); }),
              HasSubstr("names no helper"));
}

TEST_F(TwoServerCentre, CompletesARoundThroughAFloodOfGarbage) {
  open();
  for (int count = 0; count < 2000; ++count) send_up({"", Bytes(count, 'G')});
  run_for(1);
  EXPECT_EQ(ended.release.value().sums[0].value, 1);
  EXPECT_EQ(ended.rejected, 2000);
}

TEST_F(TwoServerCentre, StillHearsAVehicleThatComesAfterTooManyForgeries) {
  open();
  run_for(0.1);
  const two_server::Terms terms = two_server::Terms::open(sent_down.back().payload, trust);
  Pseudonym forger = enrol_locally(identity, terms.invitation().round.slot, random);
  const Bytes forgery = encode(terms.report(terms.histogram().one_hot(0), forger, random));
  for (int count = 0; count < 700; ++count) send_up({"", forgery});
  run_for(1);
  EXPECT_EQ(ended.release.value().sums[0].value, 1);
  EXPECT_EQ(ended.rejected, 700);
}

}  // namespace
}  // namespace greenveil::test
