#include "greenveil/formats/import/count_cumulative.hpp"

#include <map>
#include <utility>

namespace greenveil {
namespace {

/// Traffic that builds up may rise this often with no fall, by chance, but hardly ever more.
constexpr size_t kMostRisesByChance = 11;
/// Of four cumulative readings, the last is about four times the first.
constexpr double kLeastGrowth = 2.5;

}  // namespace

bool looks_cumulative(const std::vector<CountRow>& rows) {
  std::map<const CountKind*, double> last;
  double first_sum = 0;
  double last_sum = 0;
  size_t rises = 0;
  const auto enough = [&] { return rises > kMostRisesByChance && last_sum >= kLeastGrowth * first_sum; };
  for (const CountRow& row : rows) {
    for (const CountCell& cell : row.cells) {
      if (cell.state != CountCell::State::kCounted) continue;
      const auto [before, is_new] = last.try_emplace(cell.kind, 0);
      // After a long rise, a steep fall is a reset for the next count.
      if (cell.value < before->second)
        return 4 * cell.value < before->second && rises > 3 * kMostRisesByChance && enough();
      first_sum += is_new ? cell.value : 0;
      rises += static_cast<size_t>(!is_new && cell.value > before->second);
      last_sum += cell.value - std::exchange(before->second, cell.value);
    }
  }
  return enough();
}

void take_differences(std::vector<CountRow>& rows) {
  std::map<const CountKind*, std::optional<double>> last;
  for (CountRow& row : rows) {
    for (CountCell& cell : row.cells) {
      const bool counted = cell.state == CountCell::State::kCounted;
      const std::optional<double> before = std::exchange(last.try_emplace(cell.kind, 0).first->second,
                                                         counted ? std::optional(cell.value) : std::nullopt);
      if (counted && !before) cell = {cell.kind, 0, cell.column, CountCell::State::kMissing};
      if (before && cell.value >= *before) cell.value -= *before;
    }
  }
}

}  // namespace greenveil
