#include "greenveil/vehicle/pseudonym_stock.hpp"

#include <algorithm>

namespace greenveil {
namespace {

constexpr uint32_t kBatch = 60;
constexpr uint32_t kLowStock = 20;
constexpr double kRetryS = 3;

}  // namespace

std::optional<Publication> PseudonymStock::request(double now_s, Random& random) {
  const uint32_t now = slot_at(now_s);
  pseudonyms_.erase(pseudonyms_.begin(), pseudonyms_.lower_bound(now - std::min(now, kClockLeewaySlots)));
  if (next_slot_ > now + kLowStock || std::abs(now_s - asked_s_) < kRetryS) return std::nullopt;
  asked_s_ = now_s;
  asked_ = Asked{BoxKey(draw_key_seed(random)), std::max(now, next_slot_)};
  EnrolRequest request{asked_->first_slot};
  while (request.keys.size() < kBatch)
    request.keys.push_back(asked_->keys.emplace_back(draw_key_seed(random)).public_key());
  return Publication{std::string(topics::kEnrolRequest),
                     seal_request(request, identity_, asked_->one_time, enrolment_)};
}

std::optional<std::string> PseudonymStock::awaited_topic() const {
  return asked_ ? std::optional(grant_topic(asked_->one_time.public_key())) : std::nullopt;
}

void PseudonymStock::accept(ByteView message) {
  expect(asked_.has_value(), "not asked for");
  const EnrolGrant grant = open_grant(message, asked_->one_time, enrolment_);
  expect(grant.first_slot >= asked_->first_slot &&
             grant.first_slot + grant.signatures.size() == asked_->first_slot + kBatch,
         "for other slots");
  next_slot_ = grant.first_slot;
  for (const Signature& signature : grant.signatures) {
    const BoxKey& key = asked_->keys[next_slot_ - asked_->first_slot];
    pseudonyms_.emplace(next_slot_, Pseudonym{key, {key.public_key(), next_slot_, signature}});
    ++next_slot_;
  }
  asked_.reset();
}

std::optional<Pseudonym> PseudonymStock::take(uint32_t slot) {
  auto entry = pseudonyms_.extract(slot);
  return entry ? std::optional(std::move(entry.mapped())) : std::nullopt;
}

}  // namespace greenveil
