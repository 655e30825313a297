#include <gmock/gmock.h>
#include <sys/resource.h>

#include "greenveil/base/text.hpp"
#include "greenveil/field/cabinet/cabinet_role.hpp"
#include "greenveil/field/control/control_role.hpp"
#include "greenveil/testbed/testbed.hpp"
#include "support/field.hpp"
#include "support/sites.hpp"

// The test bed's conflict monitor checks the lights at every tick, and throws if they are unsafe or starve a
// stream.

namespace greenveil::test {
namespace {

using testing::HasSubstr;

const Oid kLineLoss = panel_switch(8);

class Faults : public testing::Test {
 protected:
  explicit Faults(const Site& site = reference_site()) : bed(site, {.penetration = 0.3}) {
    listener.subscribe(topics::of(site.id, topics::kRelease));
    bed.gateway().tap = [this](const Publication& message) {
      in_a_round |= two_server::type_of(message.payload) == two_server::Type::kReport;
    };
  }

  void TearDown() override {
    std::set<uint32_t> stored;
    for (const Json& release : stored_releases(deployment)) stored.insert(release["round"].get<uint32_t>());
    EXPECT_THAT(published, testing::IsSubsetOf(stored)) << "a release was lost, or published twice";
    EXPECT_GT(published.size(), 3);
  }

  void tick() {
    bed.tick();
    listener.settle(false);
    for (const Publication& message : listener.poll(bed.now_s())) {
      const Json outcome = parse_message(text_of(message.payload));
      if (outcome["released"] == true) published.push_back(outcome["round"]);
    }
  }

  template <typename Condition>
  bool within(double seconds, Condition condition) {
    for (const double end_s = bed.now_s() + seconds; bed.now_s() < end_s; tick()) {
      if (condition()) return true;
    }
    return false;
  }

  bool cabinet_is(long control, double within_s) {
    return within(within_s, [&] { return bed.cabinet_status().control == control; });
  }

  void reach_mid_round() {
    bed.start_control();
    ASSERT_TRUE(
        within(120, [&] { return published.size() >= 3 && bed.cabinet_status().control == kSystemControl; }));
    in_a_round = false;
    ASSERT_TRUE(within(60, [&] { return in_a_round; }));
  }

  void expect_own_plan_to_serve_all() {
    PhaseMask served = 0;
    EXPECT_TRUE(within(120, [&] {
      return phases_in(served |= bed.cabinet_status().greens).size() == deployment.site().phases.size();
    }));
    EXPECT_EQ(bed.cabinet_status().control, kBackupMode);
  }

  void expect_last_plan_and_then_the_cabinets() {
    EXPECT_FALSE(cabinet_is(kBackupMode, 30));
    EXPECT_TRUE(cabinet_is(kBackupMode, 60));
    expect_own_plan_to_serve_all();
  }

  void expect_recovery() {
    const size_t before = published.size();
    EXPECT_TRUE(cabinet_is(kSystemControl, 60));
    EXPECT_TRUE(within(120, [&] { return published.size() > before + 3; }));
    EXPECT_GT(stored_releases(deployment).back()["vehicles"], 3);
    EXPECT_EQ(mode(), ControlMode::kCommanding);
  }

  ControlMode mode() { return static_cast<ControlMode>(deployment.metric("control", "mode")); }
  [[nodiscard]] std::string log_of(const std::string& role) const {
    return read_text(deployment.path(role + ".log"));
  }

  long masks() {
    long all = 0;
    for (const unsigned long column : {2, 4, 5, 6})
      all |= std::get<long>(snmp.get({ntcip::control(column, 1)}).front());
    return all;
  }

  Testbed bed;
  Deployment& deployment = bed.deployment();
  BrokerLink listener{deployment.access("control")};
  SnmpClient snmp{deployment.wiring(), {.timeout_s = 5}};
  std::vector<uint32_t> published;
  bool in_a_round = false;
};

class Killing : public Faults, public testing::WithParamInterface<std::string> {};

TEST_P(Killing, LeavesTheLightsSafeAndControlComesBack) {
  reach_mid_round();
  EXPECT_EQ(deployment.stop(GetParam(), SIGKILL), -1);
  if (GetParam() == "control") {
    EXPECT_TRUE(cabinet_is(kBackupMode, kDefaultBackupTimeS + 1));
    expect_own_plan_to_serve_all();
  } else {
    expect_last_plan_and_then_the_cabinets();
  }
  deployment.start(GetParam());
  expect_recovery();
}

INSTANTIATE_TEST_SUITE_P(InMidRound, Killing, testing::Values("broker", "datacentre", "helper", "control"),
                         [](const auto& given) { return given.param; });

TEST_F(Faults, LosingAFifthOfAllMessagesIsSafe) {
  reach_mid_round();
  const double aborted_before = deployment.metric("datacentre", R"(rounds_total{outcome="aborted"})");
  snmp.set({{kLineLoss, 20}});
  bed.gateway().loss = 0.2;
  (void)within(120, [] { return false; });
  EXPECT_GT(deployment.metric("control", "status_age_seconds"), 0.12);
  EXPECT_EQ(deployment.metric("datacentre", R"(rounds_total{outcome="aborted"})"), aborted_before)
      << "lost vehicles abort no round";
  snmp.set({{kLineLoss, 0}});
  bed.gateway().loss = 0;
  expect_recovery();
}

TEST_F(Faults, ASilentCabinetRunsByItselfUntilItAnswersAgain) {
  reach_mid_round();
  snmp.set({{kLineLoss, 100}});
  EXPECT_TRUE(cabinet_is(kBackupMode, kDefaultBackupTimeS + 1));
  expect_own_plan_to_serve_all();
  EXPECT_EQ(mode(), ControlMode::kCabinetSilent);
  snmp.set({{kLineLoss, 0}});
  expect_recovery();
}

TEST_F(Faults, OnAFullDiskNothingIsReleasedThatIsNotStored) {
  const auto limit_files = [&](rlim_t bytes) {
    const rlimit limit{bytes, RLIM_INFINITY};
    for (const char* role : {"datacentre", "control", "cabinet"})
      ASSERT_EQ(prlimit(deployment.process(role).id(), RLIMIT_FSIZE, &limit, nullptr), 0);
  };
  reach_mid_round();
  // The event log runs out of room in the middle of a line.
  limit_files(std::filesystem::file_size(deployment.path("events.csv")) + 10);
  const size_t before = published.size();
  expect_last_plan_and_then_the_cabinets();
  EXPECT_EQ(published.size(), before);
  EXPECT_GT(deployment.metric("datacentre", "store_failures_total"), 0);
  EXPECT_GT(deployment.metric("cabinet", "events_lost_total"), 0);
  limit_files(RLIM_INFINITY);
  expect_recovery();
  const std::vector<std::string> lines = split(read_text(deployment.path("events.csv")), "\n");
  EXPECT_EQ(lines.front(), "TimeStamp,DeviceId,EventId,Parameter");
  EXPECT_THAT(std::vector(lines.begin() + 1, lines.end()),
              testing::Each(testing::MatchesRegex("[-0-9]{10} [:0-9]{8}\\.[0-9],reference,[0-9]+,[0-9]+")));
}

class AtATee : public Faults {
 protected:
  AtATee() : Faults(tee_site()) {}
};

TEST_F(AtATee, ControlShadowsUntilToldAndClearsItsMasksOnExit) {
  BrokerLink vehicle(deployment.access("vehicle"));
  vehicle.subscribe(topics::of("tee", topics::kSignal));
  deployment.start("control", {"--snmp-timeout", "5", "--controller", "max-pressure"});
  std::set<int> states_of_left_turn;
  EXPECT_FALSE(within(100, [&] {
    vehicle.settle(true);
    for (const Publication& message : vehicle.poll(bed.now_s()))
      states_of_left_turn.insert(parse_message(text_of(message.payload))["movements"]["WBL"].get<int>());
    return bed.cabinet_status().control != kTimeBase;
  }));
  EXPECT_THAT(states_of_left_turn, testing::IsSupersetOf({3, 5, 6, 8}));
  EXPECT_THAT(log_of("control"), HasSubstr(R"("event":"would_command","hold":[2,6])"));

  kill(deployment.process("control").id(), SIGUSR1);
  EXPECT_TRUE(cabinet_is(kSystemControl, 5));
  (void)within(200, [] { return false; });
  EXPECT_NE(masks(), 0);
  EXPECT_EQ(deployment.stop("control"), 0);
  EXPECT_EQ(masks(), 0);
  for (const char* role : {"control", "cabinet", "enrol", "datacentre", "helper"}) {
    EXPECT_EQ(deployment.stop(role), 0);
    const std::vector<std::string> lines = split(log_of(role), "\n");
    for (const std::string& line : lines) EXPECT_EQ(Json::parse(line)["role"], role);
    EXPECT_THAT(lines.back(), HasSubstr("stopped"));
  }
}

}  // namespace
}  // namespace greenveil::test
