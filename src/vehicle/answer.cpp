#include "greenveil/vehicle/answer.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

/// A standing vehicle moves up one place each headway, a fast one keeps its speed, and others fall between.
double time_to_line_s(const Query& query, const VehicleState& state) {
  const double pulling_away_mps = query.jam_spacing_m / kQueueHeadwayS + 0.6 * state.speed_mps;
  return state.distance_m / std::max(state.speed_mps, pulling_away_mps);
}

bool matches(const Query& query, const Cell& cell, const VehicleState& state) {
  if (!state.link || std::ranges::find(cell.links, *state.link) == cell.links.end()) return false;
  const double time_s = time_to_line_s(query, state);
  if (time_s < cell.from_s || time_s >= cell.to_s) return false;
  return cell.motion == Motion::kAny || state.speed_mps < query.queued_below_mps;
}

double measure(const Query& query, const Cell& cell, const VehicleState& state) {
  if (cell.measure == Measure::kPresence) return 1;
  if (!matches(query, cell, state)) return 0;
  if (cell.measure == Measure::kQueuePosition) return std::round(state.distance_m / query.jam_spacing_m);
  if (cell.measure == Measure::kArrivalTime) return state.free_arrival_s - cell.origin_s;
  return 1;
}

}  // namespace

std::vector<double> answer(const Query& query, const VehicleState& state) {
  std::vector<double> values;
  values.reserve(query.cells.size());
  for (const Cell& cell : query.cells) {
    const double value = measure(query, cell, state);
    values.push_back(std::isfinite(value) && value > 0 ? value : 0);
  }
  return values;
}

}  // namespace greenveil
