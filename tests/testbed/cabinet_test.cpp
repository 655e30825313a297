#include <fmt/core.h>
#include <gmock/gmock.h>

#include <random>

#include "greenveil/base/text.hpp"
#include "greenveil/field/cabinet/cabinet_role.hpp"
#include "greenveil/field/control/control_role.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/testbed/testbed.hpp"
#include "greenveil/vehicle/signal_message.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

// The test bed's conflict monitor checks the lights at every tick, and throws if they are unsafe or starve a
// stream.

namespace greenveil::test {
namespace {

using testing::Not;
using Words = std::vector<std::string>;

enum Lever : unsigned long {
  kPreempt = 1,
  kFlash,
  kManual,
  kStopTime,
  kPolicePanel,
  kRemoteManual,
  kRefuseWrites,
  kLossInPercent,
  kDelayInMs
};

Site coordinated_site() {
  Site site = reference_site();
  site.offset_s = 23;
  for (PhaseTiming& phase : site.phases) phase.coordinated = phase.number == 2 || phase.number == 6;
  return site;
}

class AtACabinet : public Shell {
 protected:
  void start(const Site& site, const RunSettings& settings, const Words& cabinet_flags = {}) {
    bed.emplace(site, settings, cabinet_flags);
    wiring.emplace(deployment().wiring(), SnmpAccess{.timeout_s = 5});
  }

  /// With a controller that never defers.
  void start_commanding(const Site& site = reference_site(), const Words& cabinet_flags = {}) {
    start(site, {.controller = "max-pressure", .penetration = 0.05}, cabinet_flags);
    bed->start_control();
    ASSERT_TRUE(comes_to(ControlMode::kCommanding, 30));
  }

  template <typename Condition>
  bool within(double seconds, Condition condition) {
    for (const double end_s = bed->now_s() + seconds; bed->now_s() < end_s; bed->tick()) {
      if (condition()) return true;
    }
    return false;
  }

  bool comes_to(ControlMode wanted, int within_s) {
    for (int second = 0; second < within_s && mode() != wanted; ++second) bed->run_for(1);
    return mode() == wanted;
  }

  /// The packaged unit's own ExecStopPost, with this deployment's paths.
  Output run_stop_hook(const std::string& options) {
    std::string unit =
        replace_all(read_text(PROJECT_DIR "/packaging/systemd/greenveil-control@.service"), "\\\n", "");
    unit = unit.substr(unit.find("ExecStopPost=/usr/bin/"));
    const std::filesystem::path keys = deployment().access("control").keys;
    write_privately(keys / "snmp.toml", "community = 'public'\n");
    const std::string hook = unit.substr(unit.find("greenveild"), unit.find('\n') - unit.find("greenveild"));
    return shell(fmt::format(
        "STATE_DIRECTORY={} OPTIONS='--snmp-timeout 5 {}' && {}", keys.string(), options,
        replace_all(hook, "/etc/greenveil/junctions/%i.toml", deployment().path("junction.toml").string())));
  }

  /// How far from its time in the plan the next green of phase 2 ends.
  double seconds_out_of_step() {
    const Site& site = deployment().site();
    EXPECT_TRUE(within(200, [&] { return (bed->cabinet_status().greens & bit_of(2)) != 0; }));
    EXPECT_TRUE(within(200, [&] { return (bed->cabinet_status().yellows & bit_of(2)) != 0; }));
    const double due_s =
        site.offset_s + site.phase(1)->green_s + site.phase(1)->yellow_s + site.phase(2)->green_s;
    return std::abs(std::remainder(bed->now_s() - due_s, cycle_s(junction_of(site), &Phase::own_green_s)));
  }

  long number_at(const Oid& name) { return std::get<long>(wiring->get({name}).front()); }
  long masks() {
    long all = 0;
    for (const unsigned long column : {2, 3, 4, 5, 6}) all |= number_at(ntcip::control(column, 1));
    return all;
  }
  void throw_lever(Lever lever, long value) { wiring->set({{panel_switch(lever), value}}); }
  Deployment& deployment() { return bed->deployment(); }
  double metric(const std::string& series) { return deployment().metric("control", series); }
  double writes() { return metric("writes_total") + metric("writes_refused_total"); }
  ControlMode mode() { return static_cast<ControlMode>(metric("mode")); }
  std::string log() { return read_text(deployment().path("control.log")); }

  std::optional<Testbed> bed;
  std::optional<SnmpClient> wiring;
};

TEST_F(AtACabinet, NoHoldOutlivesTheStopHookOrARestartThoughAnotherManagerKeepsWriting) {
  start_commanding(coordinated_site(), {"--second-manager"});
  std::mt19937 random(1);
  size_t holds_left = 0;
  for (int kill = 0; kill < 8; ++kill) {
    bed->run_for(static_cast<double>(random() % 200) / 10);
    deployment().stop("control", SIGKILL);
    if (kill < 2) bed->run_for(kDefaultBackupTimeS + 2);
    ASSERT_NE(masks(), 0);
    holds_left += number_at(ntcip::control(4, 1)) != 0 ? 1 : 0;
    if (kill % 2 == 0) {
      // No flag says that it had control, as after SIGUSR1.
      EXPECT_THAT(run_stop_hook("").out, HasSubstr(R"("cleared":true)"));
    } else {
      if (kill == 3) std::filesystem::remove(deployment().access("control").keys / "in-control.json");
      deployment().start("control");
      bed->tick();
    }
    EXPECT_EQ(masks(), 0);
    EXPECT_EQ(number_at(pattern_selection()), kStandbyPattern);
    if (kill % 2 == 0) deployment().start("control");
    ASSERT_TRUE(comes_to(ControlMode::kCommanding, 30));
  }
  EXPECT_GE(holds_left, 3);
}

TEST_F(AtACabinet, InShadowModeNeitherARunNorItsStopHookClearsAnotherManagersMasks) {
  start(reference_site(), {.penetration = 0.05}, {"--backup-time", "100"});
  bed->tick();
  wiring->set({{ntcip::control(6, 1), 34}});
  deployment().start("control");
  bed->run_for(20);
  EXPECT_EQ(mode(), ControlMode::kShadow);
  deployment().stop("control", SIGKILL);
  EXPECT_THAT(run_stop_hook("").out, HasSubstr(R"("cleared":false)"));
  EXPECT_EQ(masks(), 34);
  EXPECT_EQ(run_stop_hook("--take-control").status, 0);
  EXPECT_EQ(masks(), 0);
}

TEST_F(AtACabinet, ItYieldsToEveryOverrideWithinASecondAndComesBack) {
  start_commanding();
  for (const auto& [lever, cause] : std::map<Lever, std::string>{{kPreempt, "preemption"},
                                                                 {kFlash, "flash"},
                                                                 {kManual, "manual"},
                                                                 {kStopTime, "stop_time"},
                                                                 {kPolicePanel, "police_panel"},
                                                                 {kRemoteManual, "remote_manual"}}) {
    throw_lever(lever, 1);
    bed->run_for(0.5);
    EXPECT_EQ(masks(), 0) << cause;
    const double before = writes();
    bed->run_for(8);
    EXPECT_EQ(mode(), ControlMode::kYielding) << cause;
    EXPECT_THAT(log(), HasSubstr(R"("mode":"yielding","cause":")" + cause + '"'));
    throw_lever(lever, 0);
    bed->tick();
    const bool outlasts_its_input = number_at(ntcip::object({6, 4, 0})) != 0;
    EXPECT_EQ(outlasts_its_input, lever == kPreempt);
    EXPECT_EQ(mode() == ControlMode::kYielding, outlasts_its_input) << cause;
    EXPECT_EQ(writes() == before, outlasts_its_input) << cause;
    EXPECT_TRUE(comes_to(ControlMode::kCommanding, 60)) << cause;
    bed->run_for(20);
  }
}

TEST_F(AtACabinet, ItLetsGoOfACabinetWhoseBackupTimerCouldNotSaveIt) {
  start_commanding();
  for (const auto& [name, unsafe, safe] : std::vector<std::tuple<Oid, long, long>>{
           {ntcip::object({3, 3, 0}), 0, 10}, {ntcip::object({3, 19, 0}), 300, 0}}) {
    wiring->set({{name, unsafe}});
    bed->run_for(0.3);
    EXPECT_EQ(masks(), 0);
    const double before = writes();
    bed->run_for(15);
    EXPECT_EQ(mode(), ControlMode::kUnsafeBackupTime);
    EXPECT_EQ(writes(), before);
    wiring->set({{name, safe}});
    EXPECT_TRUE(comes_to(ControlMode::kCommanding, 5));
  }
}

TEST_F(AtACabinet, RefusedWritesAreNeverCalledCommanding) {
  start(reference_site(), {.controller = "max-pressure", .penetration = 0.05}, {"--refuse-writes"});
  bed->start_control();
  bed->run_for(30);
  EXPECT_EQ(mode(), ControlMode::kWritesRefused);
  EXPECT_THAT(log(), Not(HasSubstr("commanding")));
  EXPECT_LE(writes(), 31);
  throw_lever(kRefuseWrites, 0);
  EXPECT_TRUE(comes_to(ControlMode::kCommanding, 3));
  throw_lever(kRefuseWrites, 1);
  EXPECT_TRUE(comes_to(ControlMode::kWritesRefused, 2));
}

TEST_F(AtACabinet, ItCommandsAnOldMakeThatSpeaksVersionOneInSmallPackets) {
  Site site = tee_site();
  site.actuated = true;
  start_commanding(site, {"--v1-only", "--largest-packet", "160", "--old-mib", "--econolite-plan", "2"});
  bed->run_for(100);
  EXPECT_EQ(bed->cabinet_status().control, kSystemControl);
  EXPECT_EQ(metric("snmp_failures_total"), 0);
  EXPECT_EQ(deployment().stop("control"), 0);
  EXPECT_EQ(masks(), 0);
}

TEST_F(AtACabinet, ItKeepsControlOverALossyOrSlowLineAndSaysWhenOneIsTooPoor) {
  start_commanding();
  for (const auto& [loss, delay_ms] : std::vector<std::pair<long, long>>{{20, 0}, {0, 200}, {20, 200}}) {
    throw_lever(kLossInPercent, loss);
    throw_lever(kDelayInMs, delay_ms);
    const double before_s = metric(seconds_in_mode_series("commanding"));
    bed->run_for(70);
    EXPECT_NEAR(metric(seconds_in_mode_series("commanding")) - before_s, 70, 1)
        << loss << "% and " << delay_ms << " ms";
  }
  throw_lever(kLossInPercent, 0);
  throw_lever(kDelayInMs, 900);
  EXPECT_TRUE(comes_to(ControlMode::kPoorLine, 30));
  bed->run_for(3);
  EXPECT_EQ(masks(), 0);
  throw_lever(kDelayInMs, 0);
  EXPECT_TRUE(comes_to(ControlMode::kCommanding, 90));
}

TEST_F(AtACabinet, ACoordinatedCabinetRunsFreeWhileCommandedAndIsBackInStepAfterAStopOrACrash) {
  start_commanding(coordinated_site());
  const double own_cycle_s = cycle_s(junction_of(deployment().site()), &Phase::own_green_s);
  for (const int signal : {SIGTERM, SIGKILL}) {
    bed->run_for(100);
    EXPECT_EQ(bed->cabinet_status().pattern, kFreePattern);
    while (seconds_out_of_step() < 10) bed->tick();
    deployment().stop("control", signal);
    bed->run_for(static_cast<double>(signal == SIGKILL ? kDefaultBackupTimeS : 0) + 3 * own_cycle_s);
    EXPECT_EQ(bed->cabinet_status().pattern, 1);
    EXPECT_LT(seconds_out_of_step(), 1);
    deployment().start("control");
  }
}

TEST_F(AtACabinet, ACoordinatedCabinetIsLeftInStepButForAnEmergencyVehicle) {
  Site site = coordinated_site();
  site.emergency_per_hour = 6;
  start(site, {.penetration = 0.05});
  bed->start_control();
  ASSERT_TRUE(comes_to(ControlMode::kPriority, 900));
  EXPECT_EQ(metric(seconds_in_mode_series("commanding")), 0);
  bed->tick();
  EXPECT_EQ(bed->cabinet_status().pattern, kFreePattern);
  ASSERT_TRUE(comes_to(ControlMode::kOwnPlan, 400));
  bed->run_for(1);
  EXPECT_EQ(bed->cabinet_status().pattern, 1);
  EXPECT_EQ(bed->public_fleet().granted(), 1);
}

// Its lead-lag sequence has a left turn that both rings serve, and it is coordinated, with a walk and odd
// clearances.
TEST_F(AtACabinet, AnImportedJunctionIsSafeAndKeepsToItsPublishedEndTimesWhoeverRunsIt) {
  succeed("greenveil import " PROJECT_DIR "/examples/synchro.csv --id 1 --out imported");
  start(read_site(path("imported/junction.toml")), {.penetration = 0.05, .seed = 104}, {"--loss", "0.1"});
  BrokerLink vehicle(deployment().access("vehicle"));
  vehicle.subscribe(topics::of("1", topics::kSignal));
  bed->start_control();
  const Site& site = deployment().site();
  struct Promise {
    bool yellow = false;
    bool green = false;
    double since_s = 0;
    double earliest_s = 0;
    double latest_s = 1e12;
  };
  std::map<std::string, Promise> promises;
  size_t with_a_latest = 0;
  for (int tick = 0; tick < 4000; ++tick) {
    if (tick == 3000) deployment().stop("control", SIGKILL);
    if (tick == 3200) deployment().start("control");
    // A tick's lights are read as the next begins.
    const double shown_s = bed->now_s() - 0.1;
    bed->tick();
    const CabinetStatus& status = bed->cabinet_status();
    ASSERT_FALSE(status.control == kSystemControl && (status.yellows & bit_of(2)) != 0 &&
                 (status.nexts & bit_of(6)) != 0)
        << "the left turn's two clearances run into each other";
    for (const Movement& movement : site.movements) {
      if (movement.phases.size() != 1 || !movement.permitted_phases.empty()) continue;
      Promise& promise = promises[movement.name];
      const PhaseMask bit = bit_of(movement.phases.front());
      const Promise next{(status.yellows & bit) != 0, (status.greens & bit) != 0, shown_s};
      if (next.yellow == promise.yellow && next.green == promise.green) continue;
      ASSERT_GE(shown_s, promise.earliest_s - 1e-3) << movement.name;
      ASSERT_LE(shown_s, promise.latest_s + 1e-3) << movement.name;
      with_a_latest += promise.latest_s < shown_s + 1 ? 1 : 0;
      promise = next;
    }
    vehicle.settle(false);
    for (const Publication& published : vehicle.poll(bed->now_s())) {
      const SignalMessage message = signal_message_from(text_of(published.payload));
      for (const SignalMessage::Head& head : message.movements) {
        Promise& promise = promises[head.name];
        if (message.time_s < promise.since_s + 0.05) continue;
        if (promise.green !=
                (head.state == HeadState::kProtectedGreen || head.state == HeadState::kPermissiveGreen) ||
            promise.yellow != (head.state > HeadState::kProtectedGreen))
          continue;
        promise.earliest_s = std::max(promise.earliest_s, head.earliest_s.value_or(0));
        promise.latest_s = std::min(promise.latest_s, head.latest_s.value_or(1e12));
      }
    }
  }
  EXPECT_GT(with_a_latest, 40);
  EXPECT_GT(metric(seconds_in_mode_series("commanding")), 10);
}

TEST_F(AtACabinet, LoopsAndButtonsReachTheControllerAndTheEventLog) {
  Site site = reference_site();
  for (Movement& movement : site.movements) movement.volumes_vph = {movement.volumes_vph.front() / 3};
  for (PhaseTiming& phase : site.phases) {
    phase.recall = Recall::kNone;
    if (phase.number != 4) continue;
    phase.walk_s = 5;
    phase.ped_clearance_s = 10;
    phase.ped_calls_per_hour = 60;
  }
  const auto trips_with = [&](Detectors detectors) {
    start(site, {.penetration = 0.05, .detectors = detectors});
    bed->start_control();
    bed->run_for(600);
    return bed->finish();
  };
  const TripFigures fixed = trips_with(Detectors::kNone);
  const TripFigures from_loops = trips_with(Detectors::kStopLine);
  EXPECT_THAT(log(), testing::AllOf(HasSubstr("timed from loops"), HasSubstr("a loop is occupied"),
                                    HasSubstr("a push button is lit")));
  EXPECT_LT(from_loops.delay_s, 0.9 * fixed.delay_s);
  const ClassFigures& walkers = from_loops.by_class[static_cast<size_t>(RoadUser::kPedestrian)];
  EXPECT_GE(walkers.count, 5);
  EXPECT_LT(walkers.delay_s, 45);
  const std::string events = read_text(deployment().path("events.csv"));
  for (const char* event : {",82,", ",81,", ",90,4", ",89,4", ",45,4", ",21,4", ",43,", ",44,"})
    EXPECT_THAT(events, HasSubstr(event));
}

}  // namespace
}  // namespace greenveil::test
