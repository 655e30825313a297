#pragma once

#include <filesystem>
#include <limits>

namespace greenveil {

/// Trips count if they were due to depart in this period, and lights if they were shown in it.
struct ScoredPeriod {
  double begin_s = -std::numeric_limits<double>::infinity();
  double end_s = std::numeric_limits<double>::infinity();

  [[nodiscard]] bool contains(double time_s) const { return time_s >= begin_s && time_s < end_s; }
};

struct TripFigures {
  size_t vehicles = 0;
  size_t unfinished = 0;  ///< Still driving, never inserted or removed.
  double delay_s = 0;     ///< Mean of timeLoss + departDelay.
  double stops = 0;
};

/// Reads SUMO's trip file one line at a time. `end_s` is when the simulation stopped.
[[nodiscard]] TripFigures read_trips(const std::filesystem::path& file, const ScoredPeriod& period,
                                     double end_s);

}  // namespace greenveil
