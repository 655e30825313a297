#include "greenveil/privacy/notices.hpp"
#include "support/unit_rig.hpp"

namespace greenveil::test {
namespace {

using Unit = OnEitherMechanism;
INSTANTIATE_TEST_SUITE_P(On, Unit, kEitherMechanism, label_for);

TEST_P(Unit, AnswersOnceAVisitEvenAcrossARestart) {
  EXPECT_EQ(ask(), 1);
  EXPECT_EQ(ask(), 0);
  restart();
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(ended.release->vehicles, 1);
  drive_away_and_back();
  EXPECT_EQ(ask(), 1);
}

TEST_P(Unit, KeepsItsTripBudgetUntilALongBreak) {
  const VehiclePolicy policy{kNoiseless, kNoiseless};
  restart(policy);
  EXPECT_EQ(ask(), 1);
  drive_away_and_back();
  restart(policy);
  EXPECT_EQ(ask(), 0);
  now_s += kTripBreakS;
  restart(policy);
  EXPECT_EQ(ask(), 1);
}

TEST_P(Unit, StoresItsBudgetWhetherOrNotItSpendsAndSendsNoAnswerIfItCannot) {
  fix.turn = Turn::kLeft;
  const int before = writes;
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(writes, before + 1);
  disk_full = true;
  EXPECT_EQ(ask(), -1);
  EXPECT_EQ(unit->counts().answers_sent, 1);
}

TEST_P(Unit, NeverUsesAPseudonymTwice) {
  (void)ask();
  now_s -= 1;
  unit->receive(sent_down.front().topic, sent_down.front().payload, now_s);
  EXPECT_EQ(unit->counts().rounds_joined, 1);
  EXPECT_EQ(unit->counts().messages_refused, 1);
  now_s += 1;
  for (int round = 0; round < 5; ++round) (void)ask();
  std::set<PublicKey> keys;
  for (const Publication& message : sent_up) {
    if (message.topic == topics::kEnrolRequest) continue;
    if (two_server::type_of(message.payload)) {
      keys.insert(Reader(ByteView(message.payload).subspan(4)).get<PublicKey>());
    } else if (decode_envelope(message.payload).type == MessageType::kJoin) {
      keys.insert(Reader(decode_envelope(message.payload).body).get<Credential>().key);
    }
  }
  EXPECT_EQ(keys.size(), 6);
}

TEST_P(Unit, IgnoresGeometryThatTheAuthorityDidNotSign) {
  EXPECT_EQ(ask(), 1);
  // Were this believed, the visit would end and the budget start afresh.
  Site moved = reference_site();
  moved.centre.x_m = 5000;
  hear_geometry(sign_geometry(to_text(to_json(map_of(moved)), -1), centre));
  run_for(2 * kShortestVisitS);
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(ended.release->vehicles, 1);
  EXPECT_EQ(unit->counts().messages_refused, 1);
}

TEST_P(Unit, RefusesADamagedBudgetRatherThanStartAfresh) {
  for (const char* text :
       {"{", "[]", R"({"format_version": 1})", R"({"format_version": 2})", R"({"format_version": 3})"}) {
    stored = text;
    EXPECT_THROW(restart(), InputError) << text;
  }
}

TEST_P(Unit, RefusesReplayedGeometryEvenAfterARestart) {
  Site misplaced = reference_site();
  misplaced.centre.x_m = 5000;
  const Bytes old = geometry(misplaced);
  ++servers.edition;
  hear_geometry(geometry());
  EXPECT_EQ(ask(), 1);
  hear_geometry(old);
  run_for(2 * kShortestVisitS);
  hear_geometry(geometry());
  EXPECT_EQ(ask(), 0);
  restart({kNoiseless}, old);
  EXPECT_EQ(unit->counts().messages_refused, 1);
  hear_geometry(geometry());
  run_for(1);
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(ended.release->vehicles, 1);
}

TEST_P(Unit, KeepsItsSpentBudgetThroughAWildFix) {
  EXPECT_EQ(ask(), 1);
  run_for(2 * kShortestVisitS);
  unit->observe(queued_from_the_west(9000), now_s);
  run_for(1);
  EXPECT_EQ(ask(), 0);
}

TEST_P(Unit, ShowsNothingUntilItsHoldIsOverWhetherOrNotItCouldStoreItsBudget) {
  for (const bool full : {false, true}) {
    disk_full = full;
    open();
    // Under secure the roster comes 0.2 s after the invitation.
    run_for(GetParam() == Mechanism::kSecure ? 0.1 : 0);
    const auto visible = [&] {
      return std::tuple(unit->round_topics(), unit->round_epoch(), unit->counts().answers_sent);
    };
    const auto before = visible();
    std::vector<Publication> down;
    (void)host.advance(now_s += 0.1, down);
    for (const Publication& message : down) send_down(message);
    for (const double later_s : {0.0, 0.05, 0.095}) {
      EXPECT_THAT(unit->outgoing(now_s + later_s), testing::IsEmpty());
      EXPECT_EQ(visible(), before);
    }
    const Bytes sent = unit->outgoing(now_s + 0.1).at(0).payload;
    EXPECT_EQ(sent == encode_decline(), full);
    run_for(2);
  }
}

TEST_P(Unit, JoinsNoSecondRoundOnTheConnectionOfAnOpenOne) {
  open();
  run_for(0.1);
  const uint64_t epoch = unit->round_epoch();
  RoundHost other(centre, authority.public_key(), {}, Random(2, "host"));
  other.name_helpers(servers.helpers);
  std::vector<Publication> down;
  (void)other.advance(now_s - 10, down);
  if (!servers.helpers.empty()) other.hear_offer(encode(helper.offer(slot_at(now_s) + 10)), now_s);
  other.open("reference", encode(RoundOrder{slot_at(now_s) + 1, western_count(kNoiseless)}), now_s);
  (void)other.advance(now_s, down);
  unit->receive(down.at(0).topic, down.at(0).payload, now_s);
  EXPECT_EQ(unit->counts().rounds_joined, 1);
  run_for(0.8);
  ASSERT_NE(unit->round_epoch(), epoch);
  unit->receive(down.at(0).topic, down.at(0).payload, now_s);
  EXPECT_EQ(unit->counts().rounds_joined, 2) << "on a new connection the same invitation is good";
}

class SecureUnit : public UnitRig {
 protected:
  /// The query that read a vehicle's secret through an invented roster.
  static Query wide_and_cheap() {
    return {.cells = std::vector(512, western_count(1).cells[0]), .epsilon = 0.001, .sensitivity = 512};
  }
};

TEST_F(SecureUnit, AnswersOnlyACountForItsWholeBudgetUnlessItsOwnerSaysOtherwise) {
  Query two_cells = western_count(kNoiseless);
  two_cells.sensitivity = 2;
  for (const Query& query : {wide_and_cheap(), western_count(kNoiseless / 2), two_cells}) {
    EXPECT_EQ(ask(query), -1);
    EXPECT_THAT(ended.failure, HasSubstr("none could take part"));
  }
  EXPECT_EQ(unit->counts().rounds_joined, 0);
  EXPECT_THAT(unit->decline_cause(), HasSubstr("price of a whole visit"));
  restart({.visit_epsilon = kNoiseless, .any_secure_query = true});
  EXPECT_EQ(ask(western_count(kNoiseless / 2)), 1);
}

TEST_F(SecureUnit, CannotBeTalkedBackDownOnceItHasHeardOfAHelper) {
  const Bytes before_the_helper = geometry();
  name_the_helper();
  hear_geometry(geometry());
  run_for(1);
  EXPECT_EQ(ask(western_count(kNoiseless), Mechanism::kSecure), -1);
  restart({kNoiseless}, before_the_helper);
  // Not even a later edition with no helper does it.
  servers = {9, servers.centres};
  hear_geometry(geometry());
  run_for(1);
  EXPECT_EQ(ask(western_count(kNoiseless), Mechanism::kSecure), -1);
  EXPECT_THAT(unit->decline_cause(), HasSubstr("has named a helper"));
  restart({.visit_epsilon = kNoiseless, .secure_despite_helper = true});
  EXPECT_EQ(ask(western_count(kNoiseless), Mechanism::kSecure), 1);
}

TEST_F(SecureUnit, LearnsOfAHelperWithoutAnyNewGeometry) {
  name_the_helper();
  run_for(1);
  EXPECT_EQ(ask(), -1);
  unit->receive(topics::kServers, sign_geometry(to_text(to_json(servers), -1), authority), now_s);
  EXPECT_EQ(ask(), 1);
  EXPECT_EQ(ended.mechanism, Mechanism::kTwoServer);
}

TEST_F(SecureUnit, LetsGeometryWithNoEditionMoveAJunctionOnlyBetweenVisits) {
  servers.edition = 0;
  stored.clear();
  restart();
  Site moved = reference_site();
  moved.centre.x_m = 5000;
  EXPECT_EQ(ask(), 1);
  hear_geometry(geometry(moved));
  run_for(2 * kShortestVisitS);
  hear_geometry(geometry());
  run_for(1);
  EXPECT_EQ(ask(), 0);
  drive_away_and_back();
  hear_geometry(geometry(moved));
  run_for(1);
  EXPECT_THAT(unit->round_topics(), testing::IsEmpty());
}

TEST_F(SecureUnit, ChecksTheCredentialOfEveryPlaceThatItIsToldOf) {
  CentreKeys keys{centre, BoxKey(draw_key_seed(random))};
  for (const bool real : {false, true}) {
    const uint32_t slot = slot_at(now_s);
    SecureCentre round(keys, trust, {"reference", slot, slot}, western_count(kNoiseless), {});
    const std::string topic = topics::of("reference", topics::kRound);
    unit->receive(topic, round.invitation(), now_s);
    round.receive(unit->outgoing(now_s).at(0).payload);
    for (int vehicle = 0; vehicle < 20; ++vehicle) {
      Pseudonym other = enrol_locally(authority, slot, random);
      Budget budget;
      round.receive(
          SecureParty({other, trust, {budget, budget}, random}).receive(round.invitation()).value());
    }
    const Bytes roster = round.close_step().at(0).message;
    std::vector<Credential> others = round.other_credentials();
    if (!real) others.back().signature = {};
    unit->receive(topics::of("reference", topics::kCredentials), encode_credentials(others), now_s);
    unit->receive(topic, roster, now_s);
    run_for(2);
    EXPECT_EQ(unit->counts().answers_sent, real ? 1 : 0);
  }
}

}  // namespace
}  // namespace greenveil::test
