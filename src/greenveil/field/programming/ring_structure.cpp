#include "greenveil/field/programming/ring_structure.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>
#include <utility>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

using RingOrders = std::array<std::vector<int>, kMaxRings>;

/// For each phase, those in the other ring that may be green with it.
using Partners = std::map<int, std::set<int>>;

void require_within_limits(const PhaseTable& table) {
  if (table.in_use.size() < 2)
    reject("the cabinet has {} phases in use, and a junction needs two", table.in_use.size());
  for (const CabinetPhase& phase : table.in_use) {
    if (phase[kRing] < 1 || std::cmp_greater(phase[kRing], kMaxRings))
      reject("phase {} is in ring {}, and a junction file has rings 1 and 2 only", phase.number,
             phase[kRing]);
    if (phase.number > kMaxPhases)
      reject("phase {} is in use, and a junction file has phases 1 to {} only", phase.number, kMaxPhases);
  }
}

Partners partners_in(const PhaseTable& table) {
  Partners partners;
  for (const CabinetPhase& phase : table.in_use) {
    const std::vector<int> listed = phase.concurrency();
    std::set<int>& own = partners[phase.number];
    for (const CabinetPhase& other : table.in_use) {
      if (other[kRing] == phase[kRing]) continue;
      if (std::holds_alternative<std::monostate>(phase.cells.at(kConcurrency).second))
        reject("the cabinet does not say which phases run with phase {}, so its barriers are unknown",
               phase.number);
      if (std::ranges::count(listed, other.number) > 0) own.insert(other.number);
    }
  }
  for (const auto& [phase, own] : partners) {
    for (const int other : own) {
      if (!partners.at(other).contains(phase))
        reject("phase {} runs with {} in the cabinet, but {} not with {}", phase, other, other, phase);
    }
  }
  // Between two barriers, every phase of one ring runs with every phase of the other.
  for (const auto& [phase, own] : partners) {
    for (const int other : own) {
      for (const int sibling : partners.at(other)) {
        if (partners.at(sibling) != own) {
          reject("phase {} runs with [{}] and phase {} with [{}], which barriers cannot describe", phase,
                 fmt::join(own, ", "), sibling, fmt::join(partners.at(sibling), ", "));
        }
      }
    }
  }
  return partners;
}

/// The lowest phase between the same barriers.
int group_of(int phase, const Partners& partners) {
  const std::set<int>& own = partners.at(phase);
  return own.empty() ? phase : std::min(*own.begin(), *partners.at(*own.begin()).begin());
}

RingOrders read_orders(SnmpReader& cabinet, const PhaseTable& table, const Partners& partners, long sequence,
                       std::vector<std::string>& doubts) {
  RingOrders orders;
  for (const CabinetPhase& phase : table.in_use) orders.at(phase[kRing] - 1).push_back(phase.number);
  const std::vector<SnmpValue> listed =
      cabinet.get({ntcip::sequence(sequence, 1), ntcip::sequence(sequence, 2)});
  for (size_t ring = 0; ring < kMaxRings; ++ring) {
    std::vector<int>& order = orders[ring];
    if (order.empty()) continue;
    if (std::holds_alternative<std::monostate>(listed.at(ring))) {
      std::ranges::stable_sort(order, {}, [&](int phase) { return group_of(phase, partners); });
      doubts.push_back(fmt::format("GUESSED: ring {} runs {}. The cabinet shows no sequence {} for it.",
                                   ring + 1, fmt::join(order, ", "), sequence));
      continue;
    }
    std::vector<int> served = phases_of(listed[ring]);
    std::erase_if(served, [&](int phase) { return !partners.contains(phase); });
    if (!std::ranges::is_permutation(served, order)) {
      reject("ring {} has phases [{}], but sequence {} runs [{}] in it", ring + 1, fmt::join(order, ", "),
             sequence, fmt::join(served, ", "));
    }
    order = served;
  }
  return orders;
}

/// None unless the rings, starting as given, reach each barrier together.
std::optional<std::vector<PhaseTiming>> between_barriers(const RingOrders& orders, const Partners& partners) {
  std::vector<PhaseTiming> phases;
  std::array<size_t, kMaxRings> next = {};
  const auto runs_alone = [&](size_t ring) {
    return next[ring] < orders[ring].size() && partners.at(orders[ring][next[ring]]).empty();
  };
  const auto take = [&](size_t ring, int barrier) {
    phases.push_back({orders[ring][next[ring]++], barrier, static_cast<int>(ring) + 1});
  };
  for (int barrier = 1; phases.size() < partners.size(); ++barrier) {
    if (runs_alone(0) || runs_alone(1)) {
      const size_t ring = runs_alone(0) ? 0 : 1;
      while (runs_alone(ring)) take(ring, barrier);
      continue;
    }
    const std::set<int>& second = partners.at(orders[0].at(next[0]));
    const std::array<std::set<int>, kMaxRings> group = {partners.at(*second.begin()), second};
    for (size_t ring = 0; ring < kMaxRings; ++ring) {
      for (size_t count = 0; count < group[ring].size(); ++count) {
        if (!group[ring].contains(orders[ring].at(next[ring]))) return std::nullopt;
        take(ring, barrier);
      }
    }
  }
  return phases;
}

/// A sequence is a circle, and each ring's list may start anywhere on it.
std::optional<std::vector<PhaseTiming>> from_any_start(RingOrders orders, const Partners& partners) {
  const auto turn = [](std::vector<int>& order) {
    if (!order.empty()) std::rotate(order.begin(), order.begin() + 1, order.end());
  };
  for (size_t first = 0; first <= orders[0].size(); ++first, turn(orders[0])) {
    for (size_t second = 0; second < std::max<size_t>(1, orders[1].size()); ++second, turn(orders[1])) {
      if (auto phases = between_barriers(orders, partners)) return phases;
    }
  }
  return std::nullopt;
}

}  // namespace

RingStructure read_ring_structure(SnmpReader& cabinet, const PhaseTable& table, long sequence) {
  require_within_limits(table);
  const Partners partners = partners_in(table);
  RingStructure structure;
  const RingOrders orders = read_orders(cabinet, table, partners, sequence, structure.doubts);
  const std::optional<std::vector<PhaseTiming>> phases = from_any_start(orders, partners);
  if (!phases) {
    reject("under sequence {}, rings [{}] and [{}] do not cross their barriers together", sequence,
           fmt::join(orders[0], ", "), fmt::join(orders[1], ", "));
  }
  if (!orders[0].empty() && !orders[1].empty() && phases->back().barrier == 1)
    reject("the cabinet's two rings never meet at a barrier, which a junction file cannot describe");
  structure.phases = *phases;
  for (size_t place = 1; place < phases->size(); ++place) {
    const PhaseTiming& earlier = (*phases)[place - 1];
    const PhaseTiming& later = (*phases)[place];
    if (earlier.ring != later.ring && partners.at(earlier.number).empty() &&
        partners.at(later.number).empty()) {
      structure.doubts.push_back(
          fmt::format("GUESSED: phase {} comes before {}. Each runs alone, in its own ring.", earlier.number,
                      later.number));
    }
  }
  return structure;
}

}  // namespace greenveil
