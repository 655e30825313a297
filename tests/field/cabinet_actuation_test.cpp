#include <gmock/gmock.h>

#include <set>

#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/cabinet/event_log.hpp"
#include "support/bench_cabinet.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::IsEmpty;
using enum CabinetEvent;

constexpr auto kLoop = &DetectorInputs::loops;
constexpr auto kButton = &DetectorInputs::buttons;

TEST(CabinetActuation, AFixedPlanGivesEveryGreenInFullWhateverItsRecalls) {
  Site site = main_road_site();
  site.actuated = false;
  BenchCabinet cabinet(site);
  cabinet.run_to(100, Commands{});
  EXPECT_THAT(cabinet.when(kBeginGreen, 1), ElementsAre(0, 80));
  EXPECT_THAT(cabinet.when(kMaxOut, 2), ElementsAre(37));
}

TEST(CabinetActuation, ALoopExtendsAGreenByItsPassageTimeUpToTheMaximum) {
  BenchCabinet cabinet;
  cabinet.actuate(kLoop, 2, 20, 21);
  cabinet.actuate(kLoop, 2, 23.5, 24);
  cabinet.actuate(kLoop, 4, 30, 150);
  EXPECT_EQ(cabinet.when(kGapOut, 2).at(0), 27);
  EXPECT_THAT(cabinet.when(kMaxOut, 4), ElementsAre(cabinet.when(kBeginGreen, 4).at(0) + 60));
}

TEST(CabinetActuation, ItRestsInGreenUntilABriefCallWhichIsLockedAndBringsTheOtherRingsMainPhase) {
  BenchCabinet cabinet(main_road_site());
  cabinet.run_to(100);
  EXPECT_THAT(cabinet.greens(), ElementsAre(2, 6));
  // On and off again between two ticks.
  for (const DetectorMask loops : {detector_bit(3), DetectorMask{0}}) {
    cabinet.unit.wires.loops = loops;
    cabinet.unit.advance(100.05);
  }
  cabinet.run_to(101);
  EXPECT_EQ(cabinet.unit.status().calls, bit_of(2) | bit_of(3) | bit_of(6));
  cabinet.run_to(105);
  EXPECT_THAT(cabinet.greens(), ElementsAre(3, 8));
  cabinet.run_to(200);
  EXPECT_THAT(cabinet.when(kCallPlaced, 3), ElementsAre(100.1));
  EXPECT_THAT(cabinet.when(kCallDropped, 3), ElementsAre(103.1));
  EXPECT_THAT(cabinet.when(kCallPlaced, 2), IsEmpty()) << "a recall is not logged";
  EXPECT_THAT(cabinet.when(kBeginGreen, 2), ElementsAre(0, 116.1));
}

TEST(CabinetActuation, TheMaximumRunsFromAConflictingCallAndLeavesACallBehind) {
  BenchCabinet cabinet(main_road_site());
  cabinet.unit.wires.loops = detector_bit(2);
  cabinet.actuate(kLoop, 4, 100, 101);
  cabinet.run_to(117);
  cabinet.unit.wires.loops = 0;
  cabinet.run_to(120);
  EXPECT_THAT(cabinet.when(kMaxOut, 2), ElementsAre(118));
  EXPECT_THAT(cabinet.when(kCallPlaced, 2), ElementsAre(118));
}

TEST(CabinetActuation, ItStillAnswersItsLoopsUnderCommandAndShowsTheCallOfAnOmittedPhase) {
  BenchCabinet cabinet(main_road_site());
  cabinet.unit.wires.loops = detector_bit(3) | detector_bit(4);
  cabinet.run_to(20, Commands{.omits = bit_of(3)});
  EXPECT_THAT(cabinet.greens(), ElementsAre(4, 8));
  EXPECT_NE(cabinet.unit.status().calls & bit_of(3), 0);
}

TEST(CabinetActuation, AForceOffNeedsAConflictingCall) {
  BenchCabinet cabinet(main_road_site());
  cabinet.run_to(60, Commands{.force_offs = 0xFF});
  EXPECT_THAT(cabinet.when(kEndGreen, 2), IsEmpty());
}

TEST(CabinetActuation, TheSitesLoopsCallTheirOwnPhasesAndAFaultyOneNeverClears) {
  Site site = main_road_site();
  site.loops = {{.number = 33, .phase = 4}, {.number = 3, .phase = 0}};
  BenchCabinet cabinet(site);
  cabinet.actuate(kLoop, 3, 20, 30);
  EXPECT_THAT(cabinet.when(kEndGreen, 2), IsEmpty());
  cabinet.unit.wires.faulty_loops = detector_bit(33);
  cabinet.run_to(60);
  EXPECT_THAT(cabinet.when(kMaxOut, 4), ElementsAre(51.1));
  EXPECT_EQ(cabinet.unit.status().loops_faulty, detector_bit(33));
}

TEST(CabinetActuation, AButtonCallsItsPhaseAndWalksAtOnceInAGreenThatNobodyWaitsOn) {
  BenchCabinet cabinet(with_calls(main_road_site(), {2, 4}, 10));
  cabinet.actuate(kButton, 2, 30, 31);
  cabinet.actuate(kButton, 4, 32, 33);
  EXPECT_EQ(cabinet.unit.status().ped_calls, bit_of(4));
  cabinet.actuate(kButton, 3, 34, 35);
  cabinet.run_to(200);
  EXPECT_THAT(cabinet.when(kBeginWalk, 2), ElementsAre(30));
  EXPECT_THAT(cabinet.when(kPedCallPlaced, 4), ElementsAre(32));
  EXPECT_THAT(cabinet.when(kBeginWalk, 4), ElementsAre(30 + 22 + 3));
  EXPECT_THAT(cabinet.when(kEndGreen, 4), ElementsAre(55 + 22));
  EXPECT_THAT(cabinet.when(kBeginGreen, 3), IsEmpty()) << "it has no walk";
}

TEST(CabinetActuation, AnOverlapStaysGreenFromOneParentToTheNext) {
  BenchCabinet cabinet(tee_site());
  cabinet.run_to(80);
  EXPECT_THAT(cabinet.unit.overlaps().parents(), ElementsAre(bit_of(1) | bit_of(8)));
  EXPECT_THAT(cabinet.when(kOverlapGreen, 1), ElementsAre(cabinet.when(kBeginGreen, 1).at(0)));
  EXPECT_THAT(cabinet.when(kOverlapYellow, 1), ElementsAre(cabinet.when(kBeginYellow, 8).at(0)));
  EXPECT_THAT(cabinet.when(kOverlapOff, 1), ElementsAre(cabinet.when(kInactive, 8).at(0)));
}

TEST(CabinetPanel, StopTimeFreezesAYellowWhichThenRunsOn) {
  BenchCabinet cabinet;
  cabinet.run_to(11);
  cabinet.unit.panel.stop_time = true;
  cabinet.run_to(41);
  EXPECT_EQ(cabinet.unit.status().alarms, 128);
  EXPECT_EQ(cabinet.unit.status().alarms_2, 16);
  cabinet.unit.panel.stop_time = false;
  cabinet.run_to(50);
  EXPECT_THAT(cabinet.when(kEndYellow, 1), ElementsAre(43));
}

TEST(CabinetPanel, AnOfficerOrARemoteOperatorOutranksEveryMask) {
  for (const auto& [lever, source] : {std::pair(&Panel::police, 10), {&Panel::remote_manual, 9}}) {
    BenchCabinet cabinet(main_road_site());
    cabinet.unit.panel.*lever = true;
    cabinet.run_to(60, Commands{.holds = 0xFF});
    EXPECT_EQ(cabinet.unit.status().control, source);
    EXPECT_THAT(cabinet.when(kBeginGreen, 4), ElementsAre(26));
  }
}

TEST(CabinetPanel, APreemptsServiceOutlastsItsInput) {
  BenchCabinet cabinet;
  cabinet.unit.panel.preempt = true;
  cabinet.run_to(40);
  cabinet.unit.panel.preempt = false;
  cabinet.run_to(42);
  EXPECT_EQ(cabinet.unit.status().alarms, 0);
  EXPECT_EQ(cabinet.unit.status().preempt, 1);
  EXPECT_THAT(cabinet.greens(), ElementsAre(2, 6));
  cabinet.run_to(44);
  EXPECT_EQ(cabinet.unit.status().preempt, 0);
  EXPECT_THAT(cabinet.when(kPreemptInputOn, 1), ElementsAre(0.1));
  EXPECT_THAT(cabinet.when(kPreemptInputOff, 1), ElementsAre(40.1));
}

TEST(CabinetBackup, TheListedTimerReplacesTheOtherAndOnlyListedWritesRestartIt) {
  for (const bool listed : {true, false}) {
    BenchCabinet cabinet;
    cabinet.unit.database.listed_backup_time_s = 30;
    cabinet.unit.database.backup_list[3].name = dotted(ntcip::control(listed ? 4 : 2, 1));
    cabinet.unit.set_mask(&Commands::holds, 34);
    cabinet.unit.select(kFreePattern);
    cabinet.unit.actuations.loops = 1;
    for (const int time_s : {0, 20}) {
      cabinet.run_to(time_s);
      cabinet.unit.note_write(ntcip::control(4, 1), true);
    }
    cabinet.run_to(60);
    EXPECT_THAT(cabinet.when(kHoldOff, 2), ElementsAre(listed ? 50 : 30));
    EXPECT_EQ(cabinet.unit.commands(), Commands{});
    EXPECT_EQ(cabinet.unit.status().loops_on, 0);
  }
}

TEST(CabinetVolumes, EachPeriodReportsVehiclesOccupancyOverflowAndFaults) {
  BenchCabinet cabinet;
  const emulator::VolumeReport& report = cabinet.unit.volumes();
  for (const int start_s : {5, 20, 35}) cabinet.actuate(kLoop, 2, start_s, start_s + 5);
  for (int vehicle = 0; vehicle < 300; ++vehicle) cabinet.actuate(kLoop, 3, 50, 50);
  cabinet.unit.wires.faulty_loops = detector_bit(4);
  cabinet.run_to(59.9);
  EXPECT_EQ(report.sequence(), 0);
  cabinet.run_to(60);
  EXPECT_EQ(report.sequence(), 1);
  EXPECT_THAT(report.row(2), testing::FieldsAre(3, 50));
  EXPECT_THAT(report.row(3), testing::FieldsAre(255, 0));
  EXPECT_THAT(report.row(4), testing::FieldsAre(0, 212));
  cabinet.unit.database.volume_period_s = 1;
  cabinet.run_to(60 + 256);
  EXPECT_EQ(report.sequence(), 1);
  EXPECT_THAT(report.row(2), testing::FieldsAre(0, 0));
}

/// An event log's file, read as an ATSPM tool reads it: by the events' numbers alone.
class Atspm {
 public:
  explicit Atspm(const std::string& csv) {
    const std::vector<std::string> lines = split(csv, "\n");
    for (size_t line = 1; line < lines.size(); ++line) {
      const std::vector<std::string> cells = split(lines[line], ",");
      const std::vector<std::string> clock = split(cells[0].substr(11), ":");
      times_[{std::stoi(cells[2]), std::stoi(cells[3])}].push_back(60 * std::stod(clock[1]) +
                                                                   std::stod(clock[2]));
    }
  }

  double arrivals_on_green(int phase, int loop) {
    const std::vector<double>& arrivals = times_[{82, loop}];
    const auto on_green = [&](double time_s) { return within({1, phase}, {8, phase}, time_s); };
    return static_cast<double>(std::ranges::count_if(arrivals, on_green)) /
           static_cast<double>(arrivals.size());
  }

  /// For each green: whether the stop line was 80% occupied both in it and in the first 5 s of red.
  std::vector<bool> split_failures(int phase, int loop) {
    std::vector<bool> failures;
    for (size_t green = 0; green < times_[{9, phase}].size(); ++green) {
      const double red_s = times_[{9, phase}][green];
      failures.push_back(occupancy(loop, times_[{1, phase}][green], times_[{8, phase}][green]) >= 0.8 &&
                         occupancy(loop, red_s, red_s + 5) >= 0.8);
    }
    return failures;
  }

  /// From the first press, or from the call, until each walk.
  std::vector<double> pedestrian_delays_s(int phase, int first_event) {
    const std::vector<double>& calls = times_[{first_event, phase}];
    std::vector<double> delays_s;
    double last_walk_s = -1;
    for (const double walk_s : times_[{21, phase}])
      delays_s.push_back(walk_s - *std::ranges::upper_bound(calls, std::exchange(last_walk_s, walk_s)));
    return delays_s;
  }

 private:
  using Key = std::pair<int, int>;

  bool within(Key on, Key off, double time_s) {
    const auto so_far = [&](Key key) {
      return std::ranges::upper_bound(times_[key], time_s) - times_[key].begin();
    };
    return so_far(on) > so_far(off);
  }

  double occupancy(int loop, double from_s, double to_s) {
    const long samples = std::lround(10 * (to_s - from_s));
    double on = 0;
    for (long sample = 0; sample < samples; ++sample)
      on += within({82, loop}, {81, loop}, from_s + 0.1 * static_cast<double>(sample) + 0.05) ? 1 : 0;
    return on / static_cast<double>(samples);
  }

  std::map<Key, std::vector<double>> times_;
};

TEST(CabinetEventLog, GivesArrivalsOnGreenSplitFailuresAndPedestrianDelay) {
  // In each 80 s, phase 2 is green from 19 to 37 s, and phase 4 from 59 to 77 s.
  Site site = reference_site();
  site.phases[3].walk_s = site.phases[3].ped_clearance_s = 7;
  const ScratchDirectory folder;
  EventLog log(folder.path() / "events.csv", "junction");
  constexpr double kOnTheHourS = 1'800'000'000;
  RingBarrier unit(site, kOnTheHourS, [&](CabinetEvent event, int parameter, double time_s) {
    ASSERT_TRUE(log.write(event, parameter, time_s));
  });
  for (int tick = 1; tick < 2500; ++tick) {
    const int second = tick / 10;
    const bool arrival = std::set{10, 20, 30, 38, 100, 110, 115, 150}.contains(second);
    const bool queue = (second >= 40 && second < 66) || (second >= 100 && second < 225);
    unit.wires.loops = (arrival ? detector_bit(2) : 0) | (queue ? detector_bit(4) : 0);
    unit.wires.buttons = second == 12 || second == 30 || second == 170 ? detector_bit(4) : 0;
    unit.advance(kOnTheHourS + tick / 10.0);
  }
  Atspm measures(read_text(folder.path() / "events.csv"));
  EXPECT_EQ(measures.arrivals_on_green(2, 2), 5.0 / 8);
  EXPECT_THAT(measures.split_failures(4, 4), ElementsAre(false, true, false));
  for (const int first_event : {90, 45})
    EXPECT_THAT(measures.pedestrian_delays_s(4, first_event),
                ElementsAre(DoubleEq(59 - 12), DoubleEq(219 - 170)));
}

}  // namespace
}  // namespace greenveil::test
