#include "greenveil/formats/picture/junction_picture.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/formats/picture/plan_view.hpp"
#include "greenveil/formats/picture/ring_diagram.hpp"

namespace greenveil {
namespace {

// In pixels.
constexpr double kNarrowestPicture = 820;
constexpr double kBetweenParts = 18;
constexpr double kCompassRoom = 40;

Drawing north_arrow() {
  Drawing north;
  north.text({0, 14}, "N", {15, kInk, true, Lettering::Anchor::kMiddle});
  north.area({{0, 19}, {9, 48}, {0, 41}, {-9, 48}}, kInk);
  return north;
}

}  // namespace

std::string junction_picture(const Site& site) {
  const PeakVolumes peak = peak_volumes_of(site);
  const Drawing plan = plan_view_of(site, peak);
  const Drawing rings = ring_diagram_of(site, std::max(kNarrowestPicture, plan.bounds().size().x));
  const double width = rings.bounds().size().x;
  const Lettering large{19, kInk, true};
  const std::string title =
      large.fitted(fmt::format("Junction {}{}{}", site.id, site.name.empty() ? "" : ": ", site.name),
                   width - kCompassRoom);
  Drawing picture;
  picture.text({0, large.size}, title, large);
  picture.text({0, 40},
               fmt::format("Traffic keeps {}; {}.", site.keeps_left ? "left" : "right", peak.caption), {});
  picture.add(north_arrow(), {width - kCompassRoom / 2, 0});
  const auto next_top = [&] { return picture.bounds().high.y + kBetweenParts; };
  picture.add(plan, Pixel{(width - plan.bounds().size().x) / 2, next_top()} - plan.bounds().low);
  picture.add(rings, {0, next_top()});
  for (const char* line : {"Each phase, φ, shows its split (green, yellow and red together) and, in "
                           "the bar, its green. * is coordinated.",
                           "Brackets and dashes mark a movement that yields. Pale green waits for the other "
                           "ring. Lengths of road are not to scale."})
    picture.text({0, next_top() - 3}, line, {11.5, kFaintInk});
  return picture.svg(title);
}

}  // namespace greenveil
