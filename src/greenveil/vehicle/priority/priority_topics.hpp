#pragma once

#include "greenveil/privacy/topics.hpp"

// Public vehicles have topics of their own, which private vehicles can neither read nor write.

namespace greenveil::topics {

constexpr std::string_view kPriorityStatus = "priority-status";  ///< From the control centre.

/// From the authority, signed and retained.
constexpr std::string_view kRevokedPublicVehicles = "greenveil/revoked-public-vehicles";

/// To a control centre. The broker lets a client write only under the name in its own certificate.
[[nodiscard]] inline std::string of_priority_request(std::string_view junction, std::string_view sender) {
  return of(junction, "priority-request/").append(sender);
}

}  // namespace greenveil::topics
