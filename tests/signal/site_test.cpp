#include <gmock/gmock.h>

#include "greenveil/signal/monitor.hpp"
#include "greenveil/signal/program.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/present_plan.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

TEST(Site, ACrossroadsHasSixteenCrossingAndTwelveMergingPairs) {
  const Site site = reference_site();
  int crossing = 0;
  int merging = 0;
  for (const Movement& first : site.movements) {
    for (const Movement& second : site.movements) {
      crossing += static_cast<int>(cross(site, first, second));
      merging += static_cast<int>(merge(first, second));
    }
  }
  EXPECT_EQ(crossing, 2 * 16);
  EXPECT_EQ(merging, 2 * 12);
}

TEST(Site, ItsPresentPlanIsSafeAtItsLongestAndItsShortest) {
  const Site site = tee_site();
  for (const auto length_s : {&PlanStage::duration_s, &PlanStage::least_s}) {
    ConflictMonitor monitor(rules_for(junction_of(site), 0.1));
    double now_s = 0;
    for (int cycle = 0; cycle < 2; ++cycle) {
      for (const PlanStage& stage : present_plan(site)) {
        EXPECT_FALSE(monitor.check(stage.state, now_s)) << stage.state;
        now_s += stage.*length_s;
      }
    }
    // Ring 1 sets the first barrier: 30 + 6 + 9 + 5, or 10 + 6 + 5 + 5.
    EXPECT_NEAR(now_s / 2, length_s == &PlanStage::duration_s ? 50 + 26 : 26 + 12, 1e-6);
  }
}

TEST(Site, ItsRingsSurviveInAProgramsParameter) {
  const Junction junction = junction_of(tee_site());
  Program program{"tee", junction.links};
  program.parameters[kRingsParameter] = to_parameter(ring_phases_of(tee_site()));
  const Junction read = junction_from(program);
  EXPECT_EQ(read.groups[0].rings, (std::vector<std::vector<size_t>>{{0, 1}, {2}}));
  EXPECT_EQ(read.phases[2].state, "gGGrsrrs");
  EXPECT_EQ(duration_s(read.phases[0].change), 6);
  program.links.pop_back();
  EXPECT_THROW((void)junction_from(program), Uncontrollable);
}

}  // namespace
}  // namespace greenveil::test
