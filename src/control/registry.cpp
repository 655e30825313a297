#include "greenveil/control/registry.hpp"

#include <algorithm>

#include "greenveil/control/max_pressure.hpp"
#include "greenveil/control/paper/paper_controller.hpp"
#include "greenveil/control/predictive/predictive_controller.hpp"

namespace greenveil {

const std::vector<ControllerKind>& controller_kinds() {
  static const std::vector<ControllerKind> kinds = {
      {"lp", Mechanism::kExact, make_deterministic_controller},
      {"privacy-lp", Mechanism::kPaper, make_deterministic_controller},
      {"privacy-tsp", Mechanism::kPaper, make_stochastic_controller},
      {"max-pressure", Mechanism::kExact, make_max_pressure_controller},
      {"predictive", Mechanism::kSecure, make_predictive_controller},
  };
  return kinds;
}

const ControllerKind* find_controller(const std::string& name) {
  const auto found = std::ranges::find(controller_kinds(), name, &ControllerKind::name);
  return found == controller_kinds().end() ? nullptr : &*found;
}

}  // namespace greenveil
