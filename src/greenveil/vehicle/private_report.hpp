#pragma once

#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/two_server/terms.hpp"

// A vehicle's side of a two-server round. The work and the bytes are the same whatever it has to say.

namespace greenveil {

/// The first cell whose value is above zero, if the ledger pays for it. Otherwise the bucket after the last
/// cell, *nothing*, which is free.
[[nodiscard]] size_t private_bucket(const Query& query, const std::vector<double>& values,
                                    const Ledger& ledger);

/// Throws BadMessage unless a data centre signed the invitation, and one of `helpers` the key in it.
[[nodiscard]] two_server::Terms accept_terms(ByteView invitation, std::span<const PublicKey> helpers,
                                             Trust& trust);

/// The vehicle's one message. Throws BadMessage, with nothing spent, if the round cannot be answered.
[[nodiscard]] Bytes private_report(const two_server::Terms& terms, const std::vector<double>& values,
                                   const Ledger& ledger, Pseudonym& pseudonym, Random& random);

}  // namespace greenveil
