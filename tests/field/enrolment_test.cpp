#include "support/unit_rig.hpp"

namespace greenveil::test {
namespace {

using Enrolment = UnitRig;

TEST_F(Enrolment, GivesEachSlotOnceAndOnlyToItsVehicles) {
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

TEST_F(Enrolment, LimitsEachVehicleByItsOwnNewRequestsAlone) {
  const SigningKey greedy(draw_key_seed(random));
  registry.add("greedy", greedy.public_key());
  const auto request = [&](const SigningKey& asker, uint32_t slot) {
    BoxKey one_time(draw_key_seed(random));
    return seal_request({slot, std::vector<PublicKey>(1)}, asker, one_time, enrolment.public_key());
  };
  const auto refusal = [&](const Bytes& message) {
    return error_of<BadMessage>([&] { return issuer.answer(message, now_s); });
  };
  for (uint32_t count = 0; count < 12; ++count)
    EXPECT_EQ(refusal(request(greedy, slot_at(now_s) + count)), count < 10 ? "no error" : "too frequent");
  const Bytes overheard = request(identity, slot_at(now_s) + 200);
  for (int count = 0; count < 30; ++count) EXPECT_EQ(refusal(overheard) == "no error", count == 0);
  EXPECT_EQ(refusal(request(identity, slot_at(now_s) + 201)), "no error");
  now_s += 10;
  EXPECT_EQ(refusal(request(greedy, slot_at(now_s) + 20)), "no error");
}

}  // namespace
}  // namespace greenveil::test
