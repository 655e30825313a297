#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <unordered_map>
#include <vector>

#include "greenveil/signal/site/site.hpp"
#include "greenveil/sim/settings.hpp"
#include "greenveil/vehicle/answer.hpp"

namespace greenveil {

struct Vehicle;
class FieldUnits;

/// One vehicle's stay in one signal's zone, from its approach until it is out of range or past the next
/// signal.
struct Visit {
  Vehicle* vehicle = nullptr;
  size_t signal = 0;
  double time_loss_at_entry_s = 0;
  std::optional<double> passed_at_m;  ///< Odometer.
  Budget budget;
  bool took_part = false;
  double epsilon_spent = 0;                 ///< Also under the paper's mechanism, which keeps no budget.
  std::optional<uint16_t> queued_at_green;  ///< The link it was queued for when that last turned green.
};

struct Vehicle {
  std::string id;
  bool connected = false;
  Budget budget;
  double epsilon_spent = 0;

  struct StopLine {
    int route_index = 0;
    size_t signal = 0;
    std::string edge;
    double position_m = 0;
    std::optional<Turn> turn;  ///< Under field conditions.
  };
  std::string route;
  std::vector<StopLine> stop_lines;
  std::unique_ptr<Visit> approaching;
  std::unique_ptr<Visit> leaving;
  double next_look_m = 0;  ///< It can cross no zone's edge before this odometer reading.
  double next_look_s = 0;
  std::optional<Turn> next_turn;  ///< Under field conditions.
};

/// By name, so that every controller meets the same connected vehicles, whenever they get to depart.
[[nodiscard]] bool is_connected(const RunSettings& settings, const std::string& vehicle);

/// Follows SUMO's vehicles along their routes, through the zones of the given signals.
class Fleet {
 public:
  Fleet(std::vector<std::string> signal_ids, const RunSettings& settings);
  ~Fleet();

  struct Delay {
    size_t vehicles = 0;
    double total_s = 0;
  };

  /// Call after every step.
  void update(double now_s, bool scored);

  /// Time lost on the signal's approaches by those who have passed it, or are still waiting to.
  [[nodiscard]] Delay delay_at(size_t signal) const;

  /// Whether it is approaching, below that speed. Far quicker than state_of.
  [[nodiscard]] static bool slower_than(const Visit& visit, double speed_mps);

  [[nodiscard]] const std::map<std::string, Vehicle>& vehicles() const { return vehicles_; }

  /// Null but under field conditions.
  [[nodiscard]] const FieldUnits* units() const { return units_.get(); }

  /// In order of entry.
  [[nodiscard]] const std::vector<Visit*>& visits(size_t signal) const { return visits_[signal]; }

  /// The truth.
  [[nodiscard]] VehicleState state_of(const Visit& visit, double now_s) const;

  /// Those who listen for the signal's questions: its connected visitors, or under field conditions whoever
  /// takes it for their junction.
  [[nodiscard]] std::vector<Visit*> participants(size_t signal) const;

  /// What a participant answers from: the truth, or under field conditions what it makes of its fixes.
  [[nodiscard]] VehicleState believed_state_of(const Visit& visit, double now_s) const;

 private:
  void add(const std::string& id);
  void look_at(Vehicle& vehicle, double odometer_m);
  void read_route(Vehicle& vehicle) const;
  void end(std::unique_ptr<Visit>& visit);

  std::vector<std::string> signal_ids_;
  const RunSettings& settings_;
  std::unordered_map<std::string, Vehicle::StopLine> line_at_end_of_;
  std::map<std::string, Vehicle> vehicles_;
  std::vector<std::vector<Visit*>> visits_;
  std::unique_ptr<FieldUnits> units_;  ///< Under field conditions.
  std::vector<Delay> delays_;
  bool scored_ = false;
  double next_update_s_;
};

}  // namespace greenveil
