#include "greenveil/field/datacentre/helper_offers.hpp"

#include <algorithm>

#include "greenveil/privacy/secure/enrolment.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostRuns = 256;

}  // namespace

void HelperOffers::hear(ByteView message, std::span<const PublicKey> helpers, Trust& trust, double now_s) {
  const two_server::Offer offer = two_server::decode_offer(message);
  check_offer(offer, helpers, slot_at(now_s), trust);
  expect(runs_.size() < kMostRuns || runs_.contains(offer.key), "too many helpers");
  runs_[offer.key] = {offer, now_s};
}

void HelperOffers::expire(double now_s) {
  std::erase_if(runs_,
                [&](const auto& run) { return std::abs(now_s - run.second.heard_s) > kHelperSilentAfterS; });
}

std::optional<two_server::Offer> HelperOffers::for_junction(const std::string& junction) const {
  // Rendezvous hashing.
  const auto best = std::ranges::max_element(
      runs_, {}, [&](const auto& run) { return unit_hash(Reader(run.first).get<uint64_t>(), junction); });
  return best == runs_.end() ? std::nullopt : std::optional(best->second.offer);
}

}  // namespace greenveil
