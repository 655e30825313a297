#pragma once

#include <vector>

namespace greenveil {

/// One account of a signal's traffic that fits the survey.
struct Traffic {
  struct Movement {
    double volume = 0;           ///< Vehicles a second.
    double saturation_flow = 0;  ///< Of one lane: the real rate, with whatever hinders it.
    double first_flow =
        0;  ///< At the start of a green. What hinders a lane seldom reaches those at its head.
  };

  struct Approach {
    double other_delay_s = 0;  ///< That no timing would remove: bends, slower drivers, side roads.
    double platoon_share = 0;  ///< Of what other signals send, the share that keeps their rhythm.
    double lag_s = 0;          ///< Behind the usual travel time.
  };

  std::vector<Movement> movements;
  std::vector<Approach> approaches;
  double startup_s = 0;       ///< Lost as a green starts.
  double unhindered_s = 0;    ///< How long that first flow lasts.
  double gap_s = 0;           ///< That ends an actuated green.
  double crossing_gap_s = 0;  ///< How fast a turner's chances fall with the flow that it must cross.
  double waiting_inside = 0;  ///< Turners who go as a green ends.
  double peaking = 0;         ///< The spread of demand over time, as a share of its mean.
  double penetration = 0;
  double period_s = 0;  ///< For which a queue that is too long goes on growing.
};

}  // namespace greenveil
