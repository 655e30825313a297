#include "greenveil/vehicle/private_report.hpp"

#include <algorithm>

#include "greenveil/privacy/constant_time.hpp"

namespace greenveil {

size_t private_bucket(const Query& query, const std::vector<double>& values, const Ledger& ledger) {
  const size_t nothing = query.cells.size();
  size_t bucket = nothing;
  for (size_t cell = std::min(nothing, values.size()); cell-- > 0;)
    bucket = choose(mask_if(values[cell] > 0), cell, bucket);

  const MicroEpsilon price = to_micro(query.epsilon);
  const uint64_t speaks =
      mask_if(bucket != nothing) & mask_if(ledger.visit.covers(price)) & mask_if(ledger.trip.covers(price));
  return choose(speaks & mask_if(ledger.try_spend(price & speaks)), bucket, nothing);
}

two_server::Terms accept_terms(ByteView invitation, std::span<const PublicKey> helpers, Trust& trust) {
  two_server::Terms terms = two_server::Terms::open(invitation, trust);
  check_offer(terms.invitation().offer, helpers, terms.invitation().round.slot, trust);
  return terms;
}

Bytes private_report(const two_server::Terms& terms, const std::vector<double>& values, const Ledger& ledger,
                     Pseudonym& pseudonym, Random& random) {
  const two_server::Invitation& invitation = terms.invitation();
  expect(invitation.round.slot == pseudonym.credential.slot, "an invitation for another time");
  for (const PublicKey& server : {invitation.leader_key, invitation.offer.key}) pseudonym.key.meet(server);
  const size_t bucket = private_bucket(invitation.query, values, ledger);
  return encode(terms.report(terms.histogram().one_hot(bucket), pseudonym, random));
}

}  // namespace greenveil
