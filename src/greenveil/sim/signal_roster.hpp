#pragma once

#include <deque>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/sim/scheduled_signal.hpp"
#include "greenveil/sim/sumo/signal_reader.hpp"
#include "greenveil/sim/survey/head_start.hpp"

namespace greenveil {

/// The signals of the loaded simulation: those that the run takes on, and why it leaves the others alone.
class SignalRoster {
 public:
  /// Both must outlive it. Throws InputError if the settings name a signal that is not there.
  SignalRoster(const RunSettings& settings, const HeadStart& head_start);
  SignalRoster(const SignalRoster&) = delete;
  SignalRoster& operator=(const SignalRoster&) = delete;

  /// In the order of their numbers in the fleet.
  [[nodiscard]] std::vector<std::string> ids() const;

  /// Call once before every step, and tick those that it returns.
  [[nodiscard]] const std::vector<RoadSignal*>& advance(double now_s);

  /// Null unless it was among those.
  [[nodiscard]] RoadSignal* find(const std::string& id) const;

  void start_traces(double start_s);
  [[nodiscard]] Json traces() const;

  /// As lines of JSON, if the settings ask for them.
  [[nodiscard]] const std::string& decisions() const { return decisions_; }

  struct Findings {
    size_t controlled = 0;
    double residual_vehicles = 0;
    Json figures = Json::array();
    Json left_alone = Json::array();
    std::vector<std::string> notes;
  };
  [[nodiscard]] Findings findings(const Fleet& fleet) const;

 private:
  void take_on(const std::string& id, const Timetable& timetable);
  [[nodiscard]] const NetworkSignals& network_now();
  [[nodiscard]] Program running_program(const std::string& id);
  [[nodiscard]] DecisionLog log_for(const std::string& id);

  const RunSettings& settings_;
  const HeadStart& head_start_;
  LaneFeeders feeders_;
  NetworkSignals network_;
  std::optional<double> network_read_s_;
  std::string decisions_;
  Neighbourhood neighbourhood_;
  std::deque<ScheduledSignal> signals_;
  std::vector<RoadSignal*> running_;
  std::vector<LeftAlone> left_alone_;
};

}  // namespace greenveil
