#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"
#include "greenveil/signal/safety_rules.hpp"

namespace greenveil {

/// Turns plans into lights. Whatever a plan says, greens keep their limits, walks and changes run in full,
/// rings cross barriers together and every link is served.
class Sequencer {
 public:
  /// Starts on the junction's own plan, in the greens that make up `shown` if any do, else in the first.
  /// The junction and the rules must outlive it.
  Sequencer(const Junction& junction, const SafetyRules& rules, double tick_s, double now_s,
            const std::string& shown = {});

  /// Takes over from lights that something else has run, in whose state it must be able to start. Their
  /// greens and walks count from when they began.
  Sequencer(const Junction& junction, const SafetyRules& rules, double tick_s, const Lights& lights);

  /// Whether `shown` is made up of the junction's greens, so that a sequencer can take over from it.
  [[nodiscard]] static bool can_start_from(const Junction& junction, const std::string& shown);

  /// A plan of the wrong size is ignored.
  void follow(Plan plan);

  /// Somebody waits at this crossing. Whatever the plan says, its walk is then served.
  void press(size_t link);

  /// Call once a tick.
  const Lights& advance(double now_s);

  [[nodiscard]] const Lights& lights() const { return lights_; }

 private:
  /// A group, and a phase of it for each ring that does not rest.
  struct Entry {
    size_t group = 0;
    std::vector<std::optional<size_t>> phases;
  };

  struct Ring {
    enum class Mode { kGreen, kChanging, kAtBarrier };
    Mode mode = Mode::kAtBarrier;
    size_t phase = 0;
    std::optional<size_t> next;  ///< While changing; none if the change leads to the barrier.
    Change change;
    size_t step = 0;
    double since_s = 0;
    std::optional<double> walk_since_s;  ///< While it shows a timed walk.
  };

  static std::optional<Entry> entry_showing(const Junction& junction, const std::string& shown);
  [[nodiscard]] bool is_idle(size_t phase) const;
  [[nodiscard]] bool is_idle_group(size_t group) const;
  [[nodiscard]] bool is_passed_over(size_t phase, bool in_order) const;
  [[nodiscard]] bool has_room_for_a_walk(const Ring& ring) const;
  [[nodiscard]] Entry first_phases(size_t group, bool in_order) const;
  [[nodiscard]] Entry next_entry() const;
  [[nodiscard]] std::optional<size_t> next_in_ring(size_t ring, size_t phase) const;
  [[nodiscard]] double longest_green_s(size_t phase) const;
  [[nodiscard]] double planned_green_s(size_t phase) const;
  [[nodiscard]] double time_to_barrier_s(size_t ring) const;
  [[nodiscard]] bool waits_for_another_ring(size_t ring, bool at_barrier) const;
  [[nodiscard]] Change change_to_barrier(size_t ring) const;

  void enter(const Entry& entry);
  void start_green(Ring& ring, size_t phase);
  void start_walk_if_due(Ring& ring);
  void end_walk_if_due(Ring& ring);
  void end_green_if_due(size_t ring);
  void continue_change(Ring& ring);
  void compose_state();

  const Junction& junction_;
  const SafetyRules& rules_;
  double tick_s_;
  Plan plan_;
  Lights lights_;
  std::vector<Ring> rings_;
  std::optional<Entry> after_barrier_;  ///< Fixed when the first ring starts to clear for it.
  std::vector<double> last_green_s_;    ///< By link.
  bool hurrying_ = false;
};

}  // namespace greenveil
