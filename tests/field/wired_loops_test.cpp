#include "greenveil/field/control/wired_loops.hpp"

#include <gmock/gmock.h>

#include "greenveil/base/files.hpp"
#include "greenveil/field/control/planner.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/errors.hpp"

namespace greenveil::test {
namespace {

const Movement& through_of(const Site& site, int phase) {
  return *std::ranges::find_if(site.movements, [&](const Movement& movement) {
    return movement.turn == Turn::kThrough && movement.phases == std::vector{phase};
  });
}

TEST(WiredLoops, ADetectorAcrossSeveralLanesOccupiesThemAllAndCountsEachVehicleOnce) {
  const Site site = reference_site();
  const size_t lanes = through_of(site, 2).lanes.size();
  WiredLoops loops(site, junction_of(site), {0, 0, 2});
  ASSERT_EQ(loops.loops().size(), lanes);
  // Three pulses, none of them on when the controller looks.
  for (int poll = 0; poll < 6; ++poll) loops.observe({.loops_on = poll % 2 == 0 ? detector_bit(3) : 0});
  size_t counted = 0;
  for (const LoopReading& reading : loops.read()) {
    EXPECT_TRUE(reading.occupied);
    counted += reading.departures;
  }
  EXPECT_EQ(counted, 3);
  EXPECT_FALSE(loops.read().front().occupied);
  loops.observe({.loops_faulty = detector_bit(3)});
  EXPECT_TRUE(loops.read().front().occupied);
}

TEST(WiredLoops, OfThoseListedTheNearestToTheLineIsRead) {
  Site site = reference_site();
  const Movement& west = through_of(site, 2);
  site.loops = {{1, west.from, {west.lanes.front()}, 2, 90, 2},
                {40, west.from, {west.lanes.front()}, 2, 0, 12}};
  std::vector<int> phases(40);
  phases[0] = phases[39] = 2;
  phases[5] = 4;
  WiredLoops loops(site, junction_of(site), phases);
  ASSERT_EQ(loops.loops().size(), 1);
  EXPECT_EQ(loops.loops().front().length_m, 12);
  loops.observe({.loops_on = detector_bit(1)});
  EXPECT_FALSE(loops.read().front().occupied);
  loops.observe({.loops_on = detector_bit(40)});
  EXPECT_TRUE(loops.read().front().occupied);
  EXPECT_EQ(phases_in(~loops.phases_covered()), std::vector{4});
}

TEST(WiredLoops, AJunctionFileKeepsThemAndRefusesOneOnNoLane) {
  const ScratchDirectory folder;
  const std::filesystem::path file = folder.path() / "junction.toml";
  Site site = reference_site();
  site.loops = {{7, 1, {1, 2}, 2, 27.5, 1.8}};
  write_atomically(file, junction_file_text(site));
  EXPECT_EQ(read_site(file).loops, site.loops);
  site.loops.front().lanes = {9};
  write_atomically(file, junction_file_text(site));
  EXPECT_THAT(error_of([&] { return read_site(file); }), testing::HasSubstr("lanes"));
}

TEST(Planner, ACallThatTheControllerCannotSeeIsStillServed) {
  Site site = reference_site();
  for (PhaseTiming& phase : site.phases) phase.recall = Recall::kNone;
  site.phases[3].walk_s = 7;
  const Junction junction = junction_of(site);
  const Movement& west = through_of(site, 2);
  for (const Movement& movement : site.movements) {
    if (movement.signalled())
      site.loops.push_back(
          {static_cast<int>(site.loops.size()) + 1, movement.from, movement.lanes, movement.phases[0]});
  }
  std::vector<int> phases;
  phases.reserve(site.loops.size() + 1);
  for (const SiteLoop& loop : site.loops) phases.push_back(loop.phase);
  // A loop for bicycles, which the file does not list.
  phases.push_back(site.phases[7].number);

  PolledStatus status;
  status.greens = status.ons = bit_of(west.phases[0]) | bit_of(6);
  Neighbourhood neighbourhood;
  Planner planner(*find_controller("predictive"), {junction, {}, neighbourhood, Random(1, "test")}, site,
                  WiredLoops(site, junction, phases), 30, status, 1000);
  int second = 1000;
  const auto run_for = [&](int seconds) {
    for (const int end = second + seconds; second < end; ++second) {
      planner.observe(status, second, 0);
      (void)planner.advance(second);
    }
  };
  run_for(40);
  EXPECT_TRUE(planner.plan()[3].skipped && planner.plan()[7].skipped);
  EXPECT_GT(planner.plan()[1].green_s, 40) << "it rests";
  status.ped_calls = bit_of(site.phases[3].number);
  status.calls = bit_of(site.phases[7].number) | bit_of(site.phases[2].number);
  run_for(1);
  EXPECT_FALSE(planner.plan()[3].skipped || planner.plan()[7].skipped);
  EXPECT_TRUE(planner.plan()[2].skipped) << "its own loops are empty";
  EXPECT_LT(planner.plan()[1].green_s, 40);
}

}  // namespace
}  // namespace greenveil::test
