#pragma once

#include <optional>

#include "greenveil/privacy/secure/credential.hpp"
#include "greenveil/privacy/topics.hpp"

namespace greenveil {

/// The authority listens to rounds as a vehicle does, and echoes each invitation that a vehicle would
/// believe. A data centre that hears the echo and nobody else knows that the road is empty, and not that it
/// is deaf.
///
/// None if the message is not an invitation. Throws BadMessage if it is not a true and current one.
[[nodiscard]] std::optional<Publication> echo_of(const Publication& message, const SigningKey& authority,
                                                 Trust& trust, double now_s);

}  // namespace greenveil
