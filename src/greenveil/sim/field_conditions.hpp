#pragma once

#include <optional>
#include <string>

#include "greenveil/privacy/random.hpp"
#include "greenveil/privacy/secure/messages.hpp"
#include "greenveil/vehicle/locator.hpp"

namespace greenveil {

/// The model behind `--conditions field`. These are assumptions, not measurements of any receiver or radio.
struct FieldConditions {
  double position_error_m = 4;  ///< Standard deviation east and north, which puts a fix 5 m off on average.
  double drift_s = 30;          ///< The error's correlation time.
  double jump_m = 15;           ///< A reflected signal adds this, in any direction.
  double jump_every_s = 120;    ///< On average.
  double jump_lasts_s = 5;      ///< On average.
  double heading_error_deg = 5;
  double speed_error_mps = 0.2;
  double share_with_no_route = 0.3;
  double message_loss = 0.05;
};

constexpr FieldConditions kFieldConditions;

/// One vehicle's satellite receiver and route guidance, with their faults.
class Receiver {
 public:
  /// Its errors, and whether it has a route, depend on nothing but the seed and the vehicle's name.
  Receiver(uint64_t seed, const std::string& vehicle);

  [[nodiscard]] Fix read(Fix truth, double now_s);

 private:
  [[nodiscard]] Point draw_normal_pair();
  void move_error_on(double now_s);

  Random random_;
  bool has_route_;
  std::optional<double> read_s_;
  Point drift_;
  Point jump_;
  double jump_ends_s_ = 0;
  double next_jump_s_ = 0;
};

/// The first that the radio loses of a vehicle's `messages` in a round, which start with the invitation.
[[nodiscard]] std::optional<MessageType> draw_lost_message(int messages, Random& random);

}  // namespace greenveil
