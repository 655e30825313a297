#include "greenveil/formats/picture/plan_view.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "greenveil/formats/picture/turn_arrow.hpp"
#include "greenveil/signal/site/crosswalks.hpp"

namespace greenveil {
namespace {

// In pixels.
constexpr double kDrawnLane = 24;
constexpr double kDrawnRoad = 112;  ///< Past the stop line.
constexpr double kDrawnBay = 58;
constexpr double kDrawnTaper = 22;
constexpr double kDrawnCrossing = 20;    ///< From the corner to the stop line.
constexpr double kFarthestCorner = 320;  ///< Legs that are closer than this allows are left to overlap.
constexpr double kLabelRow = 19;
constexpr double kLabelGap = 10;
constexpr double kWidestLabel = 210;

constexpr const char* kAsphalt = "#4b5563";
constexpr const char* kMedian = "#9aa5b1";

/// One leg as it is drawn. `right` is to the right of a driver who comes in.
struct DrawnLeg {
  Pixel out;
  Pixel right;
  double left_edge = 0;  ///< These three are along `right`, from the middle of the road.
  double right_edge = 0;
  double first_lane = 0;  ///< The left edge of the lanes that come in.
  double corner = 0;      ///< How far out it is clear of the other legs.

  [[nodiscard]] Pixel at(double along, double aside) const { return out * along + right * aside; }
  [[nodiscard]] double stop_line() const { return corner + kDrawnCrossing; }
  [[nodiscard]] double end() const { return stop_line() + kDrawnRoad; }

  /// The right edge of that lane.
  [[nodiscard]] double past_lane(size_t lane) const {
    return first_lane + kDrawnLane * static_cast<double>(lane);
  }
};

std::vector<DrawnLeg> drawn_legs(const Site& site) {
  std::vector<DrawnLeg> legs;
  legs.reserve(site.legs.size());
  for (size_t number = 0; number < site.legs.size(); ++number) {
    const Leg& leg = site.legs[number];
    const double in = kDrawnLane * static_cast<double>(site.entry_lanes(number));
    const double out = kDrawnLane * static_cast<double>(leg.exit_lanes);
    legs.push_back({pixel_towards(leg.bearing_deg), pixel_towards(leg.bearing_deg - 90),
                    site.keeps_left ? -in : -out, site.keeps_left ? out : in, site.keeps_left ? -in : 0,
                    kDrawnLane / 2});
  }
  for (DrawnLeg& leg : legs) {
    for (const DrawnLeg& other : legs) {
      const double cosine = leg.out.x * other.out.x + leg.out.y * other.out.y;
      const double sine = leg.right.x * other.out.x + leg.right.y * other.out.y;
      if (&other == &leg || cosine < -0.9) continue;
      // Where the two kerbs that face each other meet.
      const double own = sine > 0 ? leg.right_edge : -leg.left_edge;
      const double its = sine > 0 ? -other.left_edge : other.right_edge;
      leg.corner =
          std::clamp((its + own * cosine) / std::max(0.01, std::abs(sine)), leg.corner, kFarthestCorner);
    }
  }
  return legs;
}

void draw_asphalt(const Site& site, const std::vector<DrawnLeg>& legs, Drawing& drawing) {
  std::vector<Pixel> middle;
  for (const size_t number : legs_clockwise(site)) {
    const DrawnLeg& leg = legs[number];
    drawing.area({leg.at(leg.corner, leg.left_edge), leg.at(leg.end(), leg.left_edge),
                  leg.at(leg.end(), leg.right_edge), leg.at(leg.corner, leg.right_edge)},
                 kAsphalt);
    middle.insert(middle.end(), {leg.at(leg.corner + kDrawnCrossing / 4, leg.right_edge),
                                 leg.at(leg.corner + kDrawnCrossing / 4, leg.left_edge)});
  }
  drawing.area(middle, kAsphalt);
}

/// Covers the lanes from `outer` to `inner` where they have not yet begun.
void draw_bay(const DrawnLeg& leg, double outer, double inner, Drawing& drawing) {
  if (outer == inner) return;
  const bool by_the_kerb = outer != 0;
  const double start = leg.stop_line() + kDrawnBay;
  // It reaches a little further on the kerb's side, so that no edge of asphalt shows.
  const double spill = by_the_kerb ? 1 : 0;
  const double edge = outer + std::copysign(spill, outer);
  drawing.area({leg.at(start, edge), leg.at(start + kDrawnTaper, inner), leg.at(leg.end() + spill, inner),
                leg.at(leg.end() + spill, edge)},
               by_the_kerb ? kPaper : kMedian);
}

void draw_markings(const Site& site, size_t number, const DrawnLeg& leg, Drawing& drawing) {
  const size_t lanes = site.entry_lanes(number);
  const Leg& road = site.legs[number];
  for (size_t lane = 1; lane < lanes + road.exit_lanes; ++lane) {
    const double aside = leg.left_edge + kDrawnLane * static_cast<double>(lane);
    drawing.line({leg.at(leg.stop_line(), aside), leg.at(leg.end(), aside)},
                 aside == 0 ? Pen{"#f7c948", 2.5} : Pen{kPaper, 1, "7 6"});
  }
  draw_bay(leg, leg.first_lane, leg.past_lane(road.left_bay.lanes), drawing);
  draw_bay(leg, leg.past_lane(lanes), leg.past_lane(lanes - road.right_bay.lanes), drawing);
  if (lanes > 0)
    drawing.line({leg.at(leg.stop_line(), leg.first_lane), leg.at(leg.stop_line(), leg.past_lane(lanes))},
                 {kPaper, 4});
  for (size_t lane = 0; lane < road.exit_lanes; ++lane) {
    const double aside = (site.keeps_left ? 1 : -1) * kDrawnLane * (static_cast<double>(lane) + 0.5);
    drawing.arrow({leg.at(leg.end() - 34, aside), leg.at(leg.end() - 12, aside)}, {kMedian, 1.5});
  }
}

void draw_lane_arrows(const Site& site, const Movement& movement, const DrawnLeg& leg, Drawing& drawing) {
  const bool through = movement.turn == Turn::kThrough;
  for (const size_t lane : movement.lanes) {
    const Pixel bend = leg.at(leg.stop_line() + (through ? 20 : 27), leg.past_lane(lane) - kDrawnLane / 2);
    drawing.arrow(turn_arrow(site, movement, bend, through ? 26 : 19, through ? 13 : 11), {kPaper, 2});
  }
}

std::string service_of(const Movement& movement) {
  if (!movement.signalled()) return "no signal";
  std::string text = fmt::format("phase {}", fmt::join(movement.phases, ", "));
  if (!movement.permitted_phases.empty())
    text +=
        fmt::format("{}({})", movement.phases.empty() ? "" : " ", fmt::join(movement.permitted_phases, ", "));
  return movement.right_on_red ? text + ", on red" : text;
}

/// Its origin is its top left corner.
Drawing label_of(const Site& site, size_t number, const PeakVolumes& peak) {
  const Leg& leg = site.legs[number];
  const Lettering strong{.bold = true};
  const Lettering faint{12, kFaintInk};
  Drawing label;
  double y = strong.size;
  const auto add_row = [&](const std::string& words, const Lettering& lettering) {
    label.text({0, y}, lettering.fitted(words, kWidestLabel), lettering);
    y += lettering.size + 4;
  };
  add_row(fmt::format("{}, {:g}°", strong.fitted(leg.name, kWidestLabel / 2), leg.bearing_deg), strong);
  if (!leg.road.empty()) add_row(leg.road, {});
  add_row(fmt::format("{:.0f} m, {:.0f} km/h", leg.length_m, leg.speed_kmh), faint);
  std::vector<std::string> bays;
  if (leg.left_bay.lanes > 0) bays.push_back(fmt::format("left bay {:.0f} m", leg.left_bay.length_m));
  if (leg.right_bay.lanes > 0) bays.push_back(fmt::format("right bay {:.0f} m", leg.right_bay.length_m));
  if (!bays.empty()) add_row(join(bays, ", "), faint);
  const std::vector<size_t> places = movements_from(site, number);
  double names = 0;
  for (const size_t place : places)
    names = std::max(names, std::min(kWidestLabel / 2, Lettering().width_of(site.movements[place].name)));
  for (const size_t place : places) {
    const Movement& movement = site.movements[place];
    const Pixel bend =
        Pixel{8, y - 2} -
        (pixel_towards(leg.bearing_deg) + pixel_towards(site.legs[movement.to].bearing_deg)) * 4;
    label.arrow(turn_arrow(site, movement, bend, 7.5, 8.5), {kInk, 1.4});
    label.text({22, y + 2}, Lettering().fitted(movement.name, kWidestLabel / 2), {});
    if (!peak.volumes_vph.empty())
      label.text({names + 60, y + 2}, fmt::format("{:.0f}", peak.volumes_vph[place]),
                 {13, kInk, true, Lettering::Anchor::kEnd});
    label.text({names + 68, y + 2}, faint.fitted(service_of(movement), kWidestLabel), faint);
    y += kLabelRow;
  }
  return label;
}

/// Small boxes that cover the road, for labels to keep off.
void add_cover(const DrawnLeg& leg, std::vector<PixelBox>& taken) {
  const Pixel half = {kLabelGap, kLabelGap};
  const auto across = static_cast<int>((leg.right_edge - leg.left_edge) / (kDrawnLane / 2));
  for (int step = 0; step * kLabelGap < leg.end(); ++step) {
    for (int lane = 0; lane <= across; ++lane) {
      const Pixel point = leg.at(leg.end() - step * kLabelGap, leg.left_edge + lane * kDrawnLane / 2);
      taken.push_back({point - half, point + half});
    }
  }
}

/// Each goes out along its leg until it is clear of the roads, and of the labels before it.
void draw_labels(const Site& site, const std::vector<DrawnLeg>& legs, const PeakVolumes& peak,
                 Drawing& drawing) {
  std::vector<PixelBox> taken;
  for (const DrawnLeg& leg : legs) add_cover(leg, taken);
  for (const size_t number : legs_clockwise(site)) {
    const DrawnLeg& leg = legs[number];
    const Drawing label = label_of(site, number, peak);
    const Pixel half = label.bounds().size() * 0.5;
    Pixel centre = leg.at(leg.end(), (leg.left_edge + leg.right_edge) / 2);
    const auto in_the_way = [&](const PixelBox& box) { return box.overlaps({centre - half, centre + half}); };
    while (std::ranges::any_of(taken, in_the_way)) centre = centre + leg.out * (kLabelGap / 2);
    const Pixel gap = {kLabelGap, kLabelGap};
    taken.push_back({centre - half - gap, centre + half + gap});
    drawing.add(label, centre - half - label.bounds().low);
  }
}

}  // namespace

Drawing plan_view_of(const Site& site, const PeakVolumes& peak) {
  const std::vector<DrawnLeg> legs = drawn_legs(site);
  Drawing drawing;
  draw_asphalt(site, legs, drawing);
  for (size_t number = 0; number < legs.size(); ++number) draw_markings(site, number, legs[number], drawing);
  for (const Crosswalk& crosswalk : crosswalks_of(site)) {
    const DrawnLeg& leg = legs[crosswalk.leg];
    const double along = leg.corner + kDrawnCrossing / 2 - 1;
    drawing.line({leg.at(along, leg.left_edge + 2), leg.at(along, leg.right_edge)}, {kPaper, 11, "4 4"});
  }
  for (const Movement& movement : site.movements)
    draw_lane_arrows(site, movement, legs[movement.from], drawing);
  draw_labels(site, legs, peak, drawing);
  return drawing;
}

}  // namespace greenveil
