#include "greenveil/signal/shortcut.hpp"

#include <algorithm>
#include <set>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

/// Red for vehicles waiting inside the junction to leave it, before they and the cross traffic can block each
/// other.
constexpr double kTurnersLeaveS = 2;

/// The longest that any one change shows the link one of `aspects`.
double longest_shown_s(const Junction& junction, size_t link, std::string_view aspects) {
  double longest_s = 0;
  for (const Phase& phase : junction.phases) {
    double shown_s = 0;
    for (const Step& step : phase.change) {
      if (aspects.find(step.state[link]) != std::string_view::npos) shown_s += step.duration_s;
    }
    longest_s = std::max(longest_s, shown_s);
  }
  return longest_s;
}

}  // namespace

Change shortcut(const Junction& junction, const SafetyRules& rules, const Phase& from, const Phase* to,
                double least_red_s) {
  const std::string& target = to != nullptr ? to->state : junction.rest_state;
  const size_t count = target.size();
  std::vector<double> yellow_s(count, 0);
  double total_s = 0;
  double announce_s = 0;
  for (size_t link = 0; link < count; ++link) {
    const bool ends = green_rank(from.state[link]) > green_rank(target[link]);
    if (ends) {
      yellow_s[link] = longest_shown_s(junction, link, "yY");
      // The program would have carried this turn on to a protected green, and so emptied the middle of the
      // junction.
      const bool cut_off =
          !is_protected(from.state[link]) && !from.change.empty() && is_green(from.change.back().state[link]);
      const double own_red_s = junction.links[link].crossing
                                   ? 0
                                   : std::max(red_clearance_s(from.change), cut_off ? kTurnersLeaveS : 0);
      total_s = std::max(total_s, yellow_s[link] + std::max(least_red_s, own_red_s));
    }
    if (!is_green(from.state[link]) && is_green(target[link])) {
      announce_s = std::max(announce_s, longest_shown_s(junction, link, "u"));
    }
    if (is_green(from.state[link]) && !ends) continue;
    // Links that ended before this green, or start after the next, have a minimum green to their credit.
    const double red_at_s = (ends ? yellow_s[link] : -from.min_green_s) - walk_clearance_s(junction, link);
    for (size_t other = 0; other < count; ++other) {
      if (rules.compatible(link, Right::kProtectedYellow, other, Right::kProtected)) continue;
      const bool starts = to == nullptr || green_rank(target[other]) > green_rank(from.state[other]);
      total_s =
          std::max(total_s, red_at_s + rules.red_clearance_s[link][other] - (starts ? 0 : to->min_green_s));
    }
  }
  if (announce_s > 0) total_s = std::max(total_s, *std::ranges::max_element(yellow_s) + announce_s);

  std::set<double> times_s(yellow_s.begin(), yellow_s.end());
  times_s.insert({0, total_s - announce_s, total_s});
  Change change;
  for (auto start = times_s.begin(); std::next(start) != times_s.end(); ++start) {
    std::string state = from.state;
    for (size_t link = 0; link < count; ++link) {
      const char stopped = target[link] == 's' ? 's' : 'r';
      if (green_rank(state[link]) > green_rank(target[link])) {
        const bool only_yields = is_green(target[link]) && yellow_s[link] == 0;
        state[link] = only_yields ? target[link] : *start < yellow_s[link] ? 'y' : stopped;
      } else if (is_red(state[link]) && is_green(target[link])) {
        if (*start >= total_s - announce_s && longest_shown_s(junction, link, "u") > 0) state[link] = 'u';
      } else if (state[link] == 's') {
        state[link] = stopped;
      }
    }
    change.push_back({state, *std::next(start) - *start});
  }
  return change;
}

}  // namespace greenveil
