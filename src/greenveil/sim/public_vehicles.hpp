#pragma once

#include <array>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/signal/priority_request.hpp"

namespace libsumo {
struct TraCINextTLSData;
}

namespace greenveil {

/// SUMO's buses, trams and emergency vehicles: what they ask of the signals ahead, and how they fare there.
class PublicVehicles {
 public:
  struct Message {
    std::string signal;
    PriorityRequest request;
    bool cancels = false;
  };

  PublicVehicles();

  /// Call after every step.
  [[nodiscard]] std::vector<Message> update(double now_s, bool scored);

  /// For each kind that has met a signal: its passages, those that found green, and their mean delay.
  [[nodiscard]] Json findings() const;

 private:
  /// From the last signal, or 500 m out, to a stop line.
  struct Approach {
    std::string signal;

    double line_m = 0;  ///< On the odometer.
    double loss_at_start_s = 0;
    double delay_s = 0;
    std::optional<bool> found_green = {};
    bool green = false;
  };

  struct Tracked {
    RoadUser kind = RoadUser::kBus;
    std::optional<Approach> approach = {};
    std::vector<std::string> asked = {};  ///< Signals.
    double asks_s = 0;
    std::optional<double> at_a_stop_s = {};  ///< When it last was.
  };

  struct Tally {
    size_t passages = 0;
    size_t on_green = 0;
    double delay_s = 0;
  };

  void add(const std::string& id);
  [[nodiscard]] std::vector<libsumo::TraCINextTLSData> lines_ahead(const std::string& id);
  void look_ahead(const std::string& id, Tracked& tracked, double now_s, std::vector<Message>& messages);
  static void count(const Approach& approach, Tally& tally);

  std::map<std::string, Tracked> vehicles_;
  std::array<Tally, kRoadUserNames.size()> tallies_{};
  std::map<std::string, std::vector<std::string>> entry_lanes_;  ///< By signal and link.
  bool scored_ = false;
};

}  // namespace greenveil
