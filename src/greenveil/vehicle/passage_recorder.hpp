#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/survey/questionnaire.hpp"
#include "greenveil/vehicle/whereabouts.hpp"

namespace greenveil {

/// Follows a vehicle up to a stop line and a little beyond, and says what it met there.
class PassageRecorder {
 public:
  struct Passed {
    std::string junction;
    Passage passage;  ///< Its times are on the clock given to `observe`.
  };

  /// Call about once a second, after each fix. Returns the passages that have just become complete. A vehicle
  /// that had no route finds its movement from its heading beyond the line.
  [[nodiscard]] std::vector<Passed> observe(const Whereabouts& whereabouts, double now_s);

  /// The same for one that knows its `state` at `junction`, which has no link unless it is approaching.
  [[nodiscard]] std::vector<Passed> observe(const std::optional<std::string>& junction,
                                            const VehicleState& state, double speed_mps, double now_s);

  /// The trip has ended: those that it has crossed the line of.
  [[nodiscard]] std::vector<Passed> finish();

 private:
  struct Watched {
    Passed passed;
    double to_line_m = 0;  ///< Negative past it.
    double seen_s = 0;
    double standing_s = 0;  ///< Beyond the junction.
    bool moving = true;
    double pulls_away_until_s = 0;  ///< One that is first seen standing may only be setting off.
    // Of one that does not know its turn.
    std::optional<double> heading_in_deg;
    std::map<Turn, uint16_t> links;
  };

  static void count_stop(Watched& watched, double speed_mps);
  static void find_turn(Watched& watched, double heading_deg);
  void follow_approach(const std::string& junction, const VehicleState& state, double now_s);
  void leave_approach(double speed_mps, double now_s);

  std::optional<Watched> approaching_;
  std::vector<Watched> leaving_;
};

}  // namespace greenveil
