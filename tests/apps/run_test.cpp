#include "support/grid.hpp"

namespace greenveil::test {
namespace {

class RunCommand : public Grid {
 protected:
  void SetUp() override { make_network(); }
};

TEST_F(RunCommand, AsIsEqualsSumoAlone) {
  succeed(
      "sumo -c grid.sumocfg -X never --seed 7 --tripinfo-output own.xml --tripinfo-output.write-unfinished");
  EXPECT_NEAR(summary("grid.sumocfg --controller as-is --seed 7")["delay_s"], delay_in("own.xml"), 1e-9);
}

TEST_F(RunCommand, ActuatedFollowsItsDetectors) {
  EXPECT_LT(summary("grid.sumocfg --controller actuated --min-green 7")["delay_s"], 45);
  EXPECT_EQ(*durations_s("G").begin(), 7);
  EXPECT_GT(durations_s("G").size(), 1);
}

TEST_F(RunCommand, ASeedDecidesTheResultWithOrWithoutCrypto) {
  const std::string run = "grid.sumocfg --controller privacy-tsp --scenarios 20 ";
  const Json first = summary(run + "--seed 3 --out a/b");
  EXPECT_EQ(Json::parse(read("a/b/summary.json")), first);
  EXPECT_EQ(first["settings"]["p_dire"], 0.05);
  Json skipped = summary(run + "--seed 3 --skip-crypto");
  skipped["settings"]["skip_crypto"] = false;
  EXPECT_EQ(skipped, first);
  EXPECT_NE(summary(run + "--seed 4")["delay_s"], first["delay_s"]);
}

TEST_F(RunCommand, SecureKeepsItsBudgetsAndSkippingCryptoMatchesUnderLoss) {
  const std::string run =
      "grid.sumocfg --controller privacy-tsp --scenarios 20 --mechanism secure --epsilon 2 --trip-epsilon 5 "
      "--loss 0.15";
  const Json real = summary(run);
  EXPECT_EQ(real["privacy"]["epsilon_per_visit_max"], 2);
  EXPECT_EQ(real["privacy"]["epsilon_per_trip_max"], 4);
  EXPECT_GT(real["privacy"]["rounds_aborted"], 0);
  Json skipped = summary(run + " --skip-crypto");
  skipped["settings"]["skip_crypto"] = false;
  EXPECT_EQ(skipped, real);
}

TEST_F(RunCommand, BlockedAndNeverInsertedVehiclesCount) {
  configure(R"(<end value="500"/><scale value="12"/><time-to-teleport value="20"/>)");
  const Json result = summary("grid.sumocfg --controller as-is --out out");
  EXPECT_FALSE(xml("out/tripinfo.xml").select_nodes("//tripinfo[@depart < 0]").empty());
  EXPECT_NEAR(result["delay_s"], delay_in("out/tripinfo.xml"), 1e-9);
  EXPECT_GT(result["unfinished"], 1000);
  EXPECT_GT(result["teleports"], 0);
  EXPECT_GT(result["residual_vehicles"], 1);
}

TEST_F(RunCommand, TheUsersOptionsAndOutputsSurvive) {
  write(
      "old.sumo.cfg",
      R"(<configuration><input><net value="net.xml"/><r v="routes.xml"/><additional value="more.xml, empty.xml"/>
      </input><tripinfo value="mine.xml.gz"/><end value="100"/><verbose value="true"/><output-prefix value="x-"/></configuration>)");
  write("empty.xml", "<additional/>");
  write("extra.xml", R"(<additional><edgeData id="e" file="edges.xml"/></additional>)");
  const Json result =
      summary("old.sumo.cfg --out out -- -a extra.xml --no-step-log --end 200 --human-readable-time");
  EXPECT_GT(result["delay_s"], 0);
  EXPECT_EQ(read("x-mine.xml.gz"), read("out/tripinfo.xml"));
  EXPECT_TRUE(xml("x-edges.xml").select_node("//edge"));
  EXPECT_TRUE(xml("x-states.xml").select_node("//tlsState[@time = '00:03:19']"));
}

TEST_F(RunCommand, BadSettingsAreNamed) {
  expect_refusal("greenveil run high --controller magic",
                 "known ones are as-is, actuated, lp, privacy-lp, privacy-tsp");
  expect_refusal("greenveil run high --penetration nan", "penetration is nan");
  expect_refusal("greenveil run high --penetration 1.5", "must be from 0 to 1");
  expect_refusal("greenveil run high --seed -1", "seed is '-1'");
  expect_refusal("greenveil run high --p-dire 0.125", "below 1 / 8");
  expect_refusal("greenveil run high --min-green 20 --max-green 10", "cannot all hold");
  expect_refusal("greenveil run high --controller lp --max-cycle 30", "need a cycle of 52 s");
  expect_refusal("greenveil run high --colour", "--colour");
  expect_refusal("greenveil run high --out net.xml/out", "cannot write results");
  expect_refusal("greenveil run grid.sumocfg -- --colour", "colour");
  expect_refusal("greenveil", "a command is required");
}

TEST_F(RunCommand, MissingAndCutOffFilesAreNamed) {
  expect_refusal("greenveil run nowhere.sumocfg", "nowhere.sumocfg: no such file");
  expect_refusal("greenveil plan nowhere.json", "nowhere.json: No such file");
  expect_refusal("greenveil run routes.xml", "names no net-file");
  expect_refusal("head -c 90 grid.sumocfg >cut.sumocfg; greenveil run cut.sumocfg", "cut.sumocfg: line 2");
  expect_refusal("truncate -s 200 routes.xml; greenveil run grid.sumocfg", "routes.xml");
  expect_refusal("truncate -s 9000 net.xml; greenveil run grid.sumocfg", "net.xml");
  expect_refusal("rm net.xml; greenveil run grid.sumocfg --out out", "net.xml");
  EXPECT_TRUE(std::filesystem::is_empty(path("out")));
}

/// Starts a long run, and waits until SUMO is writing.
const std::string kLongRun = R"(greenveil run high --out out -- --step-length 0.05 & parent=$!
    until [ -f out/.greenveil-*/sumo/trips/tripinfo.xml ]; do kill -0 $parent || exit 9; sleep 0.05; done
    child=$(cat /proc/$parent/task/$parent/children); )";

TEST_F(RunCommand, SumoAbortingIsReported) {
  expect_refusal(kLongRun + "kill -ABRT $child; wait $parent", "SUMO died (signal 6", 1);
  EXPECT_TRUE(std::filesystem::is_empty(path("out")));
}

TEST_F(RunCommand, CtrlCLeavesNoChildAndNoFile) {
  expect_refusal(
      kLongRun +
          "kill -INT $parent; wait $parent; status=$?; kill -0 $child 2>/dev/null && exit 8; exit $status",
      "interrupted", 1);
  EXPECT_TRUE(std::filesystem::is_empty(path("out")));
}

TEST_F(RunCommand, TheGuiShowsTheSameRun) {
  configure(R"(<end value="120"/><delay value="0"/>)");
  const Json shown =
      Json::parse(succeed("HOME=$PWD xvfb-run -a greenveil run grid.sumocfg --controller lp --gui --json"));
  EXPECT_EQ(shown["delay_s"], summary("grid.sumocfg --controller lp")["delay_s"]);
  expect_refusal("env -u DISPLAY greenveil run high --gui", "needs a display");
}

TEST_F(Shell, TheReferenceJunctionHasTwoRingsAndTheIntendedCrowd) {
  const Json result = summary("high --controller privacy-lp --skip-crypto -- --end 3000");
  EXPECT_EQ(result["signals"][0]["phases"], 8);
  EXPECT_NEAR(result["vehicles"], 3400 * 1700.0 / 3600, 130);
  EXPECT_NEAR(result["privacy"]["vehicles_per_round"], 55, 15);
  EXPECT_GT(result["privacy"]["type_shares"][0], 0.985);
  EXPECT_LT(result["delay_s"], 40);
}

TEST_F(Shell, EveryCommandHasAnExample) {
  for (const char* command : {"", "run", "sweep", "reproduce", "plan", "sum", "audit"}) {
    EXPECT_THAT(succeed(fmt::format("greenveil {} --help", command)), HasSubstr("Example:\n  greenveil"));
  }
  EXPECT_THAT(succeed("greenveil --version"), testing::StartsWith("greenveil 0."));
}

TEST_F(Shell, PlanPrintsTheTiming) {
  const Json timing = Json::parse(succeed("greenveil plan '" PROJECT_DIR "/examples/two-stage.json'"));
  EXPECT_NEAR(timing["streams"]["side"]["green_start"], 28, 1e-6);
}

}  // namespace
}  // namespace greenveil::test
