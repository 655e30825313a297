#pragma once

#include <map>
#include <memory>
#include <unordered_map>

#include "greenveil/retiming/present_signal.hpp"
#include "greenveil/sim/fleet.hpp"
#include "greenveil/sim/simulation.hpp"
#include "greenveil/vehicle/passage_recorder.hpp"

namespace greenveil {

/// The lights are logged in slices of this length, so periods are multiples of it.
constexpr double kLightsSliceS = 300;

/// What one simulated day held. Passages are the vehicles' own, and go no further than their answers.
struct SurveyDay {
  struct Signal {
    std::vector<Passage> connected;
    std::vector<Passage> all;       ///< The truth, if it was asked for.
    std::vector<LightsLog> lights;  ///< By slice.
  };

  Period traffic;  ///< From the start until the last vehicle is due to set off.
  std::vector<Signal> signals;
};

[[nodiscard]] Json to_json(const SurveyDay& day);
[[nodiscard]] SurveyDay survey_day_from(const Json& json);

/// Gives each connected vehicle of a running simulation a recorder.
class DayWatcher : public Watcher {
 public:
  /// The signals must outlive it.
  DayWatcher(const std::vector<PresentSignal>& signals, RunSettings settings, bool with_truth);

  void start() override;
  void step(double now_s) override;

  [[nodiscard]] const SurveyDay& day() const { return day_; }

 private:
  struct Recording {
    PassageRecorder recorder;
    std::string last_junction;
    double last_crossed_s = 0;
  };

  struct Driver {
    Recording exact;
    Recording in_the_field;
    double held_back_s = 0;  ///< Waiting to enter the network, in a queue that reaches past its edge.
    bool seen = false;
  };

  void follow_entries(double now_s);
  void follow(const Vehicle& vehicle, Driver& driver, double now_s);
  void keep(const std::vector<PassageRecorder::Passed>& passed, Driver& driver, bool exact, bool connected);
  void log_lights(double now_s);

  const std::vector<PresentSignal>& signals_;
  RunSettings settings_;
  bool with_truth_;
  std::map<std::string, size_t> numbers_;
  std::unique_ptr<Fleet> fleet_;
  std::unordered_map<std::string, Driver> drivers_;
  std::unordered_map<std::string, double> waiting_since_s_;
  std::vector<std::string> shown_;
  double next_look_s_ = 0;
  SurveyDay day_;
};

}  // namespace greenveil
