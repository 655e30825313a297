#include <gmock/gmock.h>

#include "greenveil/privacy/random.hpp"
#include "support/bench_cabinet.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using emulator::PatternRow;
using testing::ElementsAre;
using testing::IsEmpty;
using enum CabinetEvent;

constexpr uint64_t kSeeds = 40;

/// Its cycle is 80 s. Phases 2 and 6 are green from 19 to 37 s of it, and 4 and 8 from 59 to 77 s.
Site coordinated(Site site, double offset_s = 0) {
  site.offset_s = offset_s;
  for (PhaseTiming& phase : site.phases) phase.coordinated = phase.number == 2 || phase.number == 6;
  return site;
}

/// Both rings alike, with 2 and 6 coordinated.
PatternRow pattern_of(long cycle_s, long offset_s, const std::array<long, 4>& splits_s, long mode = 4) {
  PatternRow pattern{cycle_s, offset_s};
  for (size_t phase = 1; phase <= 8; ++phase)
    pattern.splits[phase] = {splits_s[(phase - 1) % 4], mode, phase % 4 == 2 ? 1 : 0};
  return pattern;
}

/// Where in the cycle each of the events fell, from `from_s` on.
std::vector<double> in_cycle(const std::vector<double>& times_s, double cycle_s, double from_s) {
  std::vector<double> places_s;
  for (const double time_s : times_s) {
    if (time_s >= from_s) places_s.push_back(std::fmod(std::round(10 * time_s), 10 * cycle_s) / 10);
  }
  return places_s;
}

auto always(double place_s) { return testing::AllOf(testing::Not(IsEmpty()), testing::Each(place_s)); }

TEST(CabinetCoordination, RunsThePresentPlanAtItsOffsetFromItsOwnSchedule) {
  for (const double offset_s : {0, 13, 47, 79, 1000}) {
    BenchCabinet cabinet(coordinated(reference_site(), offset_s));
    cabinet.run_to(400);
    EXPECT_THAT(in_cycle(cabinet.when(kBeginGreen, 1), 80, 240), always(std::fmod(offset_s, 80)));
    EXPECT_THAT(in_cycle(cabinet.when(kForceOff, 4), 80, 240), always(std::fmod(offset_s + 77, 80)));
    EXPECT_EQ(cabinet.unit.status().pattern, 1);
    EXPECT_EQ(cabinet.unit.status().control, kTimeBase);
    EXPECT_EQ(cabinet.unit.free_status(), 2);
    EXPECT_THAT(cabinet.when(kPatternChange, 1), ElementsAre(0));
    EXPECT_THAT(cabinet.when(kCycleChange, 80), ElementsAre(0));
    EXPECT_THAT(cabinet.when(kOffsetChange, (static_cast<int>(offset_s) + 19) % 80), ElementsAre(0));
  }
}

TEST(CabinetCoordination, TimeThatOthersLeaveGoesToTheCoordinatedPhasesWhichYieldOnTime) {
  BenchCabinet cabinet(coordinated(main_road_site()));
  cabinet.run_to(200);
  EXPECT_THAT(cabinet.when(kEndGreen, 2), IsEmpty());
  // Early enough for its split in this cycle, which began at 160 s; and then too late for the next.
  cabinet.actuate(&DetectorInputs::loops, 4, 210, 211);
  cabinet.actuate(&DetectorInputs::loops, 4, 310, 311);
  cabinet.actuate(&DetectorInputs::loops, 3, 400, 500);
  EXPECT_THAT(cabinet.when(kForceOff, 2), ElementsAre(210, 357, 437));
  EXPECT_THAT(cabinet.when(kGapOut, 4), ElementsAre(223, 370));
  EXPECT_THAT(cabinet.when(kForceOff, 3), ElementsAre(456));
  EXPECT_THAT(cabinet.when(kBeginGreen, 2), ElementsAre(0, 226, 373, 459));
}

TEST(CabinetCoordination, ASelectedPatternGivesItsSpareTimeToTheCoordinatedPhasesAndLapses) {
  BenchCabinet cabinet;
  cabinet.unit.database.patterns[1] = pattern_of(100, 70, {15, 25, 15, 25});
  cabinet.run_to(5, Commands{.pattern = 2});
  EXPECT_EQ(cabinet.unit.free_status(), 4);
  cabinet.run_to(540, Commands{.pattern = 2});
  EXPECT_THAT(in_cycle(cabinet.when(kBeginGreen, 2), 100, 300), always(70));
  EXPECT_THAT(in_cycle(cabinet.when(kBeginGreen, 3), 100, 300), always(70 + 25 + 20 - 100));
  EXPECT_EQ(cabinet.unit.coordinator()->seconds_since_system_zero(), 40);
  EXPECT_EQ(cabinet.unit.coordinator()->seconds_to_local_zero(), 30);
  cabinet.run_to(551);
  EXPECT_EQ(cabinet.unit.status().pattern, kFreePattern);
  EXPECT_EQ(cabinet.unit.free_status(), 3);
}

TEST(CabinetCoordination, APatternHasItsOwnModesSequenceAndSyncPoint) {
  BenchCabinet cabinet(with_calls(main_road_site(), {4}, 10));
  PatternRow& pattern = cabinet.unit.database.patterns[1] = pattern_of(100, 30, {15, 35, 20, 30}, 2);
  pattern.splits[1].mode = 4;
  pattern.splits[3].mode = 7;
  pattern.splits[4].mode = 5;
  pattern.splits[7].mode = 3;
  pattern.sequence = 2;
  pattern.sync_point = emulator::kFirstGreenEnds;
  cabinet.unit.database.sequences[1][0] = "\2\1\3\4";
  cabinet.unit.wires.loops = detector_bit(3);
  cabinet.run_to(500, Commands{.pattern = 2});
  EXPECT_THAT(in_cycle(cabinet.when(kEndGreen, 2), 100, 300), always(30));
  EXPECT_THAT(in_cycle(cabinet.when(kBeginGreen, 1), 100, 300), always(33));
  EXPECT_THAT(in_cycle(cabinet.when(kBeginWalk, 4), 100, 300), always(48));
  EXPECT_THAT(in_cycle(cabinet.when(kGapOut, 7), 100, 300), IsEmpty()) << "it waits at the barrier";
  EXPECT_THAT(in_cycle(cabinet.when(kBeginGreen, 7), 100, 300), always(48));
  EXPECT_THAT(cabinet.when(kBeginGreen, 3), IsEmpty());
}

TEST(CabinetCoordination, ABadPatternRunsFreeAndSaysWhy) {
  PatternRow uncoordinated = pattern_of(80, 0, {20, 20, 20, 20});
  uncoordinated.splits[2].coordinated = uncoordinated.splits[6].coordinated = 0;
  for (const auto& [pattern, status] :
       std::vector<std::pair<PatternRow, long>>{{{}, 7},
                                                {pattern_of(80, 80, {20, 20, 20, 20}), 7},
                                                {pattern_of(80, 0, {12, 20, 20, 20}), 7},
                                                {uncoordinated, 7},
                                                {pattern_of(51, 0, {13, 13, 13, 13}), 8},
                                                {pattern_of(79, 0, {20, 20, 20, 20}), 9}}) {
    BenchCabinet cabinet;
    cabinet.unit.database.patterns[1] = pattern;
    cabinet.run_to(60, Commands{.pattern = 2});
    EXPECT_EQ(cabinet.unit.free_status(), status);
    EXPECT_EQ(cabinet.unit.status().pattern, kFreePattern);
    EXPECT_EQ(cabinet.unit.status().alarms, 8) << "local override";
    EXPECT_THAT(cabinet.when(kBeginGreen, 1), ElementsAre(0, 52));
  }
}

TEST(CabinetCoordination, APatternWithNoCycleGivesMaximaAndPattern255Flashes) {
  BenchCabinet cabinet;
  cabinet.unit.database.patterns[1] = pattern_of(0, 0, {14, 20, 20, 20});
  cabinet.unit.wires.loops = detector_bit(1);
  cabinet.run_to(20, Commands{.pattern = 2});
  EXPECT_EQ(cabinet.unit.free_status(), 6);
  EXPECT_THAT(cabinet.when(kMaxOut, 1), ElementsAre(14));
  cabinet.run_to(40, Commands{.pattern = kFlashPattern});
  EXPECT_EQ(cabinet.unit.status().reds, 0xFF);
  EXPECT_EQ(cabinet.unit.status().flash, 3);
}

TEST(CabinetCoordination, AShortCycleWithNoTimeToSpareStaysInStepOnAClockThatIsNotOnTheTicks) {
  Site site = reference_cabinet_site();
  for (PhaseTiming& phase : site.phases) phase.min_green_s = 3;
  std::vector<double> starts_s;
  RingBarrier unit(site, 0, [&](CabinetEvent event, int phase, double time_s) {
    if (event == kBeginGreen && phase == 2) starts_s.push_back(time_s);
  });
  unit.database.patterns[0] = pattern_of(24, 17, {6, 6, 6, 6});
  unit.database.scheduled_pattern = 1;
  for (int beat = 0; beat < 5000; ++beat) unit.advance(0.137 * beat);
  EXPECT_THAT(in_cycle(starts_s, 24, 72), always(17));
}

TEST(CabinetCoordination, AHoldOutranksItAndRaisesTheAlarmAfterThreeCycles) {
  BenchCabinet cabinet(coordinated(reference_site()));
  cabinet.run_to(270, Commands{.holds = 34});
  EXPECT_THAT(cabinet.greens(), ElementsAre(2, 6));
  EXPECT_EQ(cabinet.unit.status().alarms, 0);
  cabinet.run_to(310, Commands{.holds = 34});
  EXPECT_EQ(cabinet.unit.status().alarms, kCoordinationAlarm);
  cabinet.run_to(320 + 3 * 80);
  EXPECT_EQ(cabinet.unit.status().alarms, 0);
  EXPECT_EQ(cabinet.unit.status().control, kBackupMode);
}

/// One or two rings and up to three barriers, with odd timings. It has no roads, which a cabinet never sees.
Site random_coordinated_site(Random& random) {
  const auto from = [&](int least, int most) {
    return least + static_cast<int>(random.below(most - least + 1));
  };
  Site site{.offset_s = 1.0 * from(0, 200), .actuated = from(0, 1) == 0};
  const int barriers = from(2, 3);
  const int rings = from(1, 2);
  const int main_barrier = from(1, barriers);
  for (int barrier = 1; barrier <= barriers; ++barrier) {
    for (int ring = 1; ring <= rings; ++ring) {
      const int count = from(ring == 1 ? 1 : 0, 2);
      const int main_place = from(1, std::max(1, count));
      for (int place = 1; place <= count; ++place) {
        PhaseTiming phase{static_cast<int>(site.phases.size()) + 1, barrier, ring, 1.0 * from(3, 9), 60};
        phase.yellow_s = from(30, 45) / 10.0;
        phase.red_clearance_s = from(0, 1) * from(5, 25) / 10.0;
        phase.walk_s = from(0, 1) * from(4, 7);
        phase.ped_clearance_s = phase.walk_s > 0 ? from(4, 12) : 0;
        phase.ped_recall = phase.walk_s > 0 && from(0, 3) == 0;
        phase.green_s = phase.least_green_s() + from(20, 120) / 10.0;
        phase.recall = static_cast<Recall>(from(0, 2));
        phase.coordinated = barrier == main_barrier && place == main_place;
        site.phases.push_back(phase);
      }
    }
  }
  return site;
}

/// Judges the lights by the site's timings alone. Time in stop time does not count towards an interval.
class LightsJudge {
 public:
  explicit LightsJudge(const Site& site)
      : site_(site), shown_(site.phases.size()), walks_(site.phases.size()) {}

  /// Once a tick. Gives what is wrong, or nothing.
  std::string check(const CabinetStatus& status, bool stopped) {
    for (size_t index = 0; index < site_.phases.size(); ++index) {
      const PhaseTiming& phase = site_.phases[index];
      const PhaseMask bit = bit_of(phase.number);
      const char light = (status.greens & bit) != 0 ? 'G' : (status.yellows & bit) != 0 ? 'y' : 'r';
      const char walk = (status.walks & bit) != 0 ? 'G' : (status.ped_clears & bit) != 0 ? 'y' : 'r';
      if (!shown_[index].becomes(light, phase.min_green_s, phase.yellow_s, stopped)) return "a light was cut";
      if (!walks_[index].becomes(walk, phase.walk_s, phase.ped_clearance_s, stopped)) return "a walk was cut";
      if (walk != 'r' && light != 'G') return "a walk has no green";
    }
    for (size_t one = 0; one < shown_.size(); ++one) {
      for (size_t other = 0; other < shown_.size() && shown_[one].light == 'G'; ++other) {
        const PhaseTiming& foe = site_.phases[other];
        if (one == other || (foe.barrier == site_.phases[one].barrier && foe.ring != site_.phases[one].ring))
          continue;
        if (shown_[other].light != 'r' || !shown_[other].lasted(foe.red_clearance_s)) return "a conflict";
      }
    }
    const OverlapMask was_green = std::exchange(overlap_greens_, status.overlap_greens);
    return (was_green & ~status.overlap_greens & ~status.overlap_yellows) != 0 ? "an overlap had no yellow"
                                                                               : "";
  }

 private:
  struct Head {
    [[nodiscard]] bool lasted(double seconds) const { return ticks >= 10 * seconds - 1e-6; }

    bool becomes(char next, double green_s, double yellow_s, bool stopped) {
      ticks += stopped ? 0 : 1;
      if (next == light) return true;
      const bool safe = light == 'G'   ? next == 'y' && lasted(green_s)
                        : light == 'y' ? lasted(yellow_s)
                                       : next == 'G';
      *this = {next, 0};
      return safe;
    }

    char light = 'r';
    int ticks = 1000;
  };

  const Site& site_;
  std::vector<Head> shown_;
  std::vector<Head> walks_;
  OverlapMask overlap_greens_ = 0;
};

/// Each bit is set with the chance 1 / 2^`halvings`.
PhaseMask sparse_mask(Random& random, int halvings = 2) {
  uint64_t bits = random.bits();
  while (--halvings > 0) bits &= random.bits();
  return static_cast<PhaseMask>(bits);
}

void meddle(RingBarrier& unit, Random& random) {
  const auto rarely = [&] { return random.below(10) == 0; };
  const auto mask = [&] { return sparse_mask(random); };
  constexpr std::array<long, 8> kPatterns = {0, 0, 1, 2, 2, 99, 254, 255};
  if (random.below(10) == 0) unit.wires = {mask(), sparse_mask(random, 4), sparse_mask(random, 6)};
  if (random.below(100) == 0)
    unit.command({mask(), mask(), mask(), mask(), mask(), mask(), kPatterns[random.below(kPatterns.size())]});
  if (random.below(300) == 0) unit.panel = {rarely(), rarely(), rarely(), rarely(), rarely(), rarely()};
  if (random.below(300) != 0) return;
  PatternRow& pattern = unit.database.patterns[1] = unit.database.patterns[0];
  pattern.cycle_s += static_cast<long>(random.below(30));
  pattern.sequence = 2;
  pattern.sync_point = 2 + static_cast<long>(random.below(7));
  for (emulator::SplitRow& split : pattern.splits) {
    split.mode = 2 + static_cast<long>(random.below(7));
    if (rarely()) split.coordinated = 1 - split.coordinated;
  }
  for (std::string& ring : unit.database.sequences[1]) {
    std::shuffle(ring.begin(), ring.end(), random);
    std::ranges::stable_sort(ring, {}, [&](char phase) { return unit.site().phase(phase)->barrier; });
  }
}

TEST(CabinetProperties, NoInputGivesConflictingGreensOrCutsAMinimumAWalkOrAClearance) {
  size_t greens = 0;
  for (uint64_t seed = 1; seed <= kSeeds; ++seed) {
    Random random(seed, "meddling");
    Site site = random_coordinated_site(random);
    site.movements = {{.phases = {1, 2}}, {.phases = {1, site.phases.back().number}}};
    BenchCabinet cabinet(site);
    LightsJudge judge(site);
    while (cabinet.now_s() < 600) {
      ASSERT_EQ(judge.check(cabinet.unit.status(), cabinet.unit.panel.stop_time), "")
          << "seed " << seed << " at " << cabinet.now_s();
      meddle(cabinet.unit, random);
      cabinet.tick();
    }
    for (const PhaseTiming& phase : site.phases) greens += cabinet.when(kEndGreen, phase.number).size();
  }
  EXPECT_GT(greens, 20 * kSeeds);
}

TEST(CabinetProperties, TheJudgeNoticesAShortYellowAndAConflict) {
  const Site site = reference_site();
  LightsJudge judge(site);
  for (int tick = 0; tick < 100; ++tick) ASSERT_EQ(judge.check({.greens = 34}, false), "");
  EXPECT_EQ(LightsJudge(judge).check({.greens = 34 | 8}, false), "a conflict");
  for (int tick = 0; tick < 29; ++tick) ASSERT_EQ(judge.check({.yellows = 34}, false), "");
  EXPECT_EQ(judge.check({}, false), "a light was cut");
}

TEST(CabinetProperties, ItIsInStepThreeCyclesAfterAHandBackOrACrashAndStarvesNobody) {
  for (uint64_t seed = 1; seed <= kSeeds; ++seed) {
    Random random(seed, "handing back");
    BenchCabinet cabinet(random_coordinated_site(random));
    // Its twin is never disturbed.
    BenchCabinet twin(cabinet.site);
    cabinet.unit.wires.loops = twin.unit.wires.loops = sparse_mask(random, 1);
    const auto cycle_s = static_cast<double>(cabinet.unit.database.patterns[0].cycle_s);
    const long pattern = random.below(3) == 0 ? kStandbyPattern : kFreePattern;
    for (uint64_t spell = 1 + random.below(5); spell > 0; --spell)
      cabinet.run_to(
          cabinet.now_s() + 40 * random.unit(),
          Commands{.holds = sparse_mask(random), .force_offs = sparse_mask(random), .pattern = pattern});
    if (random.below(2) == 0) cabinet.unit.command({});
    while (cabinet.unit.commands() != Commands{}) cabinet.tick();

    const double due_s = cabinet.now_s() + 3 * cycle_s;
    const PhaseMask waiting = cabinet.unit.status().calls;
    PhaseMask served = 0;
    for (const double end_s = cabinet.now_s() + 2 * cycle_s; cabinet.now_s() < end_s; cabinet.tick())
      served |= cabinet.unit.status().greens;
    EXPECT_EQ(waiting & ~served, 0) << "seed " << seed;
    cabinet.run_to(due_s);
    ASSERT_EQ(cabinet.unit.status().pattern, 1) << "seed " << seed;
    EXPECT_TRUE(cabinet.unit.coordinator()->in_step()) << "seed " << seed;
    cabinet.run_to(due_s + cycle_s);
    twin.run_to(due_s + cycle_s);
    for (const PhaseTiming& phase : cabinet.site.phases) {
      if (!phase.coordinated) continue;
      EXPECT_EQ(in_cycle(cabinet.when(kEndGreen, phase.number), cycle_s, due_s),
                in_cycle(twin.when(kEndGreen, phase.number), cycle_s, due_s))
          << "seed " << seed;
    }
  }
}

}  // namespace
}  // namespace greenveil::test
