#pragma once

#include <string>
#include <vector>

#include "greenveil/formats/import/remarks.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// A movement at one of several nodes.
struct NodeTurn {
  const Site* node = nullptr;
  const Movement* movement = nullptr;
};

/// A way through several nodes, from one outer road to another.
struct NodePath {
  std::vector<NodeTurn> turns;
  std::vector<double> volumes_vph;

  /// "39.NWT-43.NWL".
  [[nodiscard]] std::string name() const;
};

/// Whether the leg leads to another of the nodes.
[[nodiscard]] bool is_inner(const std::vector<Site>& nodes, const Leg& leg);

/// At each inner stop line, a path's traffic divides as that line's volumes do. Warns where the nodes'
/// volumes disagree. Throws InputError if there are too many paths for one junction.
[[nodiscard]] std::vector<NodePath> paths_through(const std::vector<Site>& nodes, Remarks& remarks);

}  // namespace greenveil
