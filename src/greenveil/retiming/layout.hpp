#pragma once

#include <cstdint>
#include <vector>

#include "greenveil/retiming/present_signal.hpp"

namespace greenveil {

/// Vehicles a second from a queue in a through lane, at town speeds.
constexpr double kThroughFlow = 0.53;

/// A signal's lanes, and which movements share or cross them.
struct Layout {
  struct Movement {
    size_t approach = 0;
    std::vector<uint16_t> links;
    std::vector<size_t> lanes;
    std::vector<size_t> foes;
    bool turns = false;
    double saturation_flow = 0;  ///< Of one lane, in vehicles a second, before the survey corrects it.
    double slow_start_s = 0;     ///< Lost as a green starts, beyond what the signal's other movements lose.
  };

  /// A movement of another signal that leads here.
  struct Feeder {
    size_t signal = 0;
    size_t movement = 0;
    double travel_s = 0;
  };

  struct Approach {
    std::vector<Feeder> feeders;
    double room_m = 1e9;  ///< For its queue, before that blocks another signal.
  };

  /// Turning lanes that branch off a lane of the approach, and block it when they are full.
  struct Bay {
    std::vector<size_t> lanes;
    std::vector<size_t> other_lanes;
    size_t lanes_upstream = 1;
    double length_m = 0;
  };

  struct Crossing {
    size_t link = 0;
    double people = 0;  ///< A second.
  };

  std::vector<Movement> movements;
  std::vector<Crossing> crossings;
  std::vector<Bay> bays;
  std::vector<std::vector<size_t>> lanes;  ///< The movements that use each.
  std::vector<Approach> approaches;
  std::vector<size_t> downstream;  ///< The other signals that it feeds.
};

[[nodiscard]] std::vector<Layout> layouts_of(const std::vector<PresentSignal>& signals);

/// What a movement may do in one stage, from least to most.
enum class Way : uint8_t { kStop, kTurnOnRed, kYellow, kYield, kGo };

/// A plan as a layout's movements see it.
struct Schedule {
  Schedule() = default;
  Schedule(const RunningPlan& plan, const Layout& layout);

  [[nodiscard]] Way way(size_t movement, size_t stage) const {
    return ways[movement * longest_s.size() + stage];
  }

  // By stage.
  std::vector<double> longest_s;
  std::vector<double> least_s;
  std::optional<size_t> anchor;

  std::vector<Way> ways;
  std::vector<std::vector<bool>> walks;  ///< By crossing and stage.
  std::optional<double> offset_s;
  double cycle_s = 0;
  bool actuated = false;
};

}  // namespace greenveil
