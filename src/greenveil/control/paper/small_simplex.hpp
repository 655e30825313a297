#pragma once

#include <vector>

namespace greenveil {

/// The dual simplex method for a few variables and any number of constraints, which the caller finds one at a
/// time. Clp does the same, but takes longer to set a problem up than this takes to solve it.
class SmallSimplex {
 public:
  /// Minimises costs . x. No cost may be negative, so that the lower bounds are an optimal start.
  SmallSimplex(std::vector<double> costs, std::vector<double> lower_bounds);

  /// The optimum under the constraints now held. Earlier ones, and the lower bounds, may be broken again.
  [[nodiscard]] const std::vector<double>& point() const { return point_; }

  /// Moves to meet a constraint that normal . x falls short of by `shortfall`. False if nothing can.
  [[nodiscard]] bool enforce(const std::vector<double>& normal, double shortfall);

 private:
  std::vector<double> point_;
  std::vector<double> prices_;              ///< Of the constraints held.
  std::vector<std::vector<double>> edges_;  ///< For each, the direction that leaves it and keeps the others.
  std::vector<double> slopes_;
};

}  // namespace greenveil
