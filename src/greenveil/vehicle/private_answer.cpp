#include "greenveil/vehicle/private_answer.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {

std::vector<int64_t> clip(const Query& query, const std::vector<double>& values) {
  std::vector<int64_t> units(query.cells.size(), 0);
  for (size_t cell = 0; cell < std::min(units.size(), values.size()); ++cell) {
    if (values[cell] > 0)
      units[cell] = std::llround(std::min(values[cell], query.cells[cell].bound) / query.cells[cell].unit);
  }
  const auto total = static_cast<uint64_t>(std::accumulate(units.begin(), units.end(), int64_t{0}));
  if (total <= query.sensitivity) return units;

  // Scale down in proportion, then give what rounding took to the cells that lost most by it.
  std::vector<uint64_t> lost;
  uint64_t spare = query.sensitivity;
  for (int64_t& value : units) {
    const __uint128_t scaled = static_cast<__uint128_t>(value) * query.sensitivity;
    value = static_cast<int64_t>(scaled / total);
    lost.push_back(static_cast<uint64_t>(scaled % total));
    spare -= value;
  }
  for (; spare > 0; --spare) {
    const auto most = std::ranges::max_element(lost);
    ++units[most - lost.begin()];
    *most = 0;
  }
  return units;
}

std::vector<int64_t> private_answer(const Query& query, const RoundShape& shape,
                                    const std::vector<double>& values, const Ledger& ledger, Random& noise) {
  std::vector<int64_t> units = clip(query, values);
  const bool tells_something = std::ranges::any_of(units, [](int64_t value) { return value != 0; });
  if (tells_something && !ledger.try_spend(to_micro(query.epsilon))) std::ranges::fill(units, 0);
  const NoiseShare share = noise_for(query, shape);
  for (int64_t& value : units) value += share.draw(noise);
  return units;
}

}  // namespace greenveil
