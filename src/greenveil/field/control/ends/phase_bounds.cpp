#include "greenveil/field/control/ends/phase_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "greenveil/signal/longest_wait.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/crosswalks.hpp"

namespace greenveil {
namespace {

using enum PhaseWatch::Interval;
using enum PhaseWatch::Pedestrians;

/// A cabinet times in tenths of a second, so an interval may be seen to last one less.
constexpr double kShortByS = 0.1;
/// It may also end a tick late, and show in the status a tick after that.
constexpr double kLongByS = 0.2;
/// Waits are counted in whole seconds of polls that may be late, and a write may be late too.
constexpr double kCommandLagS = 5;
/// A control centre that is restarted counts every wait anew. One restart is allowed for.
constexpr double kRunsOfControl = 2;
/// Getting in step may hold a green for one cycle more.
constexpr double kLongestCoordinatedGreenS = 2.0 * kLongestCycleS;

/// The cabinet's tables round clearances up to tenths, and all else to whole seconds.
double in_tenths(double seconds) { return std::ceil(10 * seconds - kInstantS) / 10; }
double in_seconds(double seconds) { return std::ceil(seconds - kInstantS); }

TimeBounds after(TimeBounds start, double least_s, double most_s) {
  return {start.earliest_s + least_s - kShortByS, start.latest_s + most_s + kLongByS};
}

double longest_turn_s(const PhaseTiming& phase) {
  // A walk may begin as late as the green's maximum allows.
  return in_seconds(phase.max_green_s) + in_seconds(phase.walk_s) + in_seconds(phase.ped_clearance_s) +
         in_tenths(phase.yellow_s) + in_tenths(phase.red_clearance_s) + 3 * kLongByS;
}

}  // namespace

std::vector<size_t> phases_of(const Site& site, const Movement& movement) {
  std::vector<size_t> phases;
  for (size_t phase = 0; phase < site.phases.size(); ++phase) {
    if (moves_in(movement, site.phases[phase].number)) phases.push_back(phase);
  }
  return phases;
}

PhaseBounds::PhaseBounds(const Site& site, const PhaseWatch& watch, const Commands* written,
                         double max_wait_s)
    : site_(site),
      watch_(watch),
      written_(written),
      max_wait_s_(max_wait_s),
      may_be_coordinated_(watch.has_seen_coordination() ||
                          std::ranges::any_of(site.phases, &PhaseTiming::coordinated)) {}

TimeBounds PhaseBounds::start(size_t phase) const { return {earliest_start_s(phase), latest_start_s(phase)}; }

TimeBounds PhaseBounds::green_end(size_t phase) const {
  if (watch_[phase].interval == kGreen) return {earliest_green_end_s(phase), all_stopped_by_s({phase})};
  return {earliest_start_s(phase) + site_.phases[phase].min_green_s - kShortByS};
}

TimeBounds PhaseBounds::yellow_end(size_t phase) const {
  const double yellow_s = site_.phases[phase].yellow_s;
  return after(
      watch_[phase].interval == kGreen ? TimeBounds{earliest_green_end_s(phase)} : watch_[phase].began,
      yellow_s, in_tenths(yellow_s));
}

TimeBounds PhaseBounds::clearance_end(size_t phase) const {
  const double red_s = site_.phases[phase].red_clearance_s;
  if (watch_[phase].interval == kRedClearance) return after(watch_[phase].began, red_s, in_tenths(red_s));
  return red_s > 0 ? after(yellow_end(phase), red_s, in_tenths(red_s)) : yellow_end(phase);
}

TimeBounds PhaseBounds::pedestrians_end(size_t phase) const {
  const PhaseTiming& timing = site_.phases[phase];
  const PhaseWatch::Seen& seen = watch_[phase];
  // A walk can be omitted, and one that is called can start at any time in a green.
  if (seen.pedestrians == kDontWalk)
    return {seen.interval == kGreen ? watch_.asked_s() : earliest_start_s(phase)};
  const double seconds = seen.pedestrians == kWalking ? timing.walk_s : timing.ped_clearance_s;
  TimeBounds end = after(seen.pedestrians_began, seconds, in_seconds(seconds));
  // A coordinated phase may rest in walk.
  if (seen.pedestrians == kWalking && (timing.coordinated || is_coordinated(watch_.status().pattern)))
    end.latest_s = all_stopped_by_s({phase});
  return end;
}

bool PhaseBounds::conflict(size_t first, size_t second) const {
  return first == second || !concurrent(site_, site_.phases[first].number, site_.phases[second].number);
}

/// Whether its ring is on a phase that comes before it, with no barrier between them.
bool PhaseBounds::follows_in_its_ring(size_t phase) const {
  for (size_t before = 0; before < phase; ++before) {
    if (watch_[before].interval != kOff && site_.phases[before].ring == site_.phases[phase].ring &&
        site_.phases[before].barrier == site_.phases[phase].barrier)
      return true;
  }
  return false;
}

double PhaseBounds::earliest_green_end_s(size_t phase) const {
  const PhaseTiming& timing = site_.phases[phase];
  const PhaseWatch::Seen& seen = watch_[phase];
  double end_s = seen.began.earliest_s + timing.min_green_s - kShortByS;
  if (seen.pedestrians != kDontWalk) {
    const double walk_s = seen.pedestrians == kWalking ? timing.walk_s - kShortByS : 0;
    end_s = std::max(end_s, seen.pedestrians_began.earliest_s + walk_s + timing.ped_clearance_s - kShortByS);
  }
  return std::max(end_s, watch_.asked_s());
}

/// Any phase may be skipped, but for those that are on and those that the rings have chosen as next.
double PhaseBounds::earliest_start_s(size_t phase) const {
  double start_s = watch_.asked_s();
  for (size_t other = 0; other < site_.phases.size(); ++other) {
    if (!conflict(phase, other)) continue;
    if (watch_[other].interval != kOff) start_s = std::max(start_s, clearance_end(other).earliest_s);
    if (watch_[phase].next || !watch_[other].next) continue;
    const PhaseTiming& timing = site_.phases[other];
    start_s = std::max(start_s, earliest_start_s(other) + timing.min_green_s + timing.yellow_s +
                                    timing.red_clearance_s - 3 * kShortByS);
  }
  return start_s;
}

double PhaseBounds::latest_start_s(size_t phase) const {
  // A phase that comes straight back may be kept red for a time that is not read.
  if (!watch_[phase].next || watch_[phase].interval != kOff) return kUnbounded;
  const bool waits_for_all = !follows_in_its_ring(phase);
  double start_s = -kUnbounded;
  for (size_t other = 0; other < site_.phases.size(); ++other) {
    if (other == phase || (!waits_for_all && !conflict(phase, other))) continue;
    if (watch_[other].next && (conflict(phase, other) || follows_in_its_ring(other))) return kUnbounded;
    if (watch_[other].interval != kOff) start_s = std::max(start_s, clearance_end(other).latest_s);
  }
  if (start_s == -kUnbounded) return kUnbounded;
  return start_s;
}

/// A detector's call can go away again. The file's recall must show in the cabinet, unless an omit hides it.
bool PhaseBounds::is_always_called(size_t phase) const {
  const PhaseTiming& timing = site_.phases[phase];
  const PhaseMask shown =
      watch_.status().calls | watch_.status().ped_calls | (written_ != nullptr ? written_->omits : 0);
  return (timing.recall != Recall::kNone || timing.ped_recall || !site_.actuated) &&
         (shown & bit_of(timing.number)) != 0;
}

/// Once a movement has waited too long, commands hold and omit nothing, and those from before have lapsed
/// after the backup time. From then on only the cabinet's own timing keeps it waiting.
double PhaseBounds::left_to_the_cabinet_s(const std::vector<size_t>& phases) const {
  const CabinetStatus& status = watch_.status();
  const bool another_commands = written_ == nullptr && status.control == kSystemControl;
  if (another_commands || status.backup_time_s <= 0) return kUnbounded;
  double since_s = -kUnbounded;
  bool called = false;
  for (const size_t phase : phases) {
    if (watch_[phase].interval == kGreen) return kUnbounded;
    since_s = std::max(since_s, watch_[phase].served_s);
    called |= is_always_called(phase);
  }
  if (!called) return kUnbounded;
  return since_s + kRunsOfControl * (max_wait_s_ + kEmergencyGraceS + kCommandLagS) +
         static_cast<double>(status.backup_time_s);
}

/// How long the cabinet can take over the barriers that these phases lie between.
double PhaseBounds::longest_span_s(const std::vector<size_t>& phases) const {
  std::map<int, std::map<int, double>> spans_s;
  for (const size_t phase : phases) spans_s.try_emplace(site_.phases[phase].barrier);
  for (const PhaseTiming& phase : site_.phases) {
    if (spans_s.contains(phase.barrier)) spans_s[phase.barrier][phase.ring] += longest_turn_s(phase);
  }
  double total_s = 0;
  for (const auto& [barrier, rings] : spans_s)
    total_s += std::ranges::max_element(rings, {}, [](const auto& ring) { return ring.second; })->second;
  return total_s;
}

double PhaseBounds::served_by_s(const std::vector<size_t>& phases) const {
  // A pattern may omit a phase.
  if (may_be_coordinated_) return kUnbounded;
  std::vector<size_t> all(site_.phases.size());
  std::iota(all.begin(), all.end(), 0);
  return left_to_the_cabinet_s(phases) + longest_span_s(all);
}

double PhaseBounds::all_stopped_by_s(const std::vector<size_t>& phases) const {
  double left_s = kUnbounded;
  for (const Movement& movement : site_.movements) {
    const std::vector<size_t> waiting = phases_of(site_, movement);
    const auto waits_for_them = [&](size_t other) {
      return std::ranges::all_of(phases,
                                 [&](size_t phase) { return phase != other && conflict(phase, other); });
    };
    if (std::ranges::all_of(waiting, waits_for_them))
      left_s = std::min(left_s, left_to_the_cabinet_s(waiting));
  }
  // A movement with several phases may stay green through whatever lies between them.
  std::vector<size_t> passed(phases.size() > 1 ? site_.phases.size() : 0);
  std::iota(passed.begin(), passed.end(), 0);
  return left_s + longest_span_s(passed.empty() ? phases : passed) +
         (may_be_coordinated_ ? kLongestCoordinatedGreenS : 0);
}

}  // namespace greenveil
