#include "greenveil/sim/sumo/open_end.hpp"

#include <fmt/core.h>
#include <libsumo/Person.h>
#include <libsumo/Simulation.h>
#include <libsumo/TraCIConstants.h>
#include <libsumo/Vehicle.h>

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

using libsumo::Person;
using libsumo::Simulation;

/// Longer than any signal holds anyone.
constexpr double kStandstillS = 3600;
constexpr double kBetweenChecksS = kStandstillS / 10;
/// A stop or a lull this long is waited out, as a commuter's day at work must be.
constexpr double kLongestWaitedS = 86400;
/// With nobody about, a later departure is the likely reason to go on, and steps are cheap.
constexpr double kLongestEmptyS = 7 * kLongestWaitedS;
/// People shuffle about as they wait.
constexpr double kShuffleM = 3;
/// The bits of a stop state for waiting for a person, and for a container.
constexpr int kWaitsForLoad = 4 | 8;

bool in_gridlock() {
  const std::vector<std::string> ids = libsumo::Vehicle::getIDList();
  const auto stuck = [](const std::string& id) {
    return libsumo::Vehicle::getWaitingTime(id) >= kStandstillS;
  };
  return !ids.empty() && std::ranges::all_of(ids, stuck);
}

/// Whether anyone is yet to depart, or is at a stop that may end within the time that is waited out.
bool anyone_is_due(double now_s) {
  // SUMO does not expect those who wait for a lift or a passenger.
  auto accounted_for = static_cast<int>(Simulation::getPendingVehicles().size());
  for (const std::string& id : libsumo::Vehicle::getIDList()) {
    const int state = libsumo::Vehicle::getStopState(id);
    if ((state & kWaitsForLoad) != 0) continue;
    ++accounted_for;
    if (state == 0) continue;
    for (const libsumo::TraCINextStopData& stop : libsumo::Vehicle::getStops(id, 1)) {
      if (std::max(stop.duration, stop.until - now_s) <= kLongestWaitedS) return true;
    }
  }
  for (const std::string& id : Person::getIDList()) {
    const libsumo::TraCIStage stage = Person::getStage(id);
    if (stage.type == libsumo::STAGE_WAITING && stage.travelTime <= kLongestWaitedS) return true;
    accounted_for +=
        static_cast<int>(stage.type != libsumo::STAGE_DRIVING || !Person::getVehicle(id).empty());
  }
  return Simulation::getMinExpectedNumber() > accounted_for;
}

}  // namespace

void OpenEnd::look_for_movement(double now_s) {
  Places places;
  for (const std::string& id : libsumo::Vehicle::getIDList())
    places["vehicle " + id] = {libsumo::Vehicle::getDistance(id), 0};
  for (const std::string& id : Person::getIDList()) {
    const libsumo::TraCIPosition at = Person::getPosition(id);
    places["person " + id] = {at.x, at.y};
  }
  const auto same = [](const auto& one, const auto& other) {
    return one.first == other.first && std::hypot(one.second.first - other.second.first,
                                                  one.second.second - other.second.second) < kShuffleM;
  };
  if (!places.empty() && std::ranges::equal(places, places_, same)) return;
  places_ = std::move(places);
  still_since_s_ = now_s;
}

std::optional<std::string> OpenEnd::reason_to_end(double now_s) {
  if (in_gridlock()) {
    return fmt::format("the run ended in gridlock at {:g} s: no vehicle had moved for {:g} s", now_s,
                       kStandstillS);
  }
  look_for_movement(now_s);
  if (now_s - still_since_s_ >= kStandstillS && !anyone_is_due(now_s)) {
    return fmt::format(
        "the scenario has no end time, and was ended at {:g} s: nobody had moved for {:g} s or was due to, "
        "such as {}",
        now_s, kStandstillS, places_.begin()->first);
  }
  const double patience_s = places_.empty() ? kLongestEmptyS : kLongestWaitedS + kStandstillS;
  if (now_s - last_trip_event_s_.value_or(now_s) < patience_s) return std::nullopt;
  return fmt::format(
      "the scenario has no end time, and was ended at {:g} s: no trip had begun or ended for {:g} s", now_s,
      patience_s);
}

bool OpenEnd::goes_on(double now_s) {
  if (Simulation::getMinExpectedNumber() == 0) return false;
  const int events = Simulation::getDepartedNumber() + Simulation::getArrivedNumber() +
                     Simulation::getDepartedPersonNumber() + Simulation::getArrivedPersonNumber();
  if (events > 0 || !last_trip_event_s_) last_trip_event_s_ = still_since_s_ = now_s;
  if (now_s < next_check_s_) return true;
  next_check_s_ = now_s + kBetweenChecksS;
  note_ = reason_to_end(now_s);
  return !note_;
}

}  // namespace greenveil
