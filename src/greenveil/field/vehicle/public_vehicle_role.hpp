#pragma once

#include "greenveil/field/service/service.hpp"
#include "greenveil/vehicle/priority/priority_unit.hpp"

namespace greenveil {

/// Throws InputError unless the folder's key, credential and authority go together, and are still good.
[[nodiscard]] PriorityUnit priority_unit_for(const std::filesystem::path& key_folder, double now_s);

/// Asks for priority, from fixes on standard input, and finishes when that ends. It takes no part in rounds.
/// `sites` are known beforehand, besides those that the authority publishes.
[[nodiscard]] std::unique_ptr<Role> make_public_vehicle_role(const BrokerAccess& broker,
                                                             const std::vector<Site>& sites,
                                                             Metrics& metrics);

}  // namespace greenveil
