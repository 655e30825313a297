#include "greenveil/signal/safety_rules.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/longest_wait.hpp"
#include "greenveil/signal/walks.hpp"

namespace greenveil {
namespace {

constexpr double kNever = std::numeric_limits<double>::infinity();
constexpr int kRightCount = 5;
using Rights = std::vector<Right>;
using Table = std::vector<std::vector<double>>;

/// For each right, one bit for itself and for each right that it includes.
constexpr std::array<uint32_t, kRightCount> kIncluded = {0b00001, 0b00011, 0b00111, 0b01011, 0b11111};

uint32_t pairs_included(Right first, Right second) {
  uint32_t pairs = 0;
  for (int weaker = 0; weaker < kRightCount; ++weaker) {
    if ((kIncluded[static_cast<int>(first)] >> weaker & 1) != 0) {
      pairs |= kIncluded[static_cast<int>(second)] << (weaker * kRightCount);
    }
  }
  return pairs;
}

/// The rights held during each green and each step of one ring's part of a group.
std::vector<Rights> frames_of(const Junction& junction, const std::vector<size_t>& ring) {
  std::vector<Rights> frames;
  Rights rights(junction.links.size(), Right::kNone);
  const auto show = [&](const std::string& state) {
    for (size_t link = 0; link < rights.size(); ++link) rights[link] = right_after(rights[link], state[link]);
    frames.push_back(rights);
  };
  for (const size_t phase : ring) {
    show(junction.phases[phase].state);
    for (const Step& step : junction.phases[phase].change) show(step.state);
  }
  return frames;
}

void allow_together(SafetyRules& rules, const Rights& first, const Rights& second) {
  for (size_t one = 0; one < first.size(); ++one) {
    for (size_t other = 0; other < second.size(); ++other) {
      rules.together[one][other] |= pairs_included(first[one], second[other]);
      rules.together[other][one] |= pairs_included(second[other], first[one]);
    }
  }
}

void read_concurrency(const Junction& junction, SafetyRules& rules) {
  for (const Group& group : junction.groups) {
    std::vector<Rights> earlier_rings;
    for (const std::vector<size_t>& ring : group.rings) {
      const std::vector<Rights> frames = frames_of(junction, ring);
      for (const Rights& frame : frames) {
        allow_together(rules, frame, frame);
        for (const Rights& other : earlier_rings) allow_together(rules, frame, other);
      }
      earlier_rings.insert(earlier_rings.end(), frames.begin(), frames.end());
    }
  }
}

/// Plays rings at their minimum greens and keeps the shortest interval of each kind.
class Rehearsal {
 public:
  Rehearsal(const Junction& junction, const SafetyRules& rules)
      : junction_(junction),
        rules_(rules),
        count_(rules.links.size()),
        green_s_(count_, kNever),
        yellow_s_(count_, kNever),
        tail_s_(count_, kNever),
        lead_s_(count_, kNever),
        gap_s_(count_, std::vector<double>(count_, kNever)),
        adjacent_(count_ * count_, false) {}

  void play(size_t ring) {
    tracks_.assign(count_, {});
    for (int lap = 0; lap < 2; ++lap) {
      for (const Group& group : junction_.groups) {
        if (group.rings[ring].empty()) show(junction_.rest_state, 0);
        for (const size_t phase : group.rings[ring]) play(junction_.phases[phase]);
      }
    }
  }

  void write(SafetyRules& rules, bool single_ring) const {
    const auto or_zero = [](double seconds) { return std::isfinite(seconds) ? seconds : 0; };
    for (size_t link = 0; link < count_; ++link) {
      rules.links[link] = {or_zero(green_s_[link]), or_zero(yellow_s_[link]),
                           std::isfinite(green_s_[link]) && !is_on_call(junction_, link)};
      for (size_t other = 0; other < count_; ++other) {
        // Links that the program never puts next to each other get the longer of their own clearances.
        const double lead_s = single_ring ? or_zero(lead_s_[other]) : 0;
        const double assumed_s = std::max(or_zero(tail_s_[link]), lead_s);
        const bool stated = single_ring && adjacent_[link * count_ + other];
        rules.red_clearance_s[link][other] = std::min(gap_s_[link][other], stated ? kNever : assumed_s);
      }
    }
  }

 private:
  struct Track {
    Right right = Right::kNone;
    Right ended = Right::kNone;
    double green_since_s = -kNever;
    double since_s = -kNever;  ///< Of the present yellow or red.
  };

  void play(const Phase& phase) {
    const double start_s = now_s_;
    const Walk walk = has_timed_walk(phase) ? *phase.walk : Walk{};
    show(phase.state, std::max(walk.walk_s, phase.min_green_s - walk.clearance_s));
    for (size_t link = 0; link < count_; ++link) {
      const bool timed = has_timed_walk(phase) && junction_.links[link].crossing;
      if (is_green(phase.state[link]))
        green_s_[link] = std::min(green_s_[link], timed ? walk.walk_s : phase.min_green_s);
      if (ended_in_this_change(link))
        tail_s_[link] = std::min(tail_s_[link], start_s - tracks_[link].since_s);
    }
    change_start_s_ = now_s_;
    if (has_timed_walk(phase)) {
      std::string clearing = phase.state;
      hide_timed_walks(junction_, clearing);
      show(clearing, walk.clearance_s);
    }
    for (const Step& step : phase.change) show(step.state, step.duration_s);
  }

  [[nodiscard]] bool ended_in_this_change(size_t link) const {
    return tracks_[link].right == Right::kNone && tracks_[link].since_s >= change_start_s_ - kInstantS;
  }

  void show(const std::string& state, double duration_s) {
    std::vector<size_t> gaining;
    for (size_t link = 0; link < count_; ++link) {
      const Right right = right_after(tracks_[link].right, state[link]);
      if (gains_green(tracks_[link].right, right)) gaining.push_back(link);
      follow(link, right);
    }
    for (const size_t link : gaining) note_gaps_before(link);
    now_s_ += duration_s;
  }

  void follow(size_t link, Right right) {
    Track& track = tracks_[link];
    if (right == track.right) return;
    const bool was_green = track.right >= Right::kPermissive;
    if (!was_green && right >= Right::kPermissive) track.green_since_s = now_s_;
    if (was_green && right < Right::kPermissive) {
      green_s_[link] = std::min(green_s_[link], now_s_ - track.green_since_s);
    }
    if (right == Right::kNone) {
      yellow_s_[link] = std::min(yellow_s_[link], was_green ? 0 : now_s_ - track.since_s);
      track.ended = right_after(track.right, 'y');
    }
    track.right = right;
    track.since_s = now_s_;
  }

  void note_gaps_before(size_t link) {
    for (size_t other = 0; other < count_; ++other) {
      const Track& track = tracks_[other];
      if (track.right != Right::kNone || rules_.compatible(other, track.ended, link, tracks_[link].right))
        continue;
      const double gap_s = now_s_ - track.since_s;
      gap_s_[other][link] = std::min(gap_s_[other][link], gap_s);
      if (!ended_in_this_change(other)) continue;
      adjacent_[other * count_ + link] = true;
      // The time that pedestrians need says nothing of what vehicles need when no walk was called.
      if (!is_on_call(junction_, other)) lead_s_[link] = std::min(lead_s_[link], gap_s);
    }
  }

  const Junction& junction_;
  const SafetyRules& rules_;
  size_t count_;
  std::vector<double> green_s_;
  std::vector<double> yellow_s_;
  std::vector<double> tail_s_;  ///< From turning red to the end of that change.
  std::vector<double> lead_s_;  ///< From the last conflicting red to turning green.
  Table gap_s_;
  std::vector<bool> adjacent_;  ///< By pair: one ends and the other starts in the same change.
  std::vector<Track> tracks_;
  double now_s_ = 0;
  double change_start_s_ = 0;
};

}  // namespace

Right right_after(Right before, char aspect) {
  if (is_green(aspect)) return is_protected(aspect) ? Right::kProtected : Right::kPermissive;
  if (!is_yellow(aspect)) return Right::kNone;
  const bool was_protected = before == Right::kProtected || before == Right::kProtectedYellow;
  return was_protected ? Right::kProtectedYellow : Right::kPermissiveYellow;
}

bool SafetyRules::compatible(size_t first, Right first_right, size_t second, Right second_right) const {
  if (first == second || first_right == Right::kNone || second_right == Right::kNone) return true;
  const int bit = static_cast<int>(first_right) * kRightCount + static_cast<int>(second_right);
  return (together[first][second] >> bit & 1) != 0;
}

SafetyRules rules_for(const Junction& junction, double tick_s, double max_wait_s) {
  const size_t count = junction.links.size();
  SafetyRules rules;
  rules.links.resize(count);
  rules.together.assign(count, std::vector<uint32_t>(count, 0));
  rules.red_clearance_s.assign(count, std::vector<double>(count, 0));
  read_concurrency(junction, rules);

  Rehearsal rehearsal(junction, rules);
  for (size_t ring = 0; ring < junction.ring_count(); ++ring) rehearsal.play(ring);
  rehearsal.write(rules, junction.ring_count() == 1);

  // Hurrying may first finish a change that passes the waiting link by, and rounds each step up to a tick.
  double hurried_cycle_s = cycle_s(junction, &Phase::min_green_s);
  for (const Phase& phase : junction.phases)
    hurried_cycle_s +=
        tick_s * static_cast<double>(1 + phase.change.size()) + green_for_walk_s(phase) - phase.min_green_s;
  rules.max_wait_s = std::max(max_wait_s, longest_own_red_s(junction));
  rules.longest_red_s = rules.max_wait_s + kEmergencyGraceS + 2 * hurried_cycle_s;
  return rules;
}

}  // namespace greenveil
