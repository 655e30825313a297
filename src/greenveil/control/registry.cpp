#include "greenveil/control/registry.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/control/max_pressure.hpp"
#include "greenveil/control/paper/paper_controller.hpp"
#include "greenveil/control/predictive/predictive_controller.hpp"

namespace greenveil {
namespace {

std::vector<ControllerKind>& table() {
  static std::vector<ControllerKind> kinds = {
      {"lp", Mechanism::kExact, make_deterministic_controller, false},
      {"privacy-lp", Mechanism::kPaper, make_deterministic_controller, false},
      {"privacy-tsp", Mechanism::kPaper, make_stochastic_controller, false},
      {"max-pressure", Mechanism::kExact, make_max_pressure_controller},
      {"predictive", Mechanism::kTwoServer, make_predictive_controller},
  };
  return kinds;
}

}  // namespace

const std::vector<ControllerKind>& controller_kinds() { return table(); }

void register_controller(ControllerKind kind) {
  if (kind.name.empty() || kind.name != lower_case(trim(kind.name)) || !kind.make)
    reject("a controller needs a lower-case name and a factory");
  if (find_controller(kind.name) != nullptr || kind.name == kAsIs || kind.name == kActuated)
    reject("there is already a controller named '{}'", kind.name);
  table().push_back(std::move(kind));
}

void require_mechanism_fits(const ControllerKind& kind, Mechanism mechanism) {
  if (mechanism == Mechanism::kTwoServer && !kind.one_hot)
    reject("two-server takes only one-hot queries, and those of {} are not; use the mechanism secure",
           kind.name);
}

const ControllerKind* find_controller(const std::string& name) {
  const auto found = std::ranges::find(controller_kinds(), name, &ControllerKind::name);
  return found == controller_kinds().end() ? nullptr : &*found;
}

}  // namespace greenveil
