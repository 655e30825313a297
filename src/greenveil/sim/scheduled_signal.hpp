#pragma once

#include <functional>
#include <memory>
#include <optional>

#include "greenveil/sim/close_down.hpp"
#include "greenveil/sim/road_signal.hpp"
#include "greenveil/sim/sumo/timetables.hpp"

namespace greenveil {

/// One signal through a whole run: a RoadSignal for each program that its timetable, if it has one, puts in
/// force. Before a switch the lights are brought to red. SUMO then makes the switch, and the next RoadSignal
/// starts at the new program's first green.
class ScheduledSignal {
 public:
  /// Both throw Uncontrollable.
  struct Source {
    std::function<Program()> running_program;
    std::function<std::unique_ptr<RoadSignal>(const Program&)> adopt;
  };

  /// What its programs add up to.
  struct Record {
    std::optional<Junction> first;  ///< None if no program could be controlled.
    size_t residual_vehicles = 0;
    size_t cycles = 0;
    std::vector<std::string> notes;
    std::string why_left_alone;
  };

  /// Throws Uncontrollable, unless there is a later program that might not.
  ScheduledSignal(std::string id, Timetable timetable, const TimingOverrides& timing, Source source);

  /// Call before every step, on all signals before any advances, since they read the network together.
  void make_switch(double now_s);

  /// Call once before every step, and tick what it returns. Null around a switch, and under a program that is
  /// left alone.
  [[nodiscard]] RoadSignal* advance(double now_s);

  /// It traces the one program that is then in force.
  void start_trace(double start_s);

  [[nodiscard]] const std::string& id() const { return id_; }
  [[nodiscard]] Json trace() const;  ///< Null if it has none.
  [[nodiscard]] Record record() const;

 private:
  struct Closing {
    double start_s = 0;
    std::string from;
  };

  void start(const Program& program, double now_s);
  void retire(double now_s);
  void await_program(double now_s);
  [[nodiscard]] bool make_way(double now_s, const ProgramSwitch& due);
  void leave_program_alone(const Uncontrollable& reason);

  std::string id_;
  Timetable timetable_;
  TimingOverrides timing_;
  Source source_;
  double tick_s_;
  std::string program_id_;
  std::optional<ProgramSwitch> due_;
  std::unique_ptr<RoadSignal> running_;
  std::optional<CloseDown> close_down_;
  std::optional<Closing> closing_;
  bool left_to_sumo_ = false;  ///< The own program was showing, so SUMO switches as it would have anyway.
  bool awaiting_ = false;
  std::optional<std::pair<Program, Junction>> awaited_;
  std::optional<double> trace_from_s_;
  Json trace_;
  Record past_;
};

}  // namespace greenveil
