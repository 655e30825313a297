#pragma once

#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil {

/// Each way in which the cabinet's programming differs from the site's, in words. Throws SnmpFailure.
[[nodiscard]] std::vector<std::string> differences_between(SnmpReader& cabinet, const Site& site);

}  // namespace greenveil
