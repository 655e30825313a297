#include "greenveil/field/ntcip/objects.hpp"

#include <algorithm>

#include "greenveil/signal/site/conflicts.hpp"

namespace greenveil {
namespace {

/// Each is one octet, rounded up.
long octet(double value) { return std::min(255L, std::lround(std::ceil(value - 1e-6))); }

long options_of(const Site& site, const PhaseTiming& phase) {
  const bool is_main = std::ranges::none_of(site.phases, [&](const PhaseTiming& other) {
    return other.barrier == phase.barrier && other.ring == phase.ring && other.green_s > phase.green_s;
  });
  return kEnabledOption | (phase.recall == Recall::kMinimum ? kMinRecallOption : 0) |
         (phase.recall == Recall::kMaximum ? kMaxRecallOption : 0) |
         (phase.ped_recall ? kPedRecallOption : 0) | (is_main ? kDualEntryOption : 0);
}

}  // namespace

std::vector<int> phases_in(PhaseMask mask) {
  std::vector<int> phases;
  for (int phase = 1; phase <= kMaxPhases; ++phase) {
    if ((mask & bit_of(phase)) != 0) phases.push_back(phase);
  }
  return phases;
}

unsigned long phase_groups(const Site& site) {
  return (std::ranges::max(site.phases, {}, &PhaseTiming::number).number + 7) / 8;
}

Oid ntcip::object(const Oid& suffix) {
  Oid name = {1, 3, 6, 1, 4, 1, 1206, 4, 2, 1};
  for (const unsigned long arc : suffix) name.push_back(arc);
  return name;
}

std::map<unsigned long, SnmpValue> phase_row(const Site& site, int number) {
  const PhaseTiming* found = site.phase(number);
  const PhaseTiming phase = found != nullptr ? *found : PhaseTiming{.ring = 0, .passage_s = 0};
  std::string concurrency;
  for (int other = 1; found != nullptr && other <= kMaxPhases; ++other) {
    if (other != number && site.phase(other) != nullptr && concurrent(site, number, other))
      concurrency += static_cast<char>(other);
  }
  return {{kPhaseNumber, long{number}},
          {kWalk, octet(phase.walk_s)},
          {kPedClear, octet(phase.ped_clearance_s)},
          {kMinGreen, octet(phase.min_green_s)},
          {kPassage, octet(10 * phase.passage_s)},
          {kMaximum1, octet(phase.max_green_s)},
          {kMaximum2, octet(phase.max_green_s)},
          {kYellowChange, octet(10 * phase.yellow_s)},
          {kRedClear, octet(10 * phase.red_clearance_s)},
          {kOptions, found != nullptr ? options_of(site, phase) : 0},
          {kRing, long{phase.ring}},
          {kConcurrency, concurrency}};
}

std::string sequence_of(const Site& site, int ring) {
  std::vector<PhaseTiming> phases = site.phases;
  std::ranges::stable_sort(phases, {}, &PhaseTiming::barrier);
  std::string sequence;
  for (const PhaseTiming& phase : phases) {
    if (phase.ring == ring) sequence += static_cast<char>(phase.number);
  }
  return sequence;
}

}  // namespace greenveil
