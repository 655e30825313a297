#include "support/grid.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

const std::string kSignals = "--tls.set A0,A1,B0,B1 ";

/// Each kind of network that is known to break signal controllers.
class Networks : public Grid, public testing::WithParamInterface<std::string> {
 protected:
  Json summary_of_own_plan() { return summary("grid.sumocfg --controller as-is -- --output-prefix own-"); }

  Json control(int signals = 4, const std::string& flags = "") {
    Json result = summary("grid.sumocfg --skip-crypto --controller " + GetParam() + " " + flags);
    EXPECT_EQ(result["signals_controlled"], signals) << result["signals_left_alone"];
    EXPECT_EQ(result["collisions"], 0);
    EXPECT_LE(result["unfinished"],
              summary_of_own_plan()["unfinished"].get<int>() + result["vehicles"].get<int>() / 5);
    return result;
  }

  void expect_only_the_programs_states(const std::string& signal = "A0") {
    std::set<std::string> states;
    for (const Interval& interval : shown(signal)) states.insert(interval.state);
    std::set<std::string> programmed;
    const pugi::xml_document network = xml("net.xml");
    for (const pugi::xml_node phase :
         network.document_element().find_child_by_attribute("tlLogic", "id", signal.c_str())) {
      programmed.insert(phase.attribute("state").value());
    }
    EXPECT_EQ(states, programmed);
  }

  static std::string program(const std::string& signal, const std::vector<Interval>& lines) {
    std::string text = fmt::format(R"(<tlLogic id="{}" type="static" programID="mine">)", signal);
    for (const Interval& line : lines)
      text += fmt::format(R"(<phase state="{}" duration="{}"/>)", line.state, line.duration_s);
    return text + "</tlLogic>";
  }
};

INSTANTIATE_TEST_SUITE_P(Controllers, Networks,
                         testing::Values("privacy-lp", "predictive", "max-pressure", "loops"));

TEST_P(Networks, AllRedSurvives) {
  // A lone signal with loops, which `predictive` times from the start.
  make_network("--tls.set A0 --tls.allred.time 2");
  control(1, "--detectors stop-line");
  EXPECT_THAT(durations_s("y"), ElementsAre(3));
  EXPECT_THAT(durations_s("Ggy", false), ElementsAre(2));
  EXPECT_GT(durations_s("G").size(), 1);
  EXPECT_GE(*durations_s("G").begin(), 5);
}

TEST_P(Networks, AMissingYellowIsInsertedAndReported) {
  make_network();
  succeed("sed -i '/<phase.*state=\"[ry]*\"/d' net.xml");
  EXPECT_THAT(control()["notes"].at(0).get<std::string>(), HasSubstr("yellow is inserted"));
  EXPECT_THAT(durations_s("y"), ElementsAre(3));
}

TEST_P(Networks, OneStageAndSwitchedOffAreLeftAlone) {
  make_network();
  configure(
      R"(<end value="600"/>)",
      program("A0", {{"GGGggrrrrrGGGggrrrrr", 50}, {"yyyyyrrrrryyyyyrrrrr", 3}, {std::string(20, 'r'), 4}}) +
          program("A1", {{std::string(20, 'O'), 99}}) +
          R"(<tlLogic id="B0" type="static" programID="off"/>)");
  const Json left_alone = control(1)["signals_left_alone"];
  ASSERT_EQ(left_alone.size(), 3);
  std::map<std::string, std::string> reasons;
  for (const Json& signal : left_alone) reasons[signal["id"]] = signal["reason"];
  EXPECT_THAT(reasons["A0"], HasSubstr("only one green stage"));
  EXPECT_THAT(reasons["A1"], HasSubstr("switched off"));
  EXPECT_THAT(reasons["B0"], HasSubstr("switched off"));
  EXPECT_THAT(durations_s("g"), ElementsAre(50));
}

TEST_P(Networks, RailIsLeftAlone) {
  make_network();
  write("rail.nod.xml",
        R"(<nodes><node id="r0" x="100" y="-50"/><node id="block" x="100" y="50" type="rail_signal"/>
      <node id="level" x="100" y="100" type="rail_crossing"/><node id="r1" x="100" y="150"/>
      <node id="w" x="50" y="100"/><node id="e" x="150" y="100"/></nodes>)");
  write(
      "rail.edg.xml",
      R"(<edges><edge id="t0" from="r0" to="block" allow="rail"/><edge id="t1" from="block" to="level" allow="rail"/>
      <edge id="t2" from="level" to="r1" allow="rail"/><edge id="c0" from="w" to="level" allow="passenger"/>
      <edge id="c1" from="level" to="e" allow="passenger"/></edges>)");
  succeed(
      "netconvert -X never --xml-validation.net never -s net.xml -n rail.nod.xml -e rail.edg.xml -o both.xml "
      "&& mv both.xml net.xml");
  const Json left_alone = control()["signals_left_alone"];
  ASSERT_EQ(left_alone.size(), 2);
  for (const Json& signal : left_alone) EXPECT_THAT(signal["reason"].get<std::string>(), HasSubstr("rail"));
}

TEST_P(Networks, GroupedAndUnusedIndices) {
  make_network(kSignals + "--tls.group-signals");
  succeed(R"(sed -i '/<phase/s|"/>|rG"/>|' net.xml)");
  control();
  expect_only_the_programs_states();
}

TEST_P(Networks, JoinedJunctionsAreOneSignal) {
  make_network(kSignals + "--tls.join --tls.join-dist 30", 25);
  configure(R"(<end value="900"/>)");
  const Json result = control(1, "--penetration 1");
  EXPECT_EQ(result["signals"][0]["rings"], 1);
  EXPECT_LT(result["privacy"]["vehicles_per_round"], result["vehicles"].get<double>() / 2);
}

TEST_P(Networks, TheZoneReachesPastAShortEntryLane) {
  if (GetParam() == "loops") GTEST_SKIP() << "it has no zone";
  make_network();
  const double whole = control()["privacy"]["vehicles_per_round"];
  make_network(kSignals + "--turn-lanes 1 --turn-lanes.length 16");
  EXPECT_GT(control()["privacy"]["vehicles_per_round"], 0.7 * whole);
}

TEST_P(Networks, CrossingsAreServedWithTheirClearance) {
  make_network(kSignals + "--sidewalks.guess --crossings.guess");
  control();
  expect_only_the_programs_states();
  for (const Interval& interval : shown()) {
    if (!interval.state.ends_with("rrrr")) continue;
    EXPECT_EQ(interval.duration_s, interval.state.find('y') == std::string::npos ? 5 : 3);
  }
}

TEST_P(Networks, AspectsAreKeptDistinct) {
  make_network("--default-junction-type traffic_light_right_on_red");
  succeed(
      R"(sed -i 's|state="yyyyysrrrryyyyysrrrr"/>|&<phase duration="1" state="srrrruuuuusrrrruuuuu"/>|' net.xml)");
  control();
  expect_only_the_programs_states();
  EXPECT_THAT(durations_s("u"), ElementsAre(1));
}

TEST_P(Networks, NemaIsReadAsTwoRingsWithItsClearances) {
  for (const char* lanes : {"", " --turn-lanes 1"}) {
    make_network(kSignals + "--tls.default-type NEMA" + lanes);
    succeed(R"(sed -i 's/yellow="3" red="2"/yellow="4" red="3"/' net.xml)");
    EXPECT_EQ(control()["signals"][0]["rings"], 2);
    // Rings that change at different times overlap their reds only in part.
    EXPECT_EQ(*durations_s("Ggy", false).rbegin(), 3);
    EXPECT_EQ(*durations_s("y").rbegin(), 4);
  }
}

TEST_P(Networks, TurnLanesAllowTwoRings) {
  make_network(kSignals + "--turn-lanes 1 --turn-lanes.length 80");
  EXPECT_EQ(control()["signals"][0]["phases"], 8);
}

TEST_P(Networks, LeftHandAndGzipped) {
  make_network(kSignals + "--lefthand --tls.default-type NEMA", 200, "n.net.xml.gz");
  control();
  EXPECT_THAT(durations_s("Ggy", false), ElementsAre(2));
}

TEST_P(Networks, TimersCountSecondsAtAnyStepAndBegin) {
  make_network(kSignals + "--tls.allred.time 2");
  for (const char* step : {"0.1", "0.5"}) {
    configure(fmt::format(R"(<begin value="25200"/><end value="25800"/><step-length value="{}"/>)", step), "",
              25200);
    control();
    EXPECT_THAT(durations_s("y"), ElementsAre(3));
    EXPECT_GE(*durations_s("G").begin(), 5);
  }
}

TEST_P(Networks, TheRunningPlanIsReadAndNoEndIsNeeded) {
  make_network();
  configure("", program("A0", {{"GGGggrrrrrGGGggrrrrr", 30},
                               {"yyyyyrrrrryyyyyrrrrr", 6},
                               {"rrrrrGGGggrrrrrGGGgg", 30},
                               {"rrrrryyyyyrrrrryyyyy", 6}}));
  EXPECT_EQ(control()["unfinished"], 0);
  EXPECT_THAT(durations_s("y"), ElementsAre(6));
}

TEST_P(Networks, StreamsWithNoConnectedVehicleAreServed) {
  make_network();
  for (const char* penetration : {"0", "0.03"}) {
    control(4, fmt::format("--penetration {}", penetration));
    EXPECT_LE(*durations_s("G").rbegin(), 60);
    EXPECT_GT(shown().size(), 16);
  }
}

}  // namespace
}  // namespace greenveil::test
