#include "greenveil/control/priority/walk_ledger.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

constexpr double kLedgerMemoryS = 1800;
/// Before any press, a crossing is taken to be quiet.
constexpr double kPriorPresses = 0.2;
constexpr double kPriorUnlitS = 30;
/// In cycles' worth of the allowance: how far the account may stand from zero.
constexpr double kMostCycles = 3;

/// An own plan with no offset follows detectors, and its greens are then shorter than their nominal lengths.
Junction as_it_usually_runs(Junction junction) {
  for (Phase& phase : junction.phases) {
    if (!junction.own_offset_s) phase.own_green_s = (phase.own_green_s + phase.min_green_s) / 2;
  }
  return junction;
}

}  // namespace

double WalkLedger::Crossing::rate() const { return (presses + kPriorPresses) / (unlit_s + kPriorUnlitS); }

WalkLedger::WalkLedger(const Junction& junction, const PriorityOptions& options) : options_(options) {
  const Junction usual = as_it_usually_runs(junction);
  const double own_cycle_s = cycle_s(usual, &Phase::own_green_s);
  for (size_t link = 0; link < junction.links.size(); ++link) {
    double walk_s = 0;
    for (const Phase& phase : usual.phases) {
      if (junction.links[link].crossing && is_green(phase.state[link]))
        walk_s += has_timed_walk(phase) ? phase.walk->walk_s : phase.own_green_s;
    }
    const double red_s = std::max(1.0, own_cycle_s - walk_s);
    if (walk_s > 0)
      crossings_.push_back({link, red_s, options.walk_wait_share * red_s * red_s / (2 * own_cycle_s)});
  }
}

void WalkLedger::settle(const Crossing& crossing, double people, double waited_s) {
  const double most_s = kMostCycles * crossing.allowed_s * (1 + crossing.rate() * crossing.own_red_s);
  const double balance_s = balance_s_ + people * crossing.allowed_s - waited_s;
  balance_s_ = std::clamp(balance_s, std::min(balance_s_, -most_s), std::max(balance_s_, most_s));
}

void WalkLedger::watch(const Lights& lights) {
  const double step_s = std::clamp(lights.now_s - watched_s_.value_or(lights.now_s), 0.0, kLedgerMemoryS);
  watched_s_ = lights.now_s;
  if (lights.pressed_s.empty()) return;
  for (Crossing& crossing : crossings_) {
    const std::optional<double> pressed_s = lights.pressed_s[crossing.link];
    if (crossing.pressed_s && !pressed_s) {
      const double wait_s = lights.now_s - *crossing.pressed_s;
      const double others = crossing.rate() * wait_s;
      settle(crossing, 1 + others, wait_s * (1 + others / 2));
    } else if (pressed_s && !crossing.pressed_s) {
      ++crossing.presses;
    } else if (is_green(lights.state[crossing.link])) {
      if (crossing.presses > 0) settle(crossing, crossing.rate() * step_s, 0);
    } else if (!pressed_s) {
      crossing.unlit_s += step_s;
    }
    crossing.pressed_s = pressed_s;
    crossing.presses *= 1 - step_s / kLedgerMemoryS;
    crossing.unlit_s *= 1 - step_s / kLedgerMemoryS;
  }
}

std::vector<WalkLedger::Due> WalkLedger::dues(double now_s) const {
  const auto lit =
      std::ranges::count_if(crossings_, [](const Crossing& one) { return one.pressed_s.has_value(); });
  std::vector<Due> dues;
  for (const Crossing& crossing : crossings_) {
    if (!crossing.pressed_s) continue;
    // The wait at which those who have gathered have spent their allowance and their share of the account.
    const double rate = crossing.rate();
    const double spare_s = std::max(0.0, crossing.allowed_s + balance_s_ / static_cast<double>(lit));
    const double slope = 1 - rate * crossing.allowed_s;
    const double wait_s = (std::sqrt(slope * slope + 2 * rate * spare_s) - slope) / rate;
    const double longest_s = std::min(crossing.own_red_s, options_.longest_walk_wait_s);
    dues.push_back({crossing.link,
                    *crossing.pressed_s + std::min(longest_s, std::max(wait_s, crossing.allowed_s / 2)),
                    1 + rate * (now_s - *crossing.pressed_s)});
  }
  return dues;
}

}  // namespace greenveil
