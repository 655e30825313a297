#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/survey/questionnaire.hpp"
#include "greenveil/vehicle/answer.hpp"

namespace greenveil {

/// Follows a vehicle up to a stop line and a little beyond, and says what it met there.
class PassageRecorder {
 public:
  struct Passed {
    std::string junction;
    Passage passage;  ///< Its times are on the clock given to `observe`.
  };

  /// Call about once a second. `state` is the vehicle's at `junction`, with no link unless it is approaching.
  /// `turned_to` is the link that its course since the line shows it to have taken, where it can tell.
  /// Returns the passages that have just become complete.
  [[nodiscard]] std::vector<Passed> observe(const std::optional<std::string>& junction,
                                            const VehicleState& state, double speed_mps, double now_s,
                                            std::optional<uint16_t> turned_to = std::nullopt);

  /// The trip has ended: those that it has crossed the line of.
  [[nodiscard]] std::vector<Passed> finish();

 private:
  struct Watched {
    Passed passed;
    double to_line_m = 0;  ///< Negative past it.
    double seen_s = 0;
    double standing_s = 0;  ///< Beyond the junction.
    bool moving = true;
  };

  static void count_stop(Watched& watched, double speed_mps);
  void follow_approach(const std::string& junction, const VehicleState& state, double now_s);
  void leave_approach(double speed_mps, double now_s);

  std::optional<Watched> approaching_;
  std::vector<Watched> leaving_;
};

}  // namespace greenveil
