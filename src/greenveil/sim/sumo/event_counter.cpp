#include "greenveil/sim/sumo/event_counter.hpp"

#include <libsumo/Simulation.h>

#include <algorithm>

namespace greenveil {

void EventCounter::update() {
  arrivals_ += libsumo::Simulation::getArrivedNumber();
  teleports_ += libsumo::Simulation::getStartingTeleportNumber();
  // A collision is listed for as long as the two overlap.
  const auto before = std::exchange(colliding_, {});
  for (const libsumo::TraCICollision& collision : libsumo::Simulation::getCollisions()) {
    const auto entry = colliding_.insert(std::minmax(collision.collider, collision.victim));
    collisions_ += static_cast<size_t>(entry.second && !before.contains(*entry.first));
  }
}

}  // namespace greenveil
