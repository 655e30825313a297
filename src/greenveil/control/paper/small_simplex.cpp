#include "greenveil/control/paper/small_simplex.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

namespace greenveil {

SmallSimplex::SmallSimplex(std::vector<double> costs, std::vector<double> lower_bounds)
    : point_(std::move(lower_bounds)),
      prices_(std::move(costs)),
      edges_(point_.size(), std::vector(point_.size(), 0.0)),
      slopes_(point_.size()) {
  for (size_t index = 0; index < edges_.size(); ++index) edges_[index][index] = 1;
}

bool SmallSimplex::enforce(const std::vector<double>& normal, double shortfall) {
  constexpr double kLeastPivot = 1e-9;
  const size_t count = point_.size();
  size_t leaving = count;
  for (size_t held = 0; held < count; ++held) {
    slopes_[held] = std::inner_product(normal.begin(), normal.end(), edges_[held].begin(), 0.0);
    if (slopes_[held] <= kLeastPivot) continue;
    if (leaving == count || prices_[held] * slopes_[leaving] < prices_[leaving] * slopes_[held])
      leaving = held;
  }
  if (leaving == count) return false;

  std::vector<double>& edge = edges_[leaving];
  prices_[leaving] /= slopes_[leaving];
  for (size_t index = 0; index < count; ++index) {
    edge[index] /= slopes_[leaving];
    point_[index] += shortfall * edge[index];
  }
  for (size_t held = 0; held < count; ++held) {
    if (held == leaving || slopes_[held] == 0) continue;
    prices_[held] = std::max(0.0, prices_[held] - slopes_[held] * prices_[leaving]);
    for (size_t index = 0; index < count; ++index) edges_[held][index] -= slopes_[held] * edge[index];
  }
  return true;
}

}  // namespace greenveil
