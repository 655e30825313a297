#include "greenveil/formats/picture/ring_diagram.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "greenveil/formats/picture/turn_arrow.hpp"
#include "greenveil/formats/site_summary.hpp"
#include "greenveil/signal/cycle_layout.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/sides.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

// In pixels.
constexpr double kRingNames = 50;
constexpr double kNarrowestPhase = 62;
constexpr double kWidestCycle = 2000;
constexpr double kPhasePadding = 6;
constexpr double kPhaseBar = 18;
constexpr double kPhaseIcon = 46;

constexpr const char* kGreenLight = "#2f9e58";
constexpr const char* kRestingGreen = "#b5e3c4";
constexpr const char* kYellowLight = "#f7c948";
constexpr const char* kRedLight = "#d64545";

double split_of(const PhaseTiming& phase) { return phase.green_s + phase.yellow_s + phase.red_clearance_s; }

/// To a tenth, as plans are timed.
std::string seconds_text(double seconds) { return fmt::format("{:g}", std::round(10 * seconds) / 10); }

/// Its origin is its centre.
Drawing icon_of(const Site& site, int phase) {
  Drawing icon;
  for (const Movement& movement : site.movements) {
    if (!moves_in(movement, phase)) continue;
    const double from_deg = site.legs[movement.from].bearing_deg;
    const double aside =
        (site.keeps_left ? -6 : 6) + 3.5 * std::clamp(place_from_the_left(site, movement.turn), -1, 1);
    const bool yields = std::ranges::count(movement.phases, phase) == 0;
    const double short_of = turns_by_the_kerb(site, movement.turn) ? 8 : 0;
    const Pixel bend = pixel_towards(from_deg - 90) * aside + pixel_towards(from_deg) * short_of;
    icon.arrow(turn_arrow(site, movement, bend, 19 - short_of, 19 - short_of),
               yields ? Pen{kFaintInk, 1.4, "3 2"} : Pen{kInk, 1.8});
  }
  return icon;
}

std::vector<std::string> served_by(const Site& site, const PhaseTiming& phase) {
  std::vector<std::string> words;
  for (const size_t leg : legs_clockwise(site)) {
    for (const size_t place : movements_from(site, leg)) {
      const Movement& movement = site.movements[place];
      if (!moves_in(movement, phase.number)) continue;
      const bool yields = std::ranges::count(movement.phases, phase.number) == 0;
      words.push_back(yields ? "(" + movement.name + ")" : movement.name);
    }
  }
  if (phase.walk_s > 0) words.emplace_back("walk");
  return words;
}

/// What stands above its bar. Its origin is its top left corner.
Drawing caption_of(const Site& site, const PhaseTiming& phase, double width) {
  const Lettering small{11.5, kFaintInk};
  const double room = width - 2 * kPhasePadding;
  Drawing caption;
  const std::string number = fmt::format("φ{}{}", phase.number, phase.coordinated ? "*" : "");
  const Lettering strong{15, kInk, true};
  caption.text({kPhasePadding, 19}, number, strong);
  const std::string split = seconds_text(split_of(phase)) + " s";
  const double beside = strong.width_of(number) + 2 * kPhasePadding;
  double y = 19;
  if (beside + Lettering().width_of(split) <= room + kPhasePadding) {
    caption.text({kPhasePadding + beside, y}, split, {});
  } else {
    caption.text({kPhasePadding, y += 15}, split, {});
  }
  caption.add(icon_of(site, phase.number), {kPhasePadding + kPhaseIcon / 2, y + 4 + kPhaseIcon / 2});
  y += 4 + kPhaseIcon;
  std::vector<std::string> lines;
  for (const std::string& word : served_by(site, phase)) {
    if (lines.empty() || small.width_of(lines.back() + " " + word) > room) {
      lines.push_back(small.fitted(word, room));
    } else {
      lines.back() += " " + word;
    }
  }
  for (const std::string& line : lines) caption.text({kPhasePadding, y += 13}, line, small);
  return caption;
}

/// When a phase's green starts, and when the ring's next one can.
struct PhaseSlot {
  const PhaseTiming* phase = nullptr;
  double start_s = 0;
  double end_s = 0;
};

class RingDiagram {
 public:
  RingDiagram(const Site& site, double width) : site_(site) {
    const Junction junction = junction_of(site);
    const CycleLayout cycle = cycle_with(junction, &Phase::own_green_s);
    cycle_s_ = cycle.cycle_s;
    double shortest_s = cycle_s_;
    for (size_t index = 0; index < site.phases.size(); ++index) {
      const PhaseTiming& phase = site.phases[index];
      PhaseSlot slot{&phase, cycle.green_starts_s[index], cycle_s_};
      for (size_t other = 0; other < site.phases.size(); ++other) {
        const PhaseTiming& next = site.phases[other];
        if (next.barrier > phase.barrier ||
            (next.barrier == phase.barrier && next.ring == phase.ring && other > index))
          slot.end_s = std::min(slot.end_s, cycle.green_starts_s[other]);
      }
      rings_[phase.ring].push_back(slot);
      double& barrier_s = barriers_s_.emplace(phase.barrier, slot.start_s).first->second;
      barrier_s = std::min(barrier_s, slot.start_s);
      shortest_s = std::min(shortest_s, slot.end_s - slot.start_s);
    }
    scale_ = std::max((width - kRingNames) / cycle_s_,
                      std::min(kNarrowestPhase / shortest_s, kWidestCycle / cycle_s_));
  }

  [[nodiscard]] Drawing draw() const {
    Drawing drawing;
    drawing.text({0, 15},
                 fmt::format("Cycle {} s, offset {} s, {}", seconds_text(cycle_s_),
                             seconds_text(site_.offset_s), site_.actuated ? "actuated" : "fixed time"),
                 {15, kInk, true});
    constexpr double kTop = 28;
    double y = kTop;
    for (const auto& [ring, slots] : rings_) y = draw_ring(ring, slots, y, drawing) + 4;
    const auto draw_barrier = [&](double time_s, Lettering::Anchor anchor) {
      drawing.line({{x_at(time_s), kTop - 3}, {x_at(time_s), y + 2}}, {kInk, 2.5});
      drawing.text({x_at(time_s), y + 16}, seconds_text(time_s) + " s", {11.5, kFaintInk, false, anchor});
    };
    for (const auto& entry : barriers_s_) draw_barrier(entry.second, Lettering::Anchor::kMiddle);
    draw_barrier(cycle_s_, Lettering::Anchor::kEnd);
    return drawing;
  }

 private:
  [[nodiscard]] double x_at(double time_s) const { return kRingNames + scale_ * time_s; }

  /// Returns where it ends.
  double draw_ring(int ring, const std::vector<PhaseSlot>& slots, double top, Drawing& drawing) const {
    Drawing captions;
    for (const PhaseSlot& slot : slots)
      captions.add(caption_of(site_, *slot.phase, scale_ * (slot.end_s - slot.start_s)),
                   {x_at(slot.start_s), 0});
    const double bar = top + captions.bounds().high.y + 4;
    drawing.text({0, (top + bar + kPhaseBar) / 2 + 4}, fmt::format("Ring {}", ring), {});
    for (const PhaseSlot& slot : slots) {
      const PhaseTiming& phase = *slot.phase;
      drawing.box({{x_at(slot.start_s) + 1, top}, {x_at(slot.end_s) - 1, bar}}, "#f0f2f5");
      const double red_s = slot.end_s - phase.red_clearance_s;
      double from_s = slot.start_s;
      for (const auto& [to_s, colour] : {std::pair(slot.start_s + phase.green_s, kGreenLight),
                                         std::pair(red_s - phase.yellow_s, kRestingGreen),
                                         std::pair(red_s, kYellowLight), std::pair(slot.end_s, kRedLight)}) {
        if (to_s > from_s + kInstantS)
          drawing.box({{x_at(from_s), bar}, {x_at(to_s), bar + kPhaseBar}}, colour);
        from_s = to_s;
      }
      const Lettering white{11.5, kPaper, true, Lettering::Anchor::kMiddle};
      if (white.width_of(seconds_text(phase.green_s)) < scale_ * phase.green_s)
        drawing.text({x_at(slot.start_s + phase.green_s / 2), bar + 13}, seconds_text(phase.green_s), white);
    }
    drawing.add(captions, {0, top});
    return bar + kPhaseBar;
  }

  const Site& site_;
  std::map<int, std::vector<PhaseSlot>> rings_;
  std::map<int, double> barriers_s_;  ///< When each is entered.
  double cycle_s_ = 0;
  double scale_ = 0;  ///< Pixels a second.
};

}  // namespace

Drawing ring_diagram_of(const Site& site, double width) { return RingDiagram(site, width).draw(); }

}  // namespace greenveil
