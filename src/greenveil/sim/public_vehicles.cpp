#include "greenveil/sim/public_vehicles.hpp"

#include <libsumo/Lane.h>
#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include <algorithm>
#include <utility>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/junction.hpp"
#include "greenveil/sim/sumo/vehicle_classes.hpp"
#include "greenveil/vehicle/locator.hpp"
#include "greenveil/vehicle/priority/arrival_estimate.hpp"

namespace greenveil {
namespace {

using Sumo = libsumo::Vehicle;

constexpr double kApproachM = 500;
/// A vehicle has arrived once it is at the line, or has come to a stand in its queue.
constexpr double kStandingMps = 0.5;
/// For this long after a stop, being slow is no sign of a queue.
constexpr double kPullingAwayS = 5;
/// A stop of no set length, such as one that waits for passengers.
constexpr double kUsualDwellS = 15;
constexpr int kMostStops = 4;
constexpr size_t kMostLines = 8;
/// Signals this near each other must be passed together.
constexpr double kTogetherM = 120;

bool is_at_a_stop(const std::string& id) { return Sumo::getStopState(id) != 0; }

std::vector<WayToTheLine::Stop> stops_before(const std::string& id, double line_m, double now_s) {
  std::vector<WayToTheLine::Stop> stops;
  bool at_it = is_at_a_stop(id);
  for (const libsumo::TraCINextStopData& stop : Sumo::getStops(id, kMostStops)) {
    const double away_m =
        std::exchange(at_it, false)
            ? 0
            : Sumo::getDrivingDistance(id, libsumo::Lane::getEdgeID(stop.lane), stop.endPos);
    if (away_m < 0 || away_m > line_m) break;
    const bool open_ended = stop.duration < 0 && stop.until <= 0 && away_m > 0;
    stops.push_back({away_m, open_ended ? kUsualDwellS : std::max(0.0, stop.duration),
                     stop.until > 0 ? stop.until - now_s : 0});
  }
  return stops;
}

PriorityRequest request_for(const std::string& id, RoadUser kind, const libsumo::TraCINextTLSData& line,
                            double now_s, bool pulls_away) {
  const double limit_mps = std::min(Sumo::getAllowedSpeed(id), Sumo::getMaxSpeed(id));
  const ArrivalEstimate arrival =
      estimate_arrival({std::max(0.0, line.dist), std::max(0.0, Sumo::getSpeed(id)), limit_mps,
                        stops_before(id, line.dist, now_s), pulls_away});
  return {id, kind, static_cast<uint16_t>(line.tlIndex), now_s + arrival.after_s, arrival.window_s};
}

}  // namespace

PublicVehicles::PublicVehicles() {
  for (const std::string& id : Sumo::getIDList()) add(id);
}

void PublicVehicles::add(const std::string& id) {
  if (const RoadUser kind = road_user_of(Sumo::getVehicleClass(id)); is_public_vehicle(kind))
    vehicles_[id] = {kind};
}

void PublicVehicles::count(const Approach& approach, Tally& tally) {
  ++tally.passages;
  tally.on_green += approach.found_green.value_or(approach.green) ? 1 : 0;
  tally.delay_s += approach.delay_s;
}

/// SUMO 1.15 counts some roads twice for a vehicle that has a stop ahead, so the distances are measured
/// again.
std::vector<libsumo::TraCINextTLSData> PublicVehicles::lines_ahead(const std::string& id) {
  std::vector<libsumo::TraCINextTLSData> lines = Sumo::getNextTLS(id);
  lines.resize(std::min(lines.size(), kMostLines));
  for (libsumo::TraCINextTLSData& line : lines) {
    const auto [known, is_new] = entry_lanes_.try_emplace(line.id);
    if (is_new) {
      for (const std::vector<libsumo::TraCILink>& link : libsumo::TrafficLight::getControlledLinks(line.id))
        known->second.push_back(link.empty() ? "" : link.front().fromLane);
    }
    const auto link = static_cast<size_t>(line.tlIndex);
    if (link >= known->second.size() || known->second[link].empty()) continue;
    const std::string& lane = known->second[link];
    const double away_m =
        Sumo::getDrivingDistance(id, libsumo::Lane::getEdgeID(lane), libsumo::Lane::getLength(lane));
    if (away_m >= 0) line.dist = std::min(line.dist, away_m);
  }
  return lines;
}

void PublicVehicles::look_ahead(const std::string& id, Tracked& tracked, double now_s,
                                std::vector<Message>& messages) {
  std::vector<libsumo::TraCINextTLSData> lines;
  const bool on_road = Sumo::getSpeed(id) >= 0;
  if (on_road) lines = lines_ahead(id);
  std::optional<Approach>& approach = tracked.approach;
  const double odometer_m = Sumo::getDistance(id);
  if (on_road && is_at_a_stop(id)) tracked.at_a_stop_s = now_s;
  const bool pulls_away = tracked.at_a_stop_s && now_s - *tracked.at_a_stop_s < kPullingAwayS;
  const bool passed =
      approach && on_road &&
      (lines.empty() || lines.front().id != approach->signal || odometer_m > approach->line_m + 1);
  if (passed) {
    if (scored_) count(*approach, tallies_[static_cast<size_t>(tracked.kind)]);
    approach.reset();
  }
  if (!lines.empty() && lines.front().dist <= kApproachM) {
    const libsumo::TraCINextTLSData& line = lines.front();
    if (!approach) approach = Approach{line.id, 0, Sumo::getTimeLoss(id)};
    approach->line_m = odometer_m + line.dist;
    approach->delay_s = Sumo::getTimeLoss(id) - approach->loss_at_start_s;
    approach->green = is_green(line.state);
    const bool queues = line.dist < kQueueM && Sumo::getSpeed(id) < kStandingMps && !pulls_away;
    if (!approach->found_green && (queues || line.dist < kAtTheLineM))
      approach->found_green = approach->green;
  }

  if (!passed && now_s < tracked.asks_s - kInstantS) return;
  tracked.asks_s = now_s + kRequestRepeatS;

  std::vector<std::string> asked;
  for (const libsumo::TraCINextTLSData& line : lines) {
    // A bus cannot tell when it will get past one signal, so it does not ask far beyond.
    if (tracked.kind != RoadUser::kEmergency && line.dist > lines.front().dist + kTogetherM) break;
    if (std::ranges::count(asked, line.id) > 0) continue;
    PriorityRequest request = request_for(id, tracked.kind, line, now_s, pulls_away);
    if (request.arrival_s > now_s + kMostNoticeS) break;
    asked.push_back(line.id);
    messages.push_back({line.id, std::move(request)});
  }
  for (const std::string& signal : std::exchange(tracked.asked, asked)) {
    if (std::ranges::count(asked, signal) == 0) messages.push_back({signal, {id}, true});
  }
}

std::vector<PublicVehicles::Message> PublicVehicles::update(double now_s, bool scored) {
  scored_ = scored;
  std::vector<Message> messages;
  for (const std::string& id : libsumo::Simulation::getDepartedIDList()) add(id);
  if (vehicles_.empty()) return messages;
  for (const std::string& id : libsumo::Simulation::getArrivedIDList()) {
    const auto found = vehicles_.find(id);
    if (found == vehicles_.end()) continue;
    const Tracked& tracked = found->second;
    if (tracked.approach && scored) count(*tracked.approach, tallies_[static_cast<size_t>(tracked.kind)]);
    for (const std::string& signal : tracked.asked) messages.push_back({signal, {id}, true});
    vehicles_.erase(found);
  }
  for (auto& [id, tracked] : vehicles_) look_ahead(id, tracked, now_s, messages);
  return messages;
}

Json PublicVehicles::findings() const {
  auto tallies = tallies_;
  // One that is still waiting counts with what it has lost so far.
  for (const auto& [id, tracked] : vehicles_) {
    if (scored_ && tracked.approach && tracked.approach->found_green)
      count(*tracked.approach, tallies[static_cast<size_t>(tracked.kind)]);
  }
  Json findings = Json::object();
  for (size_t kind = 0; kind < tallies.size(); ++kind) {
    const Tally& tally = tallies[kind];
    if (tally.passages == 0) continue;
    findings[std::string(kRoadUserNames[kind])] = {
        {"passages", tally.passages},
        {"on_green", tally.on_green},
        {"delay_s", tally.delay_s / static_cast<double>(tally.passages)}};
  }
  return findings;
}

}  // namespace greenveil
