#pragma once

#include "greenveil/privacy/two_server/survey_messages.hpp"

// A vehicle's side of a collection round. The work and the bytes are the same whatever it has to say.

namespace greenveil {

/// Throws BadMessage unless a data centre signed the invitation, and one of `helpers` the key in it.
[[nodiscard]] two_server::CollectionTerms accept_collection(ByteView invitation,
                                                            std::span<const PublicKey> helpers, Trust& trust);

/// The vehicle's one message, for a bucket that it has paid for. Throws BadMessage if it cannot be made.
[[nodiscard]] Bytes survey_report(const two_server::CollectionTerms& terms, size_t bucket,
                                  Pseudonym& pseudonym, Random& random);

}  // namespace greenveil
