#pragma once

#include <array>
#include <optional>

#include "greenveil/base/json.hpp"
#include "greenveil/privacy/release.hpp"
#include "greenveil/sim/fleet.hpp"

namespace greenveil {

/// Holds rounds among the simulated vehicles, and keeps the run's account of privacy.
class Aggregator {
 public:
  explicit Aggregator(const RunSettings& settings);

  /// None if too few connected vehicles are in the zone, or the round is aborted.
  [[nodiscard]] std::optional<Release> hold_round(const Query& query, const Fleet& fleet, size_t signal,
                                                  double now_s);

  /// The summary's `privacy` object.
  [[nodiscard]] Json account() const;

 private:
  void charge(Visit& visit, double epsilon);

  const RunSettings& settings_;
  std::optional<Mechanism> mechanism_;
  Random noise_;
  Random keys_;
  size_t rounds_completed_ = 0;
  size_t rounds_aborted_ = 0;
  size_t answers_ = 0;
  std::array<size_t, 3> answers_of_type_{};
  double epsilon_total_ = 0;
  double visit_epsilon_max_ = 0;
  double trip_epsilon_max_ = 0;
};

}  // namespace greenveil
