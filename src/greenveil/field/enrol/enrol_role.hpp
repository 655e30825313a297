#pragma once

#include "greenveil/field/service/service.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Answers vehicles' requests for credentials, and publishes the sites' geometry under its signature.
/// `broker.keys` is the authority's folder.
[[nodiscard]] std::unique_ptr<Role> make_enrol_role(const BrokerAccess& broker,
                                                    const std::vector<Site>& sites, Metrics& metrics);

}  // namespace greenveil
