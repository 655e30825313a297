#include "greenveil/control/max_pressure.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/control/lane_groups.hpp"
#include "greenveil/privacy/secure/round_shape.hpp"
#include "greenveil/signal/aspect.hpp"

namespace greenveil {
namespace {

/// Vehicles count if they are this near the line, or this slow.
constexpr double kNearS = 10;
constexpr double kSlowMps = 8;
constexpr double kUnseenPerSecond = 0.03;
constexpr double kDownstreamWeight = 0.3;
/// As multiples of pressure.
constexpr double kLeadToChange = 3;
constexpr double kShareToServe = 0.25;

constexpr double kAskEveryS = 2;

class MaxPressure : public Controller {
 public:
  explicit MaxPressure(const ControllerSetup& setup)
      : junction_(setup.junction),
        neighbourhood_(setup.neighbourhood),
        epsilon_(setup.settings.epsilon),
        groups_(lane_groups_of(junction_)) {
    groups_.resize(std::min(groups_.size(), kMaxCells / 2));
    counts_.resize(groups_.size());
    last_green_s_.resize(groups_.size());
    for (size_t phase = 0; phase < junction_.phases.size(); ++phase)
      skippable_.push_back(may_skip(junction_, phase));
  }

  std::optional<Query> ask(const Lights& lights) override {
    if (groups_.empty() || (asked_s_ && lights.now_s < *asked_s_ + kAskEveryS - kInstantS))
      return std::nullopt;
    asked_s_ = lights.now_s;
    Query query{.epsilon = epsilon_, .queued_below_mps = kSlowMps};
    for (const LaneGroup& group : groups_) {
      query.cells.push_back({.links = group.links, .to_s = kNearS});
      query.cells.push_back({.links = group.links, .motion = Motion::kQueued, .from_s = kNearS});
    }
    return query;
  }

  void hear(const std::optional<Release>& release, const Lights& lights) override {
    if (release && release->vehicles > 0) heard_s_ = lights.now_s;
    for (const LaneGroup& group : groups_) neighbourhood_.approach(junction_.id, group.approach).queued = 0;
    for (size_t group = 0; group < groups_.size(); ++group) {
      counts_[group] =
          release ? std::max(0.0, release->sums[2 * group].value + release->sums[2 * group + 1].value) : 0;
      neighbourhood_.approach(junction_.id, groups_[group].approach).queued += counts_[group];
    }
  }

  std::optional<Plan> decide(const Lights& lights) override {
    for (size_t group = 0; group < groups_.size(); ++group) {
      if (!asked_s_ || is_green(lights.state[groups_[group].links.front()]))
        last_green_s_[group] = lights.now_s;
    }
    if (!heard_s_ || lights.now_s - *heard_s_ > kLongestSilenceS) return own_plan(junction_);
    const std::vector<double> pressures = phase_pressures(lights);
    Plan plan(pressures.size());
    for (size_t ring = 0; ring < junction_.ring_count(); ++ring) plan_ring(lights, ring, pressures, plan);
    return plan;
  }

 private:
  static constexpr double kLongestSilenceS = 120;

  [[nodiscard]] std::vector<double> phase_pressures(const Lights& lights) const {
    std::vector<double> pressures(junction_.phases.size(), 0);
    for (size_t index = 0; index < groups_.size(); ++index) {
      const LaneGroup& group = groups_[index];
      // Unconnected vehicles are never counted, so a red is taken to gather a few by itself.
      double weight = counts_[index] + kUnseenPerSecond * (lights.now_s - last_green_s_[index]);
      for (const LaneGroup::Exit& exit : group.exits) {
        weight -= kDownstreamWeight * exit.share *
                  neighbourhood_.approach(exit.next.signal, exit.next.approach).queued;
      }
      for (size_t phase = 0; phase < pressures.size(); ++phase)
        pressures[phase] += std::max(0.0, weight) * group.ranks[phase] / 2;
    }
    return pressures;
  }

  void plan_ring(const Lights& lights, size_t ring, const std::vector<double>& pressures, Plan& plan) const {
    double rival = 0;
    for (const Group& group : junction_.groups) {
      for (const size_t phase : group.rings[ring])
        rival = lights.phases[phase].green ? rival : std::max(rival, pressures[phase]);
    }
    for (const Group& group : junction_.groups) {
      for (const size_t phase : group.rings[ring]) {
        // A change wastes time, so a rival must be well ahead to cause one.
        const bool holds = lights.phases[phase].green && rival <= kLeadToChange * pressures[phase] + 0.3;
        plan[phase] = {holds ? junction_.phases[phase].max_green_s : 0,
                       skippable_[phase] && pressures[phase] < kShareToServe * rival};
      }
    }
  }

  const Junction& junction_;
  Neighbourhood& neighbourhood_;
  double epsilon_;
  std::vector<LaneGroup> groups_;
  std::vector<bool> skippable_;
  std::vector<double> counts_;
  std::vector<double> last_green_s_;
  std::optional<double> asked_s_;
  std::optional<double> heard_s_;  ///< When a vehicle last was.
};

}  // namespace

std::unique_ptr<Controller> make_max_pressure_controller(ControllerSetup setup) {
  return std::make_unique<MaxPressure>(setup);
}

}  // namespace greenveil
