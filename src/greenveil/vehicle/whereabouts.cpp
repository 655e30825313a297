#include "greenveil/vehicle/whereabouts.hpp"

namespace greenveil {
namespace {

constexpr double kFreshS = 3;
constexpr double kLostS = 10;
constexpr double kWellOutsideM = 100;
/// A shorter move says more about the fix's error than about the heading.
constexpr double kHeadingBaseM = 5;
/// How far the fixes of a standing vehicle may stray.
constexpr double kWanderM = 40;
/// Far longer than any red, so that a queue which is locked in still counts.
constexpr double kParkedAfterS = 600;

bool stands_at(const std::optional<Fix>& place, const Fix& fix) {
  if (!place || fix.speed_mps >= kStandingBelowMps) return false;
  const std::optional<Point> move = displacement(*place, fix);
  return move && distance_m({}, *move) < kWanderM;
}

}  // namespace

void Whereabouts::learn(SiteMap map) {
  const size_t approaches = map.approaches.size();
  const size_t number = atlas_->learn(std::move(map));
  if (track_ && track_->junction() == number && track_->approach() >= approaches) {
    track_.reset();
    approaching_ = false;
  }
}

void Whereabouts::find_heading(Fix& fix) {
  const bool standing = fix.speed_mps < kStandingBelowMps;
  const std::optional<Point> move = heading_from_ ? displacement(*heading_from_, fix) : std::nullopt;
  const bool far_enough = move && distance_m({}, *move) >= (standing ? kWanderM : kHeadingBaseM);
  if (!fix.heading_deg && move) fix.heading_deg = far_enough ? bearing_deg({}, *move) : fix_->heading_deg;
  // Measured from where it last stood, so that what strayed meanwhile is not taken for its first metres.
  if (!move || far_enough || (standing && fix.heading_deg)) heading_from_ = fix;
}

void Whereabouts::observe(Fix fix, double now_s) {
  const bool stands = stands_at(last_move_, fix);
  if (stands && last_move_->heading_deg) fix.heading_deg = last_move_->heading_deg;
  find_heading(fix);
  if (!stands) {
    last_move_ = fix;
    moved_s_ = now_s;
  }
  fix.parked = fix.parked || now_s - moved_s_ > kParkedAfterS;
  fix_ = fix;
  fix_s_ = now_s;
  approaching_ = find_approach();
  if (approaching_) {
    junction_ = track_->junction();
  } else {
    find_zone();
  }
}

bool Whereabouts::find_approach() {
  if (track_ && !track_->is_recent(fix_s_)) track_.reset();
  const bool on_track = track_ && !track_->has_crossed(*fix_, fix_s_);
  std::optional<OnApproach> best;
  size_t junction = 0;
  for (size_t number = 0; number < atlas_->size(); ++number) {
    if (!atlas_->may_approach(number, *fix_)) continue;
    const std::optional<OnApproach> found =
        locate(atlas_->map(number), *fix_,
               on_track && track_->junction() == number ? std::optional(track_->approach()) : std::nullopt);
    if (!found || (best && found->doubt_m >= best->doubt_m)) continue;
    best = found;
    junction = number;
  }
  if (!best) return false;
  if (track_ && track_->junction() == junction && track_->approach() == best->approach) {
    track_->follow(best->to_line_m, *fix_, fix_s_);
  } else {
    track_.emplace(junction, *best, *fix_, fix_s_,
                   atlas_->map(junction).approaches[best->approach].speed_mps);
  }
  return !track_->has_crossed(*fix_, fix_s_);
}

void Whereabouts::find_zone() {
  const auto past_zone_m = [&](size_t number) {
    return atlas_->past_zone_m(number, *fix_).value_or(HUGE_VAL);
  };
  if (junction_ && past_zone_m(*junction_) <= 0) return;
  junction_.reset();
  double least_m = 0;
  for (size_t number = 0; number < atlas_->size(); ++number) {
    const double past_m = past_zone_m(number);
    if (past_m > least_m) continue;
    junction_ = number;
    least_m = past_m;
  }
}

std::optional<size_t> Whereabouts::junction_number(double now_s) const {
  return now_s - fix_s_ <= kLostS ? junction_ : std::nullopt;
}

std::optional<std::string> Whereabouts::junction(double now_s) const {
  const std::optional<size_t> number = junction_number(now_s);
  return number ? std::optional(atlas_->map(*number).id) : std::nullopt;
}

VehicleState Whereabouts::state_at(const std::string& junction, double now_s) const {
  if (!approaching_ || fix_->parked || now_s - fix_s_ > kFreshS) return {};
  const SiteMap& map = atlas_->map(track_->junction());
  const std::optional<uint16_t> link = link_for(map.approaches[track_->approach()], track_->turn());
  if (map.id != junction || !link) return {};
  return {link, track_->to_line_m(), fix_->speed_mps, track_->free_arrival_s()};
}

bool Whereabouts::has_left(const std::string& junction) const {
  const std::optional<size_t> number = atlas_->number_of(junction);
  return number && fix_ && atlas_->past_zone_m(*number, *fix_).value_or(0) > kWellOutsideM;
}

}  // namespace greenveil
