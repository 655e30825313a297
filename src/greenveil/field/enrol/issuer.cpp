#include "greenveil/field/enrol/issuer.hpp"

#include <algorithm>
#include <utility>

namespace greenveil {
namespace {

/// So a revoked vehicle is out within this many seconds.
constexpr uint32_t kFurthestAheadSlots = 600;

/// A vehicle asks about once in 40 s, and every 3 s while its grants are being lost.
constexpr uint32_t kRateWindowSlots = 10;
constexpr size_t kMostGrantsInAWindow = 10;

}  // namespace

void Issuer::charge(const PublicKey& identity, double now_s) {
  const uint32_t window = slot_at(now_s) / kRateWindowSlots;
  if (std::exchange(window_, window) != window) grants_.clear();
  expect(++grants_[identity] <= kMostGrantsInAWindow, "too frequent");
}

Publication Issuer::answer(ByteView message, double now_s) {
  // A copy, since a key remembers its peers and these are never seen again.
  BoxKey enrolment = enrolment_;
  const auto [one_time, identity, request] = open_request(message, enrolment);
  const std::optional<uint32_t> next_slot = registry_.next_slot(identity);
  expect(next_slot.has_value(), "an unknown or revoked vehicle");
  const auto end = static_cast<uint32_t>(request.first_slot + request.keys.size());
  expect(end <= slot_at(now_s) + kFurthestAheadSlots, "too far ahead");
  EnrolGrant grant{std::max({request.first_slot, *next_slot, slot_at(now_s) - kClockLeewaySlots})};
  // This also refuses a replay, which must get no second grant.
  expect(grant.first_slot < end, "its slots are taken or past");
  // Only now is the request known to be the vehicle's own and new, so nobody else can use up its turns.
  charge(identity, now_s);
  registry_.set_next_slot(identity, end);
  for (uint32_t slot = grant.first_slot; slot < end; ++slot)
    grant.signatures.push_back(
        issue_credential(signing_, request.keys[slot - request.first_slot], slot).signature);
  return {grant_topic(one_time), seal_grant(grant, enrolment, one_time)};
}

}  // namespace greenveil
