#include "greenveil/vehicle/survey_report.hpp"

namespace greenveil {

using namespace two_server;

CollectionTerms accept_collection(ByteView invitation, std::span<const PublicKey> helpers, Trust& trust) {
  CollectionTerms terms = CollectionTerms::open(invitation, trust);
  check_offer(terms.collection().offer, helpers, terms.collection().slot, trust);
  return terms;
}

Bytes survey_report(const CollectionTerms& terms, size_t bucket, Pseudonym& pseudonym, Random& random) {
  expect(terms.collection().slot == pseudonym.credential.slot, "an invitation for another time");
  expect(bucket <= terms.nothing(), "a cell that the window lacks");
  return encode(terms.report(terms.histogram().one_hot(bucket), pseudonym, random));
}

}  // namespace greenveil
