#include "greenveil/signal/monitor.hpp"

#include <fmt/core.h>

#include <utility>

namespace greenveil {
namespace {

using Kind = Violation::Kind;

bool holds_green(Right right) { return right >= Right::kPermissive; }

}  // namespace

ConflictMonitor::ConflictMonitor(SafetyRules rules)
    : rules_(std::move(rules)), tracks_(rules_.links.size()) {}

std::optional<Violation> ConflictMonitor::check(const std::string& state, double now_s) {
  if (state.size() != tracks_.size() || state.find_first_not_of("GgyYrsuOo") != std::string::npos) {
    return Violation{Kind::kMalformed, fmt::format("'{}' is not a state of {} links", state, tracks_.size())};
  }
  if (state == shown_) return check_waits(tracks_, now_s);

  std::vector<Track> next = tracks_;
  for (size_t link = 0; link < next.size(); ++link) {
    Track& track = next[link];
    const Right right = right_after(track.right, state[link]);
    if (auto violation = check_ending(link, right, now_s)) return violation;
    // A green that resumes straight from yellow has stopped nobody, so it is not a new one.
    if (holds_green(right) && track.right == Right::kNone) track.green_since_s = now_s;
    if (shown_.empty() || (holds_green(track.right) && !holds_green(right))) track.waiting_since_s = now_s;
    if (right == Right::kNone && track.right != Right::kNone) {
      track.ended = right_after(track.right, 'y');
      track.red_since_s = now_s;
    }
    track.right = right;
  }
  for (size_t link = 0; link < next.size(); ++link) {
    if (auto violation = check_against_others(next, link, now_s)) return violation;
  }
  if (auto violation = check_waits(next, now_s)) return violation;
  tracks_ = std::move(next);
  shown_ = state;
  return std::nullopt;
}

std::optional<Violation> ConflictMonitor::check_ending(size_t link, Right right, double now_s) const {
  const Track& track = tracks_[link];
  const LinkRules& limits = rules_.links[link];
  const double green_s = now_s - track.green_since_s;
  if (holds_green(track.right) && !holds_green(right) && green_s < limits.min_green_s - kInstantS) {
    return Violation{Kind::kMinGreen, fmt::format("link {} had {:g} s of green, under its {:g} s", link,
                                                  green_s, limits.min_green_s)};
  }
  const double yellow_s = holds_green(track.right) ? 0 : now_s - track.waiting_since_s;
  if (track.right != Right::kNone && right == Right::kNone && yellow_s < limits.yellow_s - kInstantS) {
    return Violation{Kind::kYellow, fmt::format("link {} had {:g} s of yellow, under its {:g} s", link,
                                                yellow_s, limits.yellow_s)};
  }
  return std::nullopt;
}

std::optional<Violation> ConflictMonitor::check_against_others(const std::vector<Track>& next, size_t link,
                                                               double now_s) const {
  const Right right = next[link].right;
  if (right == tracks_[link].right) return std::nullopt;
  const bool gains = gains_green(tracks_[link].right, right);
  for (size_t other = 0; other < next.size(); ++other) {
    if (!rules_.compatible(link, right, other, next[other].right)) {
      return Violation{Kind::kConflict, fmt::format("links {} and {} conflict", link, other)};
    }
    if (!gains || next[other].right != Right::kNone ||
        rules_.compatible(link, right, other, next[other].ended))
      continue;
    const double red_s = now_s - next[other].red_since_s;
    if (red_s < rules_.red_clearance_s[other][link] - kInstantS) {
      return Violation{Kind::kRedClearance,
                       fmt::format("link {} turned green {:g} s after link {} turned red, not {:g} s", link,
                                   red_s, other, rules_.red_clearance_s[other][link])};
    }
  }
  return std::nullopt;
}

std::optional<Violation> ConflictMonitor::check_waits(const std::vector<Track>& tracks, double now_s) const {
  for (size_t link = 0; link < tracks.size(); ++link) {
    if (!rules_.links[link].must_be_served || holds_green(tracks[link].right)) continue;
    if (now_s - tracks[link].waiting_since_s > rules_.longest_red_s + kInstantS) {
      return Violation{Kind::kLongestRed,
                       fmt::format("link {} has waited over {:g} s", link, rules_.longest_red_s)};
    }
  }
  return std::nullopt;
}

}  // namespace greenveil
