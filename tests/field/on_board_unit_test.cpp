#include "greenveil/vehicle/on_board_unit.hpp"

#include "greenveil/base/files.hpp"
#include "greenveil/field/datacentre/round_host.hpp"
#include "greenveil/field/enrol/issuer.hpp"
#include "support/errors.hpp"
#include "support/secure_round.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

/// One vehicle, the authority and the data centre, with no broker between them.
class Unit : public testing::Test {
 protected:
  Unit() {
    registry.add("car", identity.public_key());
    restart();
  }

  void restart(const VehiclePolicy& policy = {kNoiseless}) {
    const auto store = [this](const std::string& text) {
      if (disk_full) throw std::runtime_error("full");
      stored = text;
      ++writes;
    };
    unit.emplace(OnBoardUnit::Setup{identity,
                                    {authority.public_key(), enrolment.public_key(), centre.public_key()},
                                    policy,
                                    stored,
                                    store});
    unit->receive(topics::of("reference", topics::kGeometry),
                  sign_geometry(to_text(to_json(map_of(reference_site())), -1), authority), now_s);
    while (unit->pseudonyms() == 0) run_for(1);
    run_for(90);
  }

  void run_for(int seconds) {
    for (int tick = 0; tick < 10 * seconds; ++tick) {
      unit->observe(fix, now_s += 0.1);
      std::vector<Publication> down;
      for (EndedRound& round : host.advance(now_s, down)) release = round.release;
      for (const Publication& message : down) unit->receive(message.topic, message.payload, now_s);
      sent_down.insert(sent_down.end(), down.begin(), down.end());
      for (const Publication& message : unit->outgoing(now_s)) deliver(message);
    }
  }

  void deliver(const Publication& message) {
    sent_up.push_back(message);
    if (message.topic != topics::kEnrolRequest) return host.receive("reference", message.payload);
    try {
      const Publication grant = issuer.answer(message.payload, now_s);
      unit->receive(grant.topic, grant.payload, now_s);
    } catch (const BadMessage&) {
      return;
    }
  }

  /// The released count, or -1.
  double ask() {
    host.open("reference", encode(RoundOrder{slot_at(now_s), western_count(kNoiseless)}), now_s);
    run_for(2);
    return release ? release->sums[0].value : -1;
  }

  void drive_away_and_back() {
    fix.point.x_m -= 700;
    run_for(1);
    fix.point.x_m += 700;
    run_for(1);
  }

  ScratchDirectory scratch;
  Random random{1, "test"};
  SigningKey identity{draw_key_seed(random)};
  SigningKey authority{draw_key_seed(random)};
  SigningKey centre{draw_key_seed(random)};
  BoxKey enrolment{draw_key_seed(random)};
  Registry registry{scratch.path() / "registry.db"};
  Issuer issuer{authority, enrolment, registry};
  RoundHost host{centre, authority.public_key(), {}, Random(1, "host")};
  std::optional<OnBoardUnit> unit;
  double now_s = 1'000'000.05;
  Fix fix = queued_from_the_west(20);
  std::string stored;
  int writes = 0;
  bool disk_full = false;
  std::optional<Release> release;
  std::vector<Publication> sent_up;
  std::vector<Publication> sent_down;
};

TEST_F(Unit, AnswersOnceAVisitEvenAcrossARestart) {
  EXPECT_EQ(ask(), 1);
  EXPECT_EQ(ask(), 0);
  restart();
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(release->vehicles, 1);
  drive_away_and_back();
  EXPECT_EQ(ask(), 1);
}

TEST_F(Unit, KeepsItsTripBudgetUntilALongBreak) {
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

TEST_F(Unit, StoresItsBudgetWhetherOrNotItSpendsAndSendsNoAnswerIfItCannot) {
  fix.turn = Turn::kLeft;
  const int before = writes;
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(writes, before + 1);
  disk_full = true;
  EXPECT_EQ(ask(), -1);
  EXPECT_EQ(unit->counts().answers_sent, 1);
}

TEST_F(Unit, NeverUsesAPseudonymTwice) {
  (void)ask();
  now_s -= 1;
  unit->receive(sent_down.front().topic, sent_down.front().payload, now_s);
  EXPECT_EQ(unit->counts().rounds_joined, 1);
  EXPECT_EQ(unit->counts().messages_refused, 1);
  now_s += 1;
  for (int round = 0; round < 5; ++round) (void)ask();
  std::set<PublicKey> keys;
  for (const Publication& message : sent_up) {
    if (message.topic == topics::kEnrolRequest || decode_envelope(message.payload).type != MessageType::kJoin)
      continue;
    keys.insert(Reader(decode_envelope(message.payload).body).get<Credential>().key);
  }
  EXPECT_EQ(keys.size(), 6);
}

TEST_F(Unit, IgnoresGeometryThatTheAuthorityDidNotSign) {
  EXPECT_EQ(ask(), 1);
  // Were this believed, the visit would end and the budget start afresh.
  Site moved = reference_site();
  moved.centre.x_m = 5000;
  unit->receive(topics::of("reference", topics::kGeometry),
                sign_geometry(to_text(to_json(map_of(moved)), -1), centre), now_s);
  EXPECT_EQ(ask(), 0);
  EXPECT_EQ(release->vehicles, 1);
  EXPECT_EQ(unit->counts().messages_refused, 1);
}

TEST_F(Unit, TheAuthorityGivesEachSlotOnceAndOnlyToItsVehicles) {
  const auto grant_for = [&](uint32_t first_slot, const SigningKey& asker) {
    BoxKey one_time(draw_key_seed(random));
    const Bytes request =
        seal_request({first_slot, std::vector<PublicKey>(10)}, asker, one_time, enrolment.public_key());
    return open_grant(issuer.answer(request, now_s).payload, one_time, enrolment.public_key());
  };
  const auto refusal = [&](uint32_t first_slot, const SigningKey& asker) {
    return error_of<BadMessage>([&] { return grant_for(first_slot, asker); });
  };
  const uint32_t next = registry.next_slot(identity.public_key()).value();
  EXPECT_THAT(refusal(next - 10, identity), HasSubstr("taken"));
  const EnrolGrant grant = grant_for(next - 6, identity);
  EXPECT_EQ(grant.first_slot, next);
  EXPECT_EQ(grant.signatures.size(), 4);
  EXPECT_THROW((void)issuer.answer(sent_up.back().payload, now_s), BadMessage);
  EXPECT_THAT(refusal(next + 1000, identity), HasSubstr("too far ahead"));
  EXPECT_THAT(refusal(next + 4, centre), HasSubstr("unknown"));
  registry.revoke("car");
  EXPECT_THAT(refusal(next + 4, identity), HasSubstr("revoked"));
}

TEST_F(Unit, RefusesADamagedBudgetRatherThanStartAfresh) {
  for (const char* text : {"{", "[]", R"({"format_version": 1})", R"({"format_version": 2})"}) {
    stored = text;
    EXPECT_THROW(restart(), InputError) << text;
  }
}

TEST_F(Unit, TheCentreOpensNoRoundThatAnEarlierRunMayHaveHeld) {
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

}  // namespace
}  // namespace greenveil::test
