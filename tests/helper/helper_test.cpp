#include "support/errors.hpp"
#include "support/two_server_round.hpp"

namespace greenveil::test {
namespace {

using namespace two_server;

/// The test plays a hostile leader, which holds two vehicles' reports.
class HelperUnderAttack : public TwoServers, public testing::Test {
 protected:
  HelperUnderAttack() {
    for (const std::vector<int64_t>& buckets : {std::vector<int64_t>{1, 0, 0}, {0, 0, 1}})
      leader.receive(report(leader, buckets));
    request = leader.close().value();
    reports = decode_forwarded(reopen(decode_request(request).sealed_reports), terms.histogram());
  }

  Bytes reopen(ByteView sealed) {
    BoxKey key(run_key);
    return terms.open_from_peer(kHelper, key, sealed);
  }

  Bytes request_for(const Terms& told, const std::vector<Forwarded>& chosen) {
    return encode(Request{told.message(), told.seal_for_peer(kLeader, keys.box, encode(chosen))});
  }

  std::string refusal(Helper& asked, const Bytes& message, uint64_t last_round = UINT64_MAX) {
    return error_of<BadMessage>([&] { return asked.accept(message, random, last_round); });
  }

  const Helper::Answer& answer_to(const Bytes& message) {
    return *first.answer(first.accept(message, random));
  }

  KeySeed run_key = draw_key_seed(random);
  Helper first{helpers_identity, run_key, trust};
  Leader leader{keys, trust, {"junction", 5, 7}, counts_query(2, 0.1), first.offer(7)};
  Terms terms = Terms::open(leader.invitation(), trust);
  Bytes request;
  std::vector<Forwarded> reports;
};

TEST_F(HelperUnderAttack, GivesARetryTheSameBytesAndRefusesAnyOtherRequestForTheRound) {
  const Bytes answer = answer_to(request).message;
  EXPECT_EQ(answer_to(request).message, answer);
  EXPECT_THAT(refusal(first, request_for(terms, {reports[0]})), HasSubstr("second sum"));
  EXPECT_EQ(answer_to(request).message, answer);
}

TEST_F(HelperUnderAttack, RefusesARoundOnceALaterOneHasComeOrItIsClosed) {
  EXPECT_THAT(refusal(first, request, 4), HasSubstr("another time"));
  (void)answer_to(request);
  two_server::Invitation later = terms.invitation();
  ++later.round.number;
  EXPECT_EQ(answer_to(request_for(Terms(later, keys.signing), reports)).accepted, 0);
  EXPECT_THAT(refusal(first, request), HasSubstr("second sum"));
  first.close_before(7);
  first.close_before(0);
  EXPECT_EQ(first.answer("junction"), nullptr);
  EXPECT_THAT(refusal(first, request), HasSubstr("another time"));
}

TEST_F(HelperUnderAttack, AnotherRunOrInstanceWithTheSameKeyFolderCannotOpenTheReports) {
  Helper second(helpers_identity, draw_key_seed(random), trust);
  EXPECT_TRUE(first.is_addressed_by(request));
  EXPECT_FALSE(second.is_addressed_by(request));
  EXPECT_THAT(refusal(second, request), HasSubstr("another run"));
  two_server::Invitation redirected = terms.invitation();
  redirected.offer = second.offer(7);
  EXPECT_EQ(
      second.answer(second.accept(request_for(Terms(redirected, keys.signing), reports), random))->accepted,
      0);
}

TEST_F(HelperUnderAttack, AcceptsNoReportUnderAnotherPriceJunctionOrLeaderKey) {
  const auto accepted_if = [&](const std::function<void(two_server::Invitation&)>& change) {
    two_server::Invitation told = terms.invitation();
    change(told);
    Helper fresh(helpers_identity, run_key, trust);
    return fresh.answer(fresh.accept(request_for(Terms(told, keys.signing), reports), random))->accepted;
  };
  EXPECT_EQ(accepted_if([](auto&) {}), 2);
  EXPECT_EQ(accepted_if([](auto& told) { told.query.epsilon = kNoiseless; }), 0);
  EXPECT_EQ(accepted_if([](auto& told) { told.round.junction = "other"; }), 0);
  // This key and the helper's make the verification key.
  keys.box = BoxKey(draw_key_seed(random));
  EXPECT_EQ(accepted_if([&](auto& told) { told.leader_key = keys.box.public_key(); }), 0);
}

TEST_F(HelperUnderAttack, CountsCopiesOnceAndGivesNoShareOfTheLastBucket) {
  const Helper::Answer& answer = answer_to(request_for(terms, {reports[0], reports[0], reports[0]}));
  EXPECT_EQ(answer.accepted, 1);
  EXPECT_EQ(answer.rejected, 2);
  const Bytes body = terms.open_from_peer(kLeader, keys.box, decode_answer(answer.message));
  EXPECT_EQ(decode_verdicts(body, 3, 2).noisy_share.size(), 2);
}

TEST_F(HelperUnderAttack, AnswersOnlyADataCentreThatItsAuthorityNames) {
  EXPECT_THAT(refusal(first, request_for(Terms(terms.invitation(), authority), reports)),
              HasSubstr("wrongly signed"));
  Bytes changed = request;
  changed.back() ^= 1;
  EXPECT_THAT(refusal(first, changed), HasSubstr("not authentic"));
  EXPECT_EQ(answer_to(request).accepted, 2) << "a forgery must not use up the round";
}

}  // namespace
}  // namespace greenveil::test
