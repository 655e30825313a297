#pragma once

#include <memory>
#include <optional>
#include <string>

#include "greenveil/vehicle/answer.hpp"
#include "greenveil/vehicle/approach_track.hpp"
#include "greenveil/vehicle/atlas.hpp"

namespace greenveil {

/// Follows a vehicle's fixes through the zones of the junctions whose geometry it has.
class Whereabouts {
 public:
  Whereabouts() = default;
  /// For many vehicles in one process, which then learn nothing more.
  explicit Whereabouts(std::shared_ptr<Atlas> atlas) : atlas_(std::move(atlas)) {}

  void learn(SiteMap map);
  [[nodiscard]] bool knows(const std::string& junction) const {
    return atlas_->number_of(junction).has_value();
  }

  void observe(Fix fix, double now_s);

  /// The junction that it is approaching, or else the one whose zone it is in. None once fixes stop.
  [[nodiscard]] std::optional<std::string> junction(double now_s) const;
  /// The same, by its number in the atlas.
  [[nodiscard]] std::optional<size_t> junction_number(double now_s) const;

  /// All zeros unless a recent fix puts it on an approach to `junction`, and it is not parked.
  [[nodiscard]] VehicleState state_at(const std::string& junction, double now_s) const;

  /// With the heading that it has worked out.
  [[nodiscard]] const std::optional<Fix>& last_fix() const { return fix_; }

  /// The one that it was last found on. Null if it has none.
  [[nodiscard]] const SiteMap::Approach* approach() const {
    return track_ ? &atlas_->map(track_->junction()).approaches[track_->approach()] : nullptr;
  }

  /// Whether the last fix is well outside the zone.
  [[nodiscard]] bool has_left(const std::string& junction) const;

 private:
  void find_heading(Fix& fix);
  [[nodiscard]] bool find_approach();
  void find_zone();

  std::shared_ptr<Atlas> atlas_ = std::make_shared<Atlas>();
  std::optional<Fix> fix_;
  double fix_s_ = 0;
  std::optional<Fix> last_move_;
  double moved_s_ = 0;
  std::optional<Fix> heading_from_;
  std::optional<size_t> junction_;
  std::optional<ApproachTrack> track_;  ///< On the approach that it was last found on.
  bool approaching_ = false;
};

}  // namespace greenveil
