#include "greenveil/formats/import/utdf_rings.hpp"

#include <algorithm>
#include <tuple>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/labels.hpp"

namespace greenveil {
namespace {

/// The phases of a third or fourth ring between two barriers.
using ExtraRing = std::vector<UtdfPhase>;

std::string phases_named(const std::vector<int>& numbers) {
  std::vector<std::string> names(numbers.size());
  std::ranges::transform(numbers, names.begin(), [](int number) { return std::to_string(number); });
  return (numbers.size() == 1 ? "phase " : "phases ") + join(names, " and ");
}

class RingFolder {
 public:
  RingFolder(const UtdfPlan& plan, const ApproachesByPhase& approaches, Remarks& remarks)
      : plan_(plan), approaches_(approaches), remarks_(remarks) {}

  [[nodiscard]] TwoRings fold() {
    std::map<std::pair<int, int>, ExtraRing> extras;
    for (const UtdfPhase& phase : plan_.phases) {
      if (phase.timing.ring <= static_cast<int>(kMaxRings)) {
        folded_.phases.push_back(phase.timing);
      } else {
        extras[{phase.timing.barrier, phase.timing.ring}].push_back(phase);
      }
    }
    std::erase_if(extras, [&](const auto& entry) { return move_to_an_idle_ring(entry.second); });
    for (const auto& entry : extras) give_to_hosts(entry.second);
    return folded_;
  }

 private:
  /// When rings 1 and 2 enter and leave the stretch of that number. None if they have no phase in it.
  [[nodiscard]] std::optional<SplitTimes> stretch_of(int barrier) const {
    const std::map<int, SplitTimes> times = split_times(folded_.phases);
    std::optional<SplitTimes> stretch;
    for (const PhaseTiming& phase : folded_.phases) {
      if (phase.barrier != barrier) continue;
      if (!stretch) stretch = times.at(phase.number);
      stretch->end_s = std::max(stretch->end_s, times.at(phase.number).end_s);
    }
    return stretch;
  }

  /// A phase whose times are not stated follows the one before, and the last rests until the barrier.
  [[nodiscard]] std::vector<SplitTimes> times_of(const ExtraRing& ring, const SplitTimes& stretch) const {
    std::vector<SplitTimes> times;
    double start_s = stretch.start_s;
    for (const UtdfPhase& phase : ring) {
      const bool stated = phase.start_s && plan_.phases.front().start_s;
      if (stated)
        start_s = within_cycle_s(*phase.start_s - plan_.first_barrier_s,
                                 plan_.cycle_s > 0 ? plan_.cycle_s : cycle_length_s(folded_.phases));
      double end_s = start_s + phase.timing.green_s + clearance_s(phase.timing);
      if (!stated && &phase == &ring.back()) end_s = std::max(end_s, stretch.end_s);
      times.push_back(times_between(phase.timing, start_s, end_s));
      start_s = end_s;
    }
    return times;
  }

  bool move_to_an_idle_ring(const ExtraRing& ring) {
    const int barrier = ring.front().timing.barrier;
    if (const std::optional<SplitTimes> stretch = stretch_of(barrier)) {
      const std::vector<SplitTimes> times = times_of(ring, *stretch);
      if (std::abs(times.front().start_s - stretch->start_s) > kSameTimeS ||
          times.back().end_s > stretch->end_s + kSameTimeS)
        return false;
    }
    for (const int idle : {1, 2}) {
      if (std::ranges::any_of(folded_.phases, [&](const PhaseTiming& phase) {
            return phase.barrier == barrier && phase.ring == idle;
          }))
        continue;
      for (const UtdfPhase& phase : ring) {
        folded_.phases.emplace_back(phase.timing).ring = idle;
        remarks_.assume("phase {} of ring {} runs in ring {}, which is idle then", phase.timing.number,
                        phase.timing.ring, idle);
      }
      std::ranges::stable_sort(folded_.phases, {},
                               [](const PhaseTiming& phase) { return std::pair(phase.barrier, phase.ring); });
      return true;
    }
    return false;
  }

  [[nodiscard]] std::vector<int> phases_within(const SplitTimes& split, int barrier, int ring) const {
    const std::map<int, SplitTimes> times = split_times(folded_.phases);
    std::vector<int> numbers;
    for (const PhaseTiming& phase : folded_.phases) {
      const SplitTimes& own = times.at(phase.number);
      if (phase.barrier == barrier && phase.ring == ring && own.start_s > split.start_s - kSameTimeS &&
          own.end_s < split.end_s + kSameTimeS)
        numbers.push_back(phase.number);
    }
    return numbers;
  }

  [[nodiscard]] bool is_needed(const PhaseTiming& phase) const {
    return approaches_.contains(phase.number) || phase.walk_s > 0;
  }

  [[nodiscard]] bool share_an_approach(int first, int second) const {
    return approaches_.contains(first) && approaches_.contains(second) &&
           std::ranges::any_of(approaches_.at(first), [&](const std::string& name) {
             return approaches_.at(second).contains(name);
           });
  }

  /// The better ring leaves out fewer phases, keeps more green, serves the same roads, and has fewer hosts.
  [[nodiscard]] std::tuple<int, double, int, int> merit_of(int host_ring, const ExtraRing& ring,
                                                           const std::vector<SplitTimes>& splits) const {
    const std::map<int, SplitTimes> times = split_times(folded_.phases);
    int left_out = 0;
    double kept_s = 0;
    int akin = 0;
    int hosts = 0;
    for (size_t index = 0; index < ring.size(); ++index) {
      const PhaseTiming& phase = ring[index].timing;
      const std::vector<int> numbers = phases_within(splits[index], phase.barrier, host_ring);
      left_out += static_cast<int>(numbers.empty() && is_needed(phase));
      hosts += static_cast<int>(numbers.size());
      akin += static_cast<int>(
          std::ranges::any_of(numbers, [&](int host) { return share_an_approach(host, phase.number); }));
      for (const int host : numbers) kept_s += times.at(host).end_s - times.at(host).start_s;
    }
    return {-left_out, to_tenths(kept_s), akin, -hosts};
  }

  /// All go to one ring, so that they stay apart whatever the greens become.
  void give_to_hosts(const ExtraRing& ring) {
    const std::vector<SplitTimes> splits =
        times_of(ring, stretch_of(ring.front().timing.barrier).value_or(SplitTimes{}));
    const int host_ring = merit_of(2, ring, splits) > merit_of(1, ring, splits) ? 2 : 1;
    for (size_t index = 0; index < ring.size(); ++index) {
      const PhaseTiming& phase = ring[index].timing;
      const std::vector<int>& hosts = folded_.hosts[phase.number] =
          phases_within(splits[index], phase.barrier, host_ring);
      if (hosts.empty() && is_needed(phase)) {
        reject(
            "phase {} is in ring {}, and cannot be folded into two rings: no phase of ring {} lies within "
            "its "
            "split. In Synchro, give its movements phases of ring 1 or 2",
            phase.number, phase.ring, host_ring);
      }
      report(phase, hosts, splits[index]);
      for (PhaseTiming& host : folded_.phases) {
        if (std::ranges::count(hosts, host.number) > 0) take_on(phase, host, host.number == hosts.front());
      }
    }
  }

  void report(const PhaseTiming& phase, const std::vector<int>& hosts, const SplitTimes& split) {
    const std::map<int, SplitTimes> times = split_times(folded_.phases);
    const double kept_s = hosts.empty() ? 0 : times.at(hosts.back()).end_s - times.at(hosts.front()).start_s;
    const double own_s = split.end_s - split.start_s;
    const bool exact = own_s - kept_s < kSameTimeS;
    folded_.exact &= exact;
    if (hosts.empty()) {
      remarks_.warn("phase {} of ring {} serves nobody, and is left out", phase.number, phase.ring);
    } else if (exact) {
      remarks_.warn("phase {} of ring {} is folded into {}, which runs at the same time", phase.number,
                    phase.ring, phases_named(hosts));
    } else {
      remarks_.warn("phase {} of ring {} is folded into {}, and so keeps {:g} s of its split of {:g} s",
                    phase.number, phase.ring, phases_named(hosts), to_tenths(kept_s), to_tenths(own_s));
    }
  }

  /// The host keeps its split, and the stricter of each limit.
  void take_on(const PhaseTiming& phase, PhaseTiming& host, bool with_the_walk) {
    const PhaseTiming before = host;
    host.yellow_s = std::max(host.yellow_s, phase.yellow_s);
    host.red_clearance_s = std::max(host.red_clearance_s, phase.red_clearance_s);
    host.green_s = to_tenths(host.green_s + clearance_s(before) - clearance_s(host));
    host.min_green_s = std::max(host.min_green_s, phase.min_green_s);
    host.recall = std::max(host.recall, phase.recall);
    if (with_the_walk) {
      host.walk_s = std::max(host.walk_s, phase.walk_s);
      host.ped_clearance_s = std::max(host.ped_clearance_s, phase.ped_clearance_s);
      host.ped_recall |= phase.ped_recall;
      host.ped_calls_per_hour = std::max(host.ped_calls_per_hour, phase.ped_calls_per_hour);
    }
    if (host != before)
      remarks_.warn(
          "phase {} takes the minimum green, clearances, walk and recall of phase {} where they are more",
          host.number, phase.number);
  }

  const UtdfPlan& plan_;
  const ApproachesByPhase& approaches_;
  Remarks& remarks_;
  TwoRings folded_;
};

}  // namespace

TwoRings fold_rings(const UtdfPlan& plan, const ApproachesByPhase& approaches, Remarks& remarks) {
  return RingFolder(plan, approaches, remarks).fold();
}

}  // namespace greenveil
