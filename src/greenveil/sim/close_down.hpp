#pragma once

#include <string>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// Brings a signal to red, with every clearance run out, by a set time. Any program may then follow.
class CloseDown {
 public:
  CloseDown(const Junction& junction, double tick_s, double done_s);

  /// Whether to start now, from `shown`. It waits a little for a yellow to end.
  [[nodiscard]] bool is_due(double now_s, const std::string& shown) const;

  /// The earliest that it is due.
  [[nodiscard]] double opens_s() const { return latest_start_s_ - yellow_s_; }

  /// What to show, having started at `start_s` from the state `from`.
  [[nodiscard]] std::string state_at(double now_s, double start_s, const std::string& from) const;

 private:
  const Junction& junction_;
  double yellow_s_ = 0;
  double red_from_s_ = 0;
  double dont_walk_from_s_ = 0;
  double latest_start_s_ = 0;  ///< A green that began just before this still gets its minimum.
};

}  // namespace greenveil
