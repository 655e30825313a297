#include "greenveil/field/cabinet/ring_order.hpp"

#include <algorithm>
#include <map>

#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil::emulator {
namespace {

RingOrder sides_of(const Site& site, const Sequence& sequence) {
  std::map<int, Side> by_barrier;
  for (size_t ring = 0; ring < kMaxRings; ++ring) {
    for (const char number : sequence[ring]) {
      const PhaseTiming* phase = site.phase(number);
      by_barrier[phase->barrier][ring].push_back(phase);
    }
  }
  RingOrder order;
  for (const auto& [barrier, side] : by_barrier) order.push_back(side);
  return order;
}

}  // namespace

Sequence sequence_for(const Site& site) {
  Sequence sequence;
  for (size_t ring = 0; ring < kMaxRings; ++ring)
    sequence[ring] = sequence_of(site, static_cast<int>(ring) + 1);
  return sequence;
}

std::optional<RingOrder> order_of(const Site& site, const Sequence& sequence) {
  const Sequence own = sequence_for(site);
  const auto barrier_of = [&](char number) { return site.phase(number)->barrier; };
  for (size_t ring = 0; ring < kMaxRings; ++ring) {
    if (!std::ranges::is_permutation(sequence[ring], own[ring]) ||
        !std::ranges::is_sorted(sequence[ring], {}, barrier_of))
      return std::nullopt;
  }
  return sides_of(site, sequence);
}

RingOrder order_of(const Site& site) { return sides_of(site, sequence_for(site)); }

}  // namespace greenveil::emulator
