#pragma once

#include <map>
#include <optional>
#include <string>
#include <utility>

namespace greenveil {

/// Decides when a run with no end time is over: when everyone has arrived, or when those left never will.
class OpenEnd {
 public:
  /// Call before every step.
  [[nodiscard]] bool goes_on(double now_s);

  /// Why it ended with trips unfinished, if it did.
  [[nodiscard]] const std::optional<std::string>& note() const { return note_; }

 private:
  using Places = std::map<std::string, std::pair<double, double>>;

  [[nodiscard]] std::optional<std::string> reason_to_end(double now_s);
  void look_for_movement(double now_s);

  double next_check_s_ = 0;
  std::optional<double> last_trip_event_s_;
  double still_since_s_ = 0;
  Places places_;  ///< Of all who were about then.
  std::optional<std::string> note_;
};

}  // namespace greenveil
