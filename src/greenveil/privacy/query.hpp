#pragma once

#include <cstdint>
#include <vector>

namespace greenveil {

constexpr double kQueuedBelowMps = 5.0 / 3.6;

/// Seconds between vehicles leaving a queue, as vehicles reckon it when they estimate their time to the line.
constexpr double kQueueHeadwayS = 2;

/// What a vehicle that matches a cell puts in it.
enum class Measure : uint8_t {
  kPresence,       ///< 1 from every vehicle, matching or not: the head count.
  kCount,          ///< 1 (the paper's eta).
  kQueuePosition,  ///< Vehicles ahead of it (p).
  kArrivalTime,    ///< Seconds from the cell's origin until it would have reached the line unhindered (t).
};

enum class Motion : uint8_t { kAny, kQueued };

/// One sum. A vehicle matches if it is approaching one of `links` with the given motion, and would
/// need from `from_s` up to `to_s` to reach the line if it had green from now on.
struct Cell {
  Measure measure = Measure::kCount;
  std::vector<uint16_t> links;
  Motion motion = Motion::kAny;
  double bound = 1;  ///< `paper` sizes its noise for this (Delta); `secure` clips to it.
  double origin_s = 0;
  double unit = 1;  ///< `secure` sums whole numbers of these.
  double from_s = 0;
  double to_s = 1e9;
};

/// A question to all connected vehicles in a signal's zone. All of it is public.
struct Query {
  std::vector<Cell> cells;
  double epsilon = 0;          ///< `paper`: for each cell. Else the price of any answer but zeros.
  double jam_spacing_m = 7.5;  ///< L_0.
  double queued_below_mps = kQueuedBelowMps;  ///< A slower vehicle is queued.
  uint64_t sensitivity = 1;                   ///< `secure`: the most units that one answer may hold in all.
};

}  // namespace greenveil
