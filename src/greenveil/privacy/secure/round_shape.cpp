#include "greenveil/privacy/secure/round_shape.hpp"

#include <algorithm>
#include <boost/math/distributions/hypergeometric.hpp>
#include <cmath>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

constexpr double kAbortChance = 0.01;
constexpr double kRounding = 1e-9;

size_t colluders_in(size_t roster, const Tolerance& tolerance) {
  return std::min(roster - 1, static_cast<size_t>(
                                  std::ceil(tolerance.colluding * static_cast<double>(roster) - kRounding)));
}

bool keeps_its_quorum(const RoundShape& shape) {
  const size_t spare = shape.committee - shape.quorum;
  if (spare >= shape.dropouts) return true;
  if (shape.committee + shape.dropouts > shape.roster + spare) return false;
  const boost::math::hypergeometric lost(static_cast<unsigned>(shape.dropouts),
                                         static_cast<unsigned>(shape.committee),
                                         static_cast<unsigned>(shape.roster));
  return cdf(complement(lost, static_cast<unsigned>(spare))) <= kAbortChance;
}

/// Noise exceeds this less than once in 10^20 cells.
double noise_reach(const Query& query, const RoundShape& shape) {
  const double shares = static_cast<double>(shape.roster) / static_cast<double>(shape.honest());
  return 2 * (shares + 50) * static_cast<double>(query.sensitivity) / query.epsilon;
}

double largest_sum(const Query& query, const RoundShape& shape) {
  return static_cast<double>(shape.roster * query.sensitivity) + noise_reach(query, shape);
}

}  // namespace

bool RoundShape::withstands(const Tolerance& tolerance) const {
  // Two quorums overlap in more members than can collude, so honest members never endorse two sets of
  // survivors.
  return roster >= 1 && roster <= kMaxRoster && dropouts < roster && committee <= roster &&
         quorum <= committee && colluders >= colluders_in(roster, tolerance) &&
         2 * quorum > committee + colluders;
}

RoundShape shape_for(size_t roster, const Tolerance& tolerance) {
  if (roster < 1 || roster > kMaxRoster) reject("a round takes 1 to {} vehicles, not {}", kMaxRoster, roster);
  require_range("the colluding share", tolerance.colluding, 0, 1);
  require_range("the dropping share", tolerance.dropping, 0, 1);
  const size_t colluders = colluders_in(roster, tolerance);
  const auto dropouts = static_cast<size_t>(tolerance.dropping * static_cast<double>(roster) + kRounding);
  // Each spare member costs two places, so a small roster cannot afford every dropout.
  RoundShape shape{roster, colluders, std::min(dropouts, (roster - colluders - 1) / 2), colluders + 1,
                   colluders + 1};
  while (!keeps_its_quorum(shape)) {
    shape.committee += 2;
    shape.quorum += 1;
  }
  return shape;
}

void validate_secure(const Query& query) {
  if (query.cells.empty() || query.cells.size() > kMaxCells) {
    reject("a query has 1 to {} cells, not {}", kMaxCells, query.cells.size());
  }
  require_range("epsilon for one answer", query.epsilon, kLeastEpsilon, kMostEpsilon);
  require_range("sensitivity", static_cast<double>(query.sensitivity), 1, kMaxSensitivity);
  for (const Cell& cell : query.cells) {
    require_range("a cell's unit", cell.unit, 1e-9, 1e9);
    require_range("a cell's bound, in units", cell.bound / cell.unit, 0, 1e15);
  }
}

PrimeField field_for(const Query& query, const RoundShape& shape) {
  return 2 * largest_sum(query, shape) < static_cast<double>(PrimeField::narrow().modulus())
             ? PrimeField::narrow()
             : PrimeField::wide();
}

NoiseShare noise_for(const Query& query, const RoundShape& shape) {
  return {to_micro(query.epsilon), query.sensitivity, shape.honest()};
}

bool plausible(const std::vector<int64_t>& sums, const Query& query, const RoundShape& shape) {
  return static_cast<double>(std::ranges::min(sums)) >= -noise_reach(query, shape) &&
         static_cast<double>(std::ranges::max(sums)) <= largest_sum(query, shape);
}

Release secure_release(const std::vector<int64_t>& sums, const Query& query, const RoundShape& shape,
                       size_t survivors) {
  const double shares = static_cast<double>(survivors) / static_cast<double>(shape.honest());
  const double ratio =
      std::exp(-from_micro(to_micro(query.epsilon)) / static_cast<double>(query.sensitivity));
  Release release{{}, survivors};
  for (size_t cell = 0; cell < sums.size(); ++cell) {
    const double unit = query.cells[cell].unit;
    release.sums.push_back({unit * static_cast<double>(sums[cell]), {0, shares, ratio, unit}});
  }
  return release;
}

}  // namespace greenveil
