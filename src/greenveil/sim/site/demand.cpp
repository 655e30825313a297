#include "greenveil/sim/site/demand.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

namespace greenveil {
namespace {

/// A route thinner than this is not followed, which keeps their number down in a grid.
constexpr double kThinnestVph = 1e-3;

/// SUMO 1.15 rounds the rate of a Poisson flow to 3.6 veh/h, and never returns from one that rounds to zero.
/// So each flow draws once a second instead, and is thin enough for that to be nearly Poisson.
constexpr double kFullestFlowVph = 180;

/// The routes of one period.
class Routes {
 public:
  Routes(const Corridor& corridor, size_t period) : corridor_(corridor), period_(period) {
    for (size_t site = 0; site < corridor.sites().size(); ++site) {
      for (size_t leg = 0; leg < corridor.sites()[site].legs.size(); ++leg) {
        const std::optional<LegPlace> other = corridor.far_end({site, leg});
        const double new_vph =
            total_vph({site, leg}, &Movement::from) - (other ? total_vph(*other, &Movement::to) : 0);
        if (new_vph > 0) enter({site, leg}, new_vph, "", {});
      }
    }
  }

  std::map<std::string, double> volumes_vph;  ///< By their edges.

 private:
  [[nodiscard]] double total_vph(LegPlace place, size_t Movement::*end) const {
    double total = 0;
    for (const Movement& movement : corridor_.sites()[place.site].movements)
      total += movement.*end == place.leg ? movement.volumes_vph[period_] : 0;
    return total;
  }

  void enter(LegPlace place, double vph, std::string edges, std::vector<size_t> passed) {
    passed.push_back(place.site);
    for (const Stretch& stretch : corridor_.approach(place)) edges += stretch.edge + " ";
    for (const Movement& movement : corridor_.sites()[place.site].movements) {
      if (movement.from != place.leg || movement.volumes_vph[period_] <= 0) continue;
      const double turning_vph = vph * movement.volumes_vph[period_] / total_vph(place, &Movement::from);
      leave({place.site, movement.to}, turning_vph, edges, passed);
    }
  }

  void leave(LegPlace place, double vph, const std::string& edges, const std::vector<size_t>& passed) {
    const std::optional<LegPlace> other = corridor_.far_end(place);
    // A second pass is a U-turn or a way round a block. A third would be a loop.
    const bool goes_on = other && vph > kThinnestVph && std::ranges::count(passed, other->site) < 2;
    const double onward_vph =
        goes_on ? vph * std::min(1.0, total_vph(*other, &Movement::from) / total_vph(place, &Movement::to))
                : 0;
    if (vph > onward_vph) volumes_vph[edges + corridor_.exit(place).edge] += vph - onward_vph;
    if (onward_vph > 0) enter(*other, onward_vph, edges, passed);
  }

  const Corridor& corridor_;
  size_t period_;
};

}  // namespace

std::string demand_xml(const Corridor& corridor) {
  const Site& first = corridor.sites().front();
  std::map<std::string, size_t> numbers;
  std::string routes;
  std::string flows;
  for (size_t period = 0; period < first.movements.front().volumes_vph.size(); ++period) {
    const double begin_s = first.period_s * static_cast<double>(period);
    const Routes found(corridor, period);
    for (const auto& [edges, vph] : found.volumes_vph) {
      if (vph < kThinnestVph) continue;
      const auto [entry, is_new] = numbers.emplace(edges, numbers.size());
      if (is_new) routes += fmt::format("  <route id=\"route{}\" edges=\"{}\"/>\n", entry->second, edges);
      const int parts = static_cast<int>(std::ceil(vph / kFullestFlowVph));
      for (int part = 0; part < parts; ++part) {
        flows += fmt::format(
            R"(  <flow id="flow{0}_{1}_{2}" route="route{0}" begin="{3}" end="{4}" probability="{5:.9f}")"
            " departLane=\"best\" departSpeed=\"max\"/>\n",
            entry->second, period, part, begin_s, begin_s + first.period_s, vph / 3600 / parts);
      }
    }
  }
  return "<routes>\n" + routes + flows + "</routes>\n";
}

}  // namespace greenveil
