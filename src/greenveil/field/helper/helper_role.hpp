#pragma once

#include <set>

#include "greenveil/field/service/service.hpp"

namespace greenveil {

struct HelperOptions {
  BrokerAccess broker;
  std::filesystem::path store;
  double retain_days = 7;
  std::set<std::string> junctions;  ///< With none, any that the data centre asks about.
  bool seal_late = false;           ///< The operator vouches that the store is not a restored one.
  bool store_moved = false;         ///< And that no copy of it will run where it was.
};

/// Offers its key every second, and answers the data centre once each answer is safely stored.
[[nodiscard]] std::unique_ptr<Role> make_helper_role(const HelperOptions& options, Metrics& metrics);

}  // namespace greenveil
