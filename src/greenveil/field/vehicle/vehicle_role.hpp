#pragma once

#include "greenveil/field/service/service.hpp"
#include "greenveil/vehicle/on_board_unit.hpp"

namespace greenveil {

struct VehicleOptions {
  BrokerAccess broker;
  std::filesystem::path budget_file;
  VehiclePolicy policy;
  std::vector<Site> sites;  ///< Known beforehand, besides those that the authority publishes.
  bool keep_connection = false;
};

/// Reads fixes from standard input, one JSON object a line, and finishes when that ends.
[[nodiscard]] std::unique_ptr<Role> make_vehicle_role(const VehicleOptions& options, Metrics& metrics);

}  // namespace greenveil
