#include "greenveil/signal/site/site.hpp"

#include <algorithm>
#include <numbers>

#include "greenveil/signal/site/reference_legs.hpp"

namespace greenveil {
namespace {

constexpr double kRadiansInADegree = std::numbers::pi / 180;
constexpr double kEarthRadiusM = 6'371'000;
constexpr double kKerbRadiusM = 4;
constexpr double kShortestOuterLegM = 300;

}  // namespace

double bearing_deg(Point from, Point to) {
  return std::fmod(std::atan2(to.x_m - from.x_m, to.y_m - from.y_m) / kRadiansInADegree + 360, 360);
}

Point moved(Point from, double bearing_deg, double distance_m) {
  return {from.x_m + distance_m * std::sin(bearing_deg * kRadiansInADegree),
          from.y_m + distance_m * std::cos(bearing_deg * kRadiansInADegree)};
}

Point offset_from(Coordinates origin, Coordinates place) {
  const double metres_a_degree = kEarthRadiusM * kRadiansInADegree;
  return {std::remainder(place.longitude - origin.longitude, 360) * metres_a_degree *
              std::cos(origin.latitude * kRadiansInADegree),
          (place.latitude - origin.latitude) * metres_a_degree};
}

const std::vector<std::string>& turn_names() {
  static const std::vector<std::string> names = {"u-turn",  "hard-left", "left",
                                                 "through", "right",     "hard-right"};
  return names;
}

size_t Site::entry_lanes(size_t leg) const {
  size_t lanes = 0;
  for (const Movement& movement : movements) {
    if (movement.from == leg && !movement.lanes.empty())
      lanes = std::max(lanes, std::ranges::max(movement.lanes));
  }
  return lanes;
}

double Site::stop_line_m(size_t leg) const {
  size_t widest = 1;
  for (size_t other = 0; other < legs.size(); ++other) {
    const double apart_deg = degrees_apart(legs[other].bearing_deg, legs[leg].bearing_deg);
    if (other != leg && apart_deg < 150)
      widest = std::max({widest, entry_lanes(other), legs[other].exit_lanes});
  }
  return legs[leg].stop_line_m.value_or(kLaneWidthM * static_cast<double>(widest) + kKerbRadiusM);
}

double Site::reach_m(size_t leg) const {
  return std::max(legs[leg].length_m, legs[leg].neighbour.empty() ? kShortestOuterLegM : 0);
}

const PhaseTiming* Site::phase(int number) const {
  const auto found = std::ranges::find(phases, number, &PhaseTiming::number);
  return found == phases.end() ? nullptr : &*found;
}

bool is_plain_name(std::string_view name) {
  constexpr std::string_view kAllowed = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789_.-";
  return !name.empty() && name.size() <= kLongestName &&
         name.find_first_not_of(kAllowed) == std::string_view::npos;
}

Site reference_site() {
  Site site{.id = "reference", .name = "The paper's junction"};
  for (const ReferenceLeg& from : kReferenceLegs) {
    const size_t leg = site.legs.size();
    site.legs.push_back({.name = from.name, .bearing_deg = 90 * static_cast<double>(leg), .exit_lanes = 4});
    const auto add = [&](const char* letter, size_t onward, Turn turn, std::vector<size_t> lanes,
                         std::vector<int> phases, double share) {
      site.movements.push_back({std::string(from.bound) + letter,
                                leg,
                                (leg + onward) % 4,
                                turn,
                                std::move(lanes),
                                std::move(phases),
                                {},
                                false,
                                {std::round(kReferenceVolumeVph * share)}});
    };
    add("L", 1, Turn::kLeft, {1}, {from.left_phase}, from.shares[0]);
    add("T", 2, Turn::kThrough, {2, 3}, {from.through_phase}, from.shares[1]);
    add("R", 3, Turn::kRight, {4}, {}, from.shares[2]);
  }
  for (int number = 1; number <= 8; ++number) {
    site.phases.push_back({.number = number,
                           .barrier = (number - 1) / 2 % 2 + 1,
                           .ring = (number - 1) / 4 + 1,
                           .min_green_s = kReferenceMinGreenS,
                           .max_green_s = kReferenceMaxGreenS,
                           .green_s = number % 2 == 0 ? 18.0 : 16.0,
                           .yellow_s = kReferenceYellowS});
  }
  return site;
}

}  // namespace greenveil
