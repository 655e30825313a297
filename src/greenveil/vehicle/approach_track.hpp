#pragma once

#include <optional>

#include "greenveil/vehicle/locator.hpp"

namespace greenveil {

/// A vehicle's progress up one approach. Its speed is far better known than its position, so the distance
/// follows the speed, and fixes only correct it slowly: a standing vehicle keeps its place in the queue.
class ApproachTrack {
 public:
  ApproachTrack(size_t junction, const OnApproach& found, const Fix& fix, double now_s,
                double free_speed_mps);

  /// With a fix that lies `to_line_m` from the line.
  void follow(double to_line_m, const Fix& fix, double now_s);

  /// A few stray fixes do not end a track.
  [[nodiscard]] bool is_recent(double now_s) const;

  /// Whether driving on as in `fix` has taken it over the line by then.
  [[nodiscard]] bool has_crossed(const Fix& fix, double now_s) const;

  [[nodiscard]] size_t junction() const { return junction_; }
  [[nodiscard]] size_t approach() const { return approach_; }
  [[nodiscard]] double to_line_m() const { return std::max(0.0, to_line_m_); }
  [[nodiscard]] std::optional<Turn> turn() const { return turn_; }
  [[nodiscard]] double free_arrival_s() const { return free_arrival_s_; }

 private:
  [[nodiscard]] double expected_m(const Fix& fix, double now_s) const;

  size_t junction_;
  size_t approach_;
  double to_line_m_;
  std::optional<Turn> turn_;
  double free_speed_mps_;
  double free_arrival_s_;
  double seen_s_;
  double averaged_since_s_;
};

}  // namespace greenveil
