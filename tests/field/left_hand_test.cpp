#include <gmock/gmock.h>

#include "greenveil/field/control/yellow_trap.hpp"
#include "greenveil/retiming/layout.hpp"
#include "greenveil/signal/site/sides.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

TEST(LeftHandField, AMirrorImageHasTheSameYellowTraps) {
  // One left lags, and the opposing one is permitted.
  Site site = reference_site();
  for (Movement& left : site.movements) {
    for (const Movement& through : site.movements) {
      if (left.turn == Turn::kLeft && through.from == left.from && through.turn == Turn::kThrough)
        left.permitted_phases = through.phases;
    }
  }
  std::swap(site.phases[0], site.phases[1]);
  EXPECT_FALSE(yellow_traps_of(site).empty());
  EXPECT_EQ(yellow_traps_of(mirrored(site)), yellow_traps_of(site));
}

TEST(LeftHandField, VehiclesFindTheirLanesOnTheLeft) {
  const SiteMap map = map_of(mirrored(reference_site()));
  // Eastbound, so the driver's left is north.
  const auto at = [&](double north_m) { return locate(map, {std::nullopt, {-30, north_m}, 5, 90}); };
  const OnApproach usual = locate(map_of(reference_site()), {std::nullopt, {-30, -11}, 5, 90}).value();
  EXPECT_NEAR(at(11).value().doubt_m, usual.doubt_m, 1e-6);
  EXPECT_NEAR(at(11).value().to_line_m, usual.to_line_m, 1e-6);
  EXPECT_FALSE(at(-11));
}

TEST(LeftHandField, RetimingModelsAMirrorImageAlike) {
  Site site = tee_with_everything();
  site.legs[1].left_bay = {1, 25};
  site.movements[2].lanes = {1, 2};
  site.movements[3].lanes = {3};
  const Layout layout = layouts_of(present_signals_of({site})).front();
  const Layout image = layouts_of(present_signals_of({mirrored(site)})).front();
  const auto flow = &Layout::Movement::saturation_flow;
  EXPECT_TRUE(std::ranges::equal(image.movements, layout.movements, {}, flow, flow));
  EXPECT_EQ(image.lanes, layout.lanes);
  EXPECT_EQ(layout.bays.size(), 3);
  EXPECT_TRUE(std::ranges::equal(image.bays, layout.bays, {}, &Layout::Bay::lanes, &Layout::Bay::lanes));
}

}  // namespace
}  // namespace greenveil::test
