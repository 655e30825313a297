#pragma once

#include "greenveil/formats/import/gmns_table.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Where a GMNS node is, and which way its links leave it, in degrees or in a projection.
class GmnsGeometry {
 public:
  /// The folder must outlive it.
  GmnsGeometry(const GmnsFolder& folder, const Row& node);

  /// As the file gives it.
  [[nodiscard]] Point centre() const { return centre_; }
  [[nodiscard]] const std::optional<Coordinates>& coordinates() const { return coordinates_; }

  /// From its line, which may run either way, or else from its far node.
  [[nodiscard]] double bearing_of(const Row& link, const Row& far_node) const;

 private:
  [[nodiscard]] Point raw_position(const Row& node) const;
  [[nodiscard]] Point from_centre(Point raw) const;

  const GmnsFolder& folder_;
  Point centre_;
  std::optional<Coordinates> coordinates_;
};

}  // namespace greenveil
