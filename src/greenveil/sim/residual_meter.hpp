#pragma once

#include <string>
#include <vector>

#include "greenveil/sim/fleet.hpp"

namespace greenveil {

/// Counts, at one signal, the vehicles that were queued when their green began and are still there at red.
/// It reads only the lights and the road, so it measures every controller alike.
class ResidualMeter {
 public:
  explicit ResidualMeter(size_t signal) : signal_(signal) {}

  void observe(const std::string& state, const Fleet& fleet, double now_s);

  [[nodiscard]] size_t residual_vehicles() const { return residual_vehicles_; }

  /// The median number of greens that a link has had, since some get two a cycle and some are skipped.
  [[nodiscard]] size_t cycles() const;

 private:
  size_t signal_;
  std::string state_;
  std::vector<size_t> greens_;
  size_t residual_vehicles_ = 0;
};

}  // namespace greenveil
