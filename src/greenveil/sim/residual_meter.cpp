#include "greenveil/sim/residual_meter.hpp"

#include <algorithm>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {

void ResidualMeter::observe(const std::string& state, const Fleet& fleet, double now_s) {
  if (state == state_) return;
  const std::string before = state_.size() == state.size() ? state_ : state;
  state_ = state;
  greens_.resize(state.size(), 0);
  const auto starts = [&](size_t link) {
    return link < state.size() && is_red(before[link]) && is_green(state[link]);
  };
  bool any_starts = false;
  for (size_t link = 0; link < state.size(); ++link) {
    greens_[link] += static_cast<size_t>(starts(link));
    any_starts = any_starts || starts(link);
  }

  for (Visit* visit : fleet.visits(signal_)) {
    if (visit->queued_at_green && is_red(state[*visit->queued_at_green])) {
      const std::optional<uint16_t> link = fleet.state_of(*visit, now_s).link;
      // It may have changed lane, or gone on to a later stop line of a joined signal.
      residual_vehicles_ += static_cast<size_t>(link && !is_red(before[*link]) && is_red(state[*link]));
      visit->queued_at_green.reset();
    }
    if (!any_starts || !Fleet::slower_than(*visit, kQueuedBelowMps)) continue;
    const std::optional<uint16_t> link = fleet.state_of(*visit, now_s).link;
    if (link && starts(*link)) visit->queued_at_green = link;
  }
}

size_t ResidualMeter::cycles() const {
  std::vector<size_t> served = greens_;
  std::erase(served, 0);
  std::ranges::sort(served);
  return served.empty() ? 0 : served[served.size() / 2];
}

}  // namespace greenveil
