#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/control/controller.hpp"
#include "greenveil/sim/fleet.hpp"

namespace greenveil {

/// Only this many signals are traced, each for this long, so a trace's size does not grow with the run.
constexpr size_t kTracedSignals = 100;
constexpr double kTracedS = 600;

/// A record of one signal for reports. It sets the truth beside the estimates, so nothing in it reaches a
/// controller.
class SignalTrace {
 public:
  SignalTrace(const Junction& junction, size_t signal, double start_s);

  [[nodiscard]] bool covers(double now_s) const { return now_s >= start_s_ && now_s < start_s_ + kTracedS; }

  /// `controller` may be null.
  void observe(double now_s, const std::string& state, const Controller* controller, const Fleet& fleet);

  /// Keeps the round with the most in it.
  void observe(double now_s, const Query& query, const Release& release);

  [[nodiscard]] Json to_json() const;

 private:
  [[nodiscard]] std::string name_of(const std::vector<uint16_t>& links) const;

  const Junction& junction_;
  size_t signal_;
  double start_s_;
  double next_sample_s_;
  double last_s_;
  Json states_ = Json::array();
  Json queues_ = Json::array();
  Json round_;
  double round_total_ = 0;
};

}  // namespace greenveil
