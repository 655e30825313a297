#pragma once

#include <span>

#include "greenveil/retiming/layout.hpp"
#include "greenveil/retiming/profile.hpp"
#include "greenveil/retiming/traffic.hpp"

namespace greenveil {

/// What one signal's plan does to its traffic, in a typical cycle.
struct Flows {
  struct Movement {
    double delay_s = 0;
    double overflow_s = 0;  ///< Of that, what is spent behind queues that a green left over.
    double stopped = 0;     ///< The share that stops.
    double stood_m = 0;     ///< From the line, of those who stop.
    double saturation = 0;  ///< Volume over capacity.

    double green_share = 0;
    Profile departures{};  ///< Vehicles a second.
  };

  std::vector<Movement> movements;
  std::vector<Profile> arrivals;  ///< By approach, over their mean.
  double spilled = 0;             ///< Vehicles, on average, that do not fit on their approaches.
  double at_kerbs = 0;            ///< People, on average, who wait for a walk.
};

/// Queues as fluids over one cycle, lane by lane, with a term for the queues that chance or overload leaves
/// behind. An object keeps its working space from one call to the next.
class FlowModel {
 public:
  /// `inflows` has what other signals send to each approach, in vehicles a second.
  void predict(const Layout& layout, const Schedule& schedule, const Traffic& traffic,
               std::span<const Profile> inflows, Flows& flows);

 private:
  /// By movement: the share of each bin in which it may go, and how fast one lane of it then leaves.
  struct Service {
    Profile going{};
    Profile yielding{};
    Profile at_the_end{};  ///< Turners who wait inside the junction, and go as the green ends.
    Profile flow{};        ///< What its lane could carry, were nobody in the way.
    Profile open{};
    Profile rate{};
    double stretch = 1;  ///< Its capacity with every green at its longest, over that with the usual ones.
    bool yields = false;
  };

  struct LaneQueue {
    double volume = 0;
    Profile rate{};
    double saturation = 0;
    double overflow_s = 0;
    // Of the fluid, without the overflow.
    double delay_s = 0;
    double stopped = 0;
    double stood_m = 0;
    double spilled = 0;
    Profile departures{};  ///< Over its volume.
  };

  void show_lights(const Schedule& schedule, size_t movement, const std::vector<double>& durations,
                   double start_s);
  void shape_arrivals(std::span<const Profile> inflows, Flows& flows) const;
  void share_out_lanes();
  void yield_to_foes(size_t movement, const Flows& flows);
  void lane_service(size_t lane, Profile& open, Profile& rate) const;
  void queue_in(size_t lane, const Flows& flows);
  void block_at(const Layout::Bay& bay);
  [[nodiscard]] double overflow_delay_s(double saturation, double capacity) const;
  void gather(size_t movement, Flows& flows) const;
  [[nodiscard]] double wait_for_green_s(size_t movement, const Profile& arrivals) const;
  [[nodiscard]] double& use(size_t lane, size_t movement) {
    return uses_[lane * services_.size() + movement];
  }
  [[nodiscard]] double use(size_t lane, size_t movement) const {
    return uses_[lane * services_.size() + movement];
  }

  const Layout* layout_ = nullptr;
  const Traffic* traffic_ = nullptr;
  double bin_s_ = 0;
  bool actuated_ = false;
  std::vector<Service> services_;
  std::vector<LaneQueue> queues_;
  std::vector<double> uses_;  ///< Vehicles a second, of each movement in each lane.
  std::vector<double> loads_;
};

}  // namespace greenveil
