#include "greenveil/sim/field_conditions.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {

Receiver::Receiver(uint64_t seed, const std::string& vehicle)
    : random_(seed, "receiver of " + vehicle),
      has_route_(unit_hash(seed, "route of " + vehicle) >= kFieldConditions.share_with_no_route) {}

// Box and Muller's method: the standard library's draws differ from one library to the next.
Point Receiver::draw_normal_pair() {
  const double radius = std::sqrt(2 * random_.exponential());
  return moved({}, 360 * random_.unit(), radius);
}

void Receiver::move_error_on(double now_s) {
  const FieldConditions& model = kFieldConditions;
  const double kept = read_s_ ? std::exp((*read_s_ - now_s) / model.drift_s) : 0;
  const double fresh_m = model.position_error_m * std::sqrt(1 - kept * kept);
  const Point step = draw_normal_pair();
  drift_ = {kept * drift_.x_m + fresh_m * step.x_m, kept * drift_.y_m + fresh_m * step.y_m};

  if (!read_s_) next_jump_s_ = now_s + model.jump_every_s * random_.exponential();
  while (next_jump_s_ <= now_s) {
    jump_ = moved({}, 360 * random_.unit(), model.jump_m);
    jump_ends_s_ = next_jump_s_ + model.jump_lasts_s * random_.exponential();
    next_jump_s_ += model.jump_every_s * random_.exponential();
  }
  if (now_s >= jump_ends_s_) jump_ = {};
}

Fix Receiver::read(Fix truth, double now_s) {
  move_error_on(now_s);
  const auto [speed_error, heading_error] = draw_normal_pair();
  Fix fix = truth;
  fix.point = {truth.point.x_m + drift_.x_m + jump_.x_m, truth.point.y_m + drift_.y_m + jump_.y_m};
  fix.speed_mps = std::max(0.0, truth.speed_mps + kFieldConditions.speed_error_mps * speed_error);
  // A vehicle that SUMO inserts standing has really driven there, so its first fix has a heading.
  if (truth.speed_mps < kStandingBelowMps && read_s_) fix.heading_deg.reset();
  if (fix.heading_deg)
    fix.heading_deg =
        std::fmod(*fix.heading_deg + kFieldConditions.heading_error_deg * heading_error + 360, 360);
  if (!has_route_) fix.turn.reset();
  read_s_ = now_s;
  return fix;
}

std::optional<MessageType> draw_lost_message(int messages, Random& random) {
  for (int message = 1; message <= messages; ++message) {
    if (random.unit() < kFieldConditions.message_loss) return static_cast<MessageType>(message);
  }
  return std::nullopt;
}

}  // namespace greenveil
