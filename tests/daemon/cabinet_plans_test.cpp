#include "greenveil/base/text.hpp"
#include "greenveil/field/programming/pattern_table.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "support/field.hpp"
#include "support/shell.hpp"

namespace greenveil::test {
namespace {

using testing::AllOf;
using testing::ContainsRegex;

const Oid kTransactionState = {1, 3, 6, 1, 4, 1, 1206, 4, 2, 6, 2, 1, 0};

/// The emulator runs a T junction on a cycle of 120 s. The new plan's is 90 s.
class CabinetPlans : public Shell {
 protected:
  void start(const std::vector<std::string>& flags = {}) {
    site.phases[1].coordinated = site.phases[2].coordinated = true;
    site.offset_s = 17;
    site.cabinet.address = address.text();
    write("old.toml", junction_file_text(site));
    Site retimed = site;
    for (const auto& [place, green_s] : std::map<size_t, double>{{0, 12}, {1, 47.6}, {2, 64.6}, {3, 15.4}})
      retimed.phases[place].green_s = green_s;
    write("new.toml", junction_file_text(retimed));
    std::vector<std::string> command = {find_program("greenveild"), "cabinet",  "--junction",
                                        path("old.toml"),           "--wiring", wiring_address.text()};
    command.insert(command.end(), flags.begin(), flags.end());
    emulator.emplace(command, path("cabinet.log"));
    ASSERT_TRUE(eventually([&] {
      try {
        return read_pattern_status(wiring).running == 1;
      } catch (const SnmpFailure&) {
        return false;
      }
    })) << read("cabinet.log");
  }

  std::vector<StoredPattern> patterns() { return {read_pattern(wiring, 1, 8), read_pattern(wiring, 2, 8)}; }
  long transaction() { return number_in(wiring.get({kTransactionState}).at(0), kTransactionState); }

  const std::string plan = "greenveild plan --junction new.toml ";
  Site site = read_site(PROJECT_DIR "/examples/stale.toml");
  Address address = free_address();
  Address wiring_address = free_address();
  SnmpClient wiring{wiring_address, {.timeout_s = 1}};
  std::optional<Process> emulator;
};

TEST_F(CabinetPlans, AreShownInstalledAndUndoneOnAnOldCabinetWithSmallPackets) {
  start({"--v1-only", "--old-mib", "--largest-packet", "150", "--backup-time", "100"});
  const std::vector<StoredPattern> before = patterns();
  EXPECT_THAT(succeed(plan), AllOf(ContainsRegex("cycle_s +120 +90 +-30"), HasSubstr("Nothing was written")));
  EXPECT_EQ(patterns(), before);
  EXPECT_EQ(succeed("ls new*"), "new.toml\n");
  EXPECT_THAT(succeed(plan + "--install"), HasSubstr("LAPSES 100 s"));
  EXPECT_EQ(patterns()[1].splits.at(6).seconds, 70);
  EXPECT_TRUE(eventually([&] { return read_pattern_status(wiring).running == 2; }));
  succeed(plan + "--undo");
  EXPECT_EQ(patterns(), before);
  EXPECT_EQ(read_pattern_status(wiring).selected, 0);
  expect_refusal(plan + "--undo", "nothing to undo");
  expect_refusal(plan + "--keep-selected", "needs --install");
}

TEST_F(CabinetPlans, GoThroughWholeOnALineThatLosesAFifthEachWay) {
  start({"--loss", "0.2"});
  const std::vector<StoredPattern> before = patterns();
  succeed(plan + "--snmp-timeout 0.08 --install --lasting");
  EXPECT_EQ(patterns()[0].cycle_s, 90);
  succeed(plan + "--snmp-timeout 0.08 --undo");
  EXPECT_EQ(patterns(), before);
}

TEST_F(CabinetPlans, AKilledRunsTransactionIsClosedAndAnotherManagersIsNot) {
  start({"--answer-delay", "0.02"});
  const std::vector<StoredPattern> before = patterns();
  {
    Process run({find_program("greenveild"), "plan", "--junction", path("new.toml"), "--install"},
                path("run.log"));
    ASSERT_TRUE(eventually([&] { return transaction() != 1 || !run.running(); }));
    run.stop(SIGKILL);
  }
  succeed(plan + "--undo");
  EXPECT_EQ(transaction(), 1);
  EXPECT_EQ(patterns(), before);
  wiring.set({{kTransactionState, 2}});
  EXPECT_THAT(shell(plan + "--install").err, HasSubstr("another manager has a transaction open"));
  EXPECT_EQ(transaction(), 2);
}

TEST_F(CabinetPlans, ARefusalIsToldFromSilence) {
  start({"--refuse-writes"});
  EXPECT_THROW(SnmpClient(address, {.timeout_s = 2}).set({{pattern_selector(), 0}}), SnmpRefusal);
  const Output refused = shell(plan + "--install");
  EXPECT_EQ(refused.status, 1);
  EXPECT_THAT(refused.err, HasSubstr("refuses to open a transaction"));
  expect_refusal(plan + "--community wrong --snmp-timeout 0.01", "no answer", 1);
}

TEST_F(CabinetPlans, ASelectionIsKeptPastTheBackupTimeUntilTheCommandStops) {
  start({"--backup-time", "3"});
  Process run(
      {find_program("greenveild"), "plan", "--junction", path("new.toml"), "--install", "--keep-selected"},
      path("run.log"));
  ASSERT_TRUE(eventually([&] { return read_pattern_status(wiring).selected == 2; }));
  std::this_thread::sleep_for(std::chrono::seconds(4));
  EXPECT_EQ(read_pattern_status(wiring).selected, 2);
  EXPECT_EQ(run.stop(), 0);
  EXPECT_EQ(read_pattern_status(wiring).selected, 0);
}

TEST_F(CabinetPlans, AFileReadFromTheCabinetPassesTheCheckOnceItHasRoads) {
  start();
  const std::string command = "greenveild read-cabinet --out read.toml --cabinet " + address.text();
  EXPECT_THAT(succeed(command), AllOf(HasSubstr("pattern 1: cycle 120"), HasSubstr("Still to add")));
  expect_refusal("greenveild control --junction read.toml --check", "legs");
  const std::string old = read("old.toml");
  const size_t roads = old.find("[[leg]]");
  write("read.toml", read("read.toml") + old.substr(roads, old.find("[[phase]]") - roads));
  succeed("greenveild control --junction read.toml --check --snmp-timeout 2");
  expect_refusal(command, "already exists");
  const Site found = read_site(path("read.toml"));
  EXPECT_EQ(found.offset_s, 17);
  for (const PhaseTiming& phase : site.phases) EXPECT_EQ(found.phase(phase.number)->green_s, phase.green_s);
  EXPECT_THAT(succeed("greenveild plan --junction read.toml"),
              HasSubstr("Pattern 1 already holds this plan"));
  succeed(command + " --force");
}

}  // namespace
}  // namespace greenveil::test
