#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "greenveil/datacentre/secure_centre.hpp"
#include "greenveil/vehicle/secure_party.hpp"

namespace greenveil {

/// Takes a message to the party with the given index, and brings back its reply, if both get through.
using Channel = std::function<std::optional<Bytes>(size_t party, const Bytes& message)>;

/// Drives a round to its end in one process. Parties are reached in the order of their indices.
[[nodiscard]] std::optional<Release> exchange_messages(SecureCentre& centre,
                                                       const std::vector<SecureParty>& parties,
                                                       const Channel& channel);

}  // namespace greenveil
