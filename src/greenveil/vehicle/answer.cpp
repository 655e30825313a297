#include "greenveil/vehicle/answer.hpp"

#include <array>
#include <limits>

#include "greenveil/privacy/constant_time.hpp"

// The centre writes the query, and could make a branch on the vehicle's state last for milliseconds. So every
// cell and link is visited, and the state only ever sets masks.

namespace greenveil {
namespace {

constexpr uint64_t kNoLink = UINT64_MAX;

uint64_t link_of(const VehicleState& state) {
  static constexpr std::optional<uint16_t> kAnyLink = 0;
  const uint64_t has_link = mask_if(state.link.has_value());
  return choose(has_link, **std::array{&kAnyLink, &state.link}[has_link & 1], kNoLink);
}

/// A standing vehicle moves up one place each headway, a fast one keeps its speed, and others fall between.
double time_to_line_s(const Query& query, const VehicleState& state) {
  const double pulling_away_mps = query.jam_spacing_m / kQueueHeadwayS + 0.6 * state.speed_mps;
  return state.distance_m /
         choose_real(mask_if(state.speed_mps < pulling_away_mps), pulling_away_mps, state.speed_mps);
}

/// Rounds halves up, for a distance that is not negative, without the library's branches.
double places_ahead(const Query& query, const VehicleState& state) {
  constexpr double kWholeAbove = 0x1p52;
  const double places = state.distance_m / query.jam_spacing_m;
  const double nearest_even = places + kWholeAbove - kWholeAbove;
  return nearest_even + choose_real(mask_if(places - nearest_even == 0.5), 1, 0);
}

}  // namespace

std::vector<double> answer(const Query& query, const VehicleState& state) {
  const uint64_t link = link_of(state);
  const double time_s = time_to_line_s(query, state);
  const uint64_t queued = mask_if(state.speed_mps < query.queued_below_mps);
  const double places = places_ahead(query, state);

  std::vector<double> values;
  values.reserve(query.cells.size());
  for (const Cell& cell : query.cells) {
    uint64_t matches = 0;
    for (const uint16_t wanted : cell.links) matches |= mask_if(wanted == link);
    matches &= ~mask_if(time_s < cell.from_s) & ~mask_if(time_s >= cell.to_s);
    matches &= queued | mask_if(cell.motion == Motion::kAny);
    matches |= mask_if(cell.measure == Measure::kPresence);
    const double value = cell.measure == Measure::kQueuePosition ? places
                         : cell.measure == Measure::kArrivalTime ? state.free_arrival_s - cell.origin_s
                                                                 : 1;
    const uint64_t usable = mask_if(value > 0) & mask_if(value <= std::numeric_limits<double>::max());
    values.push_back(choose_real(matches & usable, value, 0));
  }
  return values;
}

}  // namespace greenveil
