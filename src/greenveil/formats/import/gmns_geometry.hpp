#pragma once

#include "greenveil/formats/import/gmns_table.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Where a GMNS node is, and which way its links leave it, in degrees or in a projection.
class GmnsGeometry {
 public:
  /// How one link leaves the node. Distances are in metres, or else in the projection's unit.
  struct Course {
    double bearing_deg = 0;
    double distance = 0;         ///< To its far node, along its line if it has one.
    bool line_is_wrong = false;  ///< It has a geometry, but that is no line between its nodes.
  };

  /// `links` are those that meet at the node. The folder must outlive it.
  GmnsGeometry(const GmnsFolder& folder, const Row& node, const std::vector<const Row*>& links);

  /// As the file gives it.
  [[nodiscard]] Point centre() const { return centre_; }
  [[nodiscard]] const std::optional<Coordinates>& coordinates() const { return coordinates_; }

  /// Whether its distances are known to be metres.
  [[nodiscard]] bool in_metres() const { return in_metres_; }

  /// Throws InputError if neither end of the link is this node.
  [[nodiscard]] const Row& far_node(const Row& link) const;

  /// From its line, which may run either way, or else from its far node.
  [[nodiscard]] Course course_of(const Row& link) const;

 private:
  [[nodiscard]] Point raw_position(const Row& node) const;
  [[nodiscard]] Point from_centre(Point raw) const;
  [[nodiscard]] const std::string& shape_of(const Row& link) const;
  [[nodiscard]] std::vector<Point> points_of(const std::string& shape) const;

  const GmnsFolder& folder_;
  std::string id_;
  Point centre_;
  std::optional<Coordinates> coordinates_;
  bool in_metres_ = false;
};

}  // namespace greenveil
