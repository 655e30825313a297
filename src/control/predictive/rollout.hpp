#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "greenveil/control/predictive/group_model.hpp"
#include "greenveil/signal/lights.hpp"

namespace greenveil {

constexpr size_t kMaxRings = 2;

/// The decisions to be made now. All later ones follow a simple rule: clear each queue, and skip empty
/// phases.
struct Choice {
  enum class Service : uint8_t { kByRule, kServe, kSkip };

  std::array<int, kMaxRings> hold_s{};  ///< How much longer each ring's green lasts, at least.
  std::vector<Service> next_time;       ///< By phase.
};

/// What a choice leads to.
struct Outlook {
  std::array<int, kMaxRings> green_ends_in_s{};
  std::vector<bool> skipped;                              ///< By phase, the next time round.
  std::vector<std::array<float, kForecastS>> departures;  ///< By lane group.
};

/// Plays the signal forward on expected queues, and adds up the delay.
class Rollout {
 public:
  Rollout(const Junction& junction, const std::vector<GroupModel>& models);

  /// Fixes the starting point. `openness` is by lane group.
  void start_from(const Lights& lights, std::vector<GroupModel>& models, const std::vector<double>& openness);

  /// Discounted seconds of delay, with a price on each stop.
  [[nodiscard]] double cost_of(const Choice& choice, Outlook* outlook = nullptr);

 private:
  using Values = std::vector<float>;  ///< By lane group.
  static constexpr int kNone = -1;

  struct PhaseFacts {
    int min_s = 0;
    int max_s = 0;
    int change_s = 0;
    size_t group = 0;
    size_t ring = 0;
    int next_in_ring = kNone;
    bool skippable = false;
    std::vector<size_t> serves_best;  ///< Lane groups.

    Values rates;
    std::vector<int> shortcut_s;  ///< With one ring: the change to each stage, past those between.
  };

  struct Ring {
    enum class Mode : uint8_t { kGreen, kReady, kChanging, kAtBarrier };
    Mode mode = Mode::kAtBarrier;
    int phase = kNone;
    int next = kNone;
    int until_s = 0;
    int limit_s = 0;     ///< When the green reaches its maximum.
    bool first = false;  ///< The green that is showing now.
  };

  void describe_phases(const Junction& junction, const std::vector<GroupModel>& models);
  void forecast(size_t group, GroupModel& model, double openness);
  [[nodiscard]] Ring ring_in(const Lights& lights, size_t ring) const;

  void settle_rings();
  void end_or_extend(Ring& ring, size_t number);
  void cross_barrier_if_ready();
  [[nodiscard]] int first_wanted(int phase);
  [[nodiscard]] int clearing_s(const PhaseFacts& phase) const;
  void start_change(Ring& ring, size_t number, int next);
  void start_green(Ring& ring, int phase) const;
  void update_rates();
  [[nodiscard]] double flow(int seconds);

  const Junction& junction_;
  size_t groups_;
  std::vector<PhaseFacts> phases_;
  std::vector<double> weight_until_;  ///< The discount, summed from now to each second.

  Values crowding_;  ///< By lane group: the weight of its squared queue.

  // The starting point.
  std::array<Ring, kMaxRings> start_rings_;
  size_t start_group_ = 0;
  Values start_queues_;
  Values arrival_rates_;
  Values openness_;
  std::vector<Values> arrived_by_;      ///< By second: arrivals until then.
  std::vector<Values> queue_if_green_;  ///< By second: the expected queue if its present green goes on.
  Values start_rates_;

  // The run in progress.
  std::array<Ring, kMaxRings> rings_;
  size_t group_ = 0;
  int now_s_ = 0;
  Values queues_;
  Values rates_;
  Values previous_rates_;
  double cost_ = 0;
  std::vector<size_t> still_green_;
  std::vector<Choice::Service> next_time_;
  Outlook* outlook_ = nullptr;
  bool rates_stale_ = false;
};

}  // namespace greenveil
