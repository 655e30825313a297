#include "greenveil/sim/push_buttons.hpp"

#include <libsumo/Edge.h>
#include <libsumo/Lane.h>
#include <libsumo/Person.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>

#include "greenveil/sim/sumo/foot_lanes.hpp"

namespace greenveil {
namespace {

using libsumo::Lane;

/// SUMO names a junction's crossings c0, c1 and so on, and its walking areas w0, w1.
bool is_crossing(const std::string& edge) { return edge[edge.rfind('_') + 1] == 'c'; }

}  // namespace

PushButtons::PushButtons(const std::string& signal) {
  const auto connections = libsumo::TrafficLight::getControlledLinks(signal);
  std::vector<Button> far_ends;
  for (size_t link = 0; link < connections.size(); ++link) {
    for (const libsumo::TraCILink& connection : connections[link]) {
      if (!is_on_foot_inside(connection.fromLane) || !is_on_foot_inside(connection.toLane)) continue;
      const std::string from = Lane::getEdgeID(connection.fromLane);
      const std::string to = Lane::getEdgeID(connection.toLane);
      // A crossing may have a second link, for those who walk it backwards.
      buttons_.push_back(is_crossing(from) ? Button{to, from, link} : Button{from, to, link});
      if (is_crossing(from)) continue;
      for (const libsumo::TraCIConnection& onward : Lane::getLinks(connection.toLane))
        far_ends.push_back({Lane::getEdgeID(onward.approachedLane), to, link});
    }
  }
  for (const Button& far : far_ends) {
    const auto same = [&](const Button& other) {
      return other.kerb == far.kerb && other.crossing == far.crossing;
    };
    if (std::ranges::none_of(buttons_, same)) buttons_.push_back(far);
  }
}

std::vector<size_t> PushButtons::pressed() const {
  std::vector<size_t> links;
  if (buttons_.empty() || libsumo::Person::getIDCount() == 0) return links;
  for (const Button& button : buttons_) {
    const auto wants_it = [&](const std::string& person) {
      return libsumo::Person::getNextEdge(person) == button.crossing;
    };
    if (std::ranges::any_of(libsumo::Edge::getLastStepPersonIDs(button.kerb), wants_it))
      links.push_back(button.link);
  }
  return links;
}

}  // namespace greenveil
