#include "greenveil/vehicle/whereabouts.hpp"

namespace greenveil {
namespace {

constexpr double kFreshS = 3;
constexpr double kLostS = 10;
constexpr double kWellOutsideM = 100;
/// A zone is measured from the stop lines, which lie within this of the centre.
constexpr double kJunctionRadiusM = 30;
/// A shorter move says more about the fix's error than about the heading.
constexpr double kHeadingBaseM = 5;

}  // namespace

void Whereabouts::learn(SiteMap map) {
  if (junction_ == map.id && approach_ && approach_->approach >= map.approaches.size()) approach_.reset();
  const std::string id = map.id;
  maps_[id] = std::move(map);
}

void Whereabouts::find_heading(Fix& fix) {
  const std::optional<Point> move = heading_from_ ? displacement(*heading_from_, fix) : std::nullopt;
  const bool far_enough = move && distance_m({}, *move) >= kHeadingBaseM;
  if (!fix.heading_deg && move) fix.heading_deg = far_enough ? bearing_deg({}, *move) : fix_->heading_deg;
  if (!move || far_enough) heading_from_ = fix;
}

void Whereabouts::observe(Fix fix, double now_s) {
  find_heading(fix);
  fix_ = fix;
  fix_s_ = now_s;
  const SiteMap* chosen = nullptr;
  std::optional<OnApproach> approach;
  std::tuple<bool, bool, double> best;
  for (const auto& [id, map] : maps_) {
    const std::optional<double> past_m = past_zone_m(map);
    if (!past_m || *past_m > 0) continue;
    const std::optional<OnApproach> found = locate(map, fix);
    const std::tuple rank(!found, !found && junction_ != id, found ? found->to_line_m : *past_m);
    if (chosen != nullptr && rank >= best) continue;
    chosen = &map;
    approach = found;
    best = rank;
  }
  if (approach && (junction_ != chosen->id || !approach_ || approach_->approach != approach->approach))
    free_arrival_s_ = now_s + approach->to_line_m / chosen->approaches[approach->approach].speed_mps;
  junction_ = chosen != nullptr ? std::optional(chosen->id) : std::nullopt;
  approach_ = approach;
}

std::optional<double> Whereabouts::past_zone_m(const SiteMap& map) const {
  const std::optional<Point> place = fix_ ? place_on(map, *fix_) : std::nullopt;
  return place ? std::optional(distance_m({}, *place) - kJunctionRadiusM - map.zone_m) : std::nullopt;
}

std::optional<std::string> Whereabouts::junction(double now_s) const {
  return now_s - fix_s_ <= kLostS ? junction_ : std::nullopt;
}

VehicleState Whereabouts::state_at(const std::string& junction, double now_s) const {
  if (junction_ != junction || !approach_ || !fix_->turn || now_s - fix_s_ > kFreshS) return {};
  const std::map<Turn, uint16_t>& links = maps_.at(junction).approaches[approach_->approach].links;
  const auto link = links.find(*fix_->turn);
  if (link == links.end()) return {};
  return {link->second, approach_->to_line_m, fix_->speed_mps, free_arrival_s_};
}

bool Whereabouts::has_left(const std::string& junction) const {
  const auto map = maps_.find(junction);
  return map != maps_.end() && past_zone_m(map->second).value_or(0) > kWellOutsideM;
}

}  // namespace greenveil
