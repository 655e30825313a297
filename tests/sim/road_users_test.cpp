#include "greenveil/formats/table.hpp"
#include "support/released.hpp"
#include "support/sumo_case.hpp"

namespace greenveil::test {
namespace {

const std::string kAsIsFlag = "--controller as-is ";

using RoadUsers = SumoCase;

TEST_F(RoadUsers, PedestriansHaveTheTimeLossOfTheirWalks) {
  use_case("pedestrian-delay");
  const Json result = run_case(kAsIsFlag);
  EXPECT_EQ(result["by_class"].size(), 2);
  EXPECT_EQ(result["by_class"]["pedestrian"]["count"], 123);
  EXPECT_NEAR(result["by_class"]["pedestrian"]["delay_s"], 20.1, 0.05);
  EXPECT_NEAR(result["by_class"]["pedestrian"]["delay_s"], of_trips("sum(//walk/@timeLoss) div 123"), 1e-9);
  EXPECT_EQ(result["by_class"]["car"]["count"], result["vehicles"]);
  EXPECT_EQ(result["by_class"]["car"]["delay_s"], result["delay_s"]);
  EXPECT_NEAR(result["delay_s"], 19.7, 0.05);
  EXPECT_THAT(read("out/report.html"), HasSubstr("each for 123"));
}

TEST_F(RoadUsers, AnUnfinishedWalkIsChargedForTheTimeNotSpentWalking) {
  use_case("never-finishes");
  const Json walker = run_case(kAsIsFlag + "-- --end 600")["by_class"]["pedestrian"];
  ASSERT_EQ(of_trips("sum(//walk/@timeLoss)"), 0);
  // Of its 580 s, it walks 30 m to the kerb and a few more round the corner.
  EXPECT_NEAR(walker["delay_s"], 580 - 33 / of_trips("number(//walk/@maxSpeed)"), 6);
  EXPECT_NEAR(walker["longest_wait_s"], walker["delay_s"], 10);
}

TEST_F(RoadUsers, TheLongestWaitIsOneStand) {
  use_case("pedestrian-delay");
  // Each is let over one crossing at 100 s, and over the next at 200 s.
  write("signal.add.xml", R"(<additional><tlLogic id="C" type="static" programID="own">
      <phase duration="100" state="rrrrrrrrrrrrrrrr"/><phase duration="5" state="rrrrrrrrrrrrGGGG"/></tlLogic></additional>)");
  write("demand.rou.xml", R"(<routes><person id="p" depart="0" departPos="-5">
      <walk from="N_in" to="S_out" arrivalPos="5"/><walk to="N_in" arrivalPos="-5"/></person></routes>)");
  const Json walker = run_case(kAsIsFlag)["by_class"]["pedestrian"];
  EXPECT_EQ(walker["count"], 1);
  EXPECT_GT(walker["delay_s"], 150);
  EXPECT_NEAR(walker["longest_wait_s"], 95, 5);
}

TEST_F(RoadUsers, EachPersonIsWeighedByOccupancy) {
  use_case("tram-yields");
  const Json result = run_case(kAsIsFlag + "--occupancy tram=100,car=2");
  const Json& tram = result["by_class"]["tram"];
  EXPECT_EQ(tram["count"], 8);
  EXPECT_NEAR(tram["delay_s"], 29.0, 0.05);
  EXPECT_EQ(tram["longest_wait_s"], 51);
  const double cars = result["by_class"]["car"]["count"];
  EXPECT_NEAR(
      result["person_delay_s"],
      (800 * tram["delay_s"].get<double>() + 2 * cars * result["by_class"]["car"]["delay_s"].get<double>()) /
          (800 + 2 * cars),
      1e-9);
  expect_refusal("greenveil run run.sumocfg --occupancy lorry=2", "lorry");
  expect_refusal("greenveil run run.sumocfg --occupancy bus=-1", "occupancy of bus is -1");
  expect_refusal("greenveil run run.sumocfg --occupancy bus=1,5", "entries like bus=40");
}

TEST_F(RoadUsers, ARiderIsOneOfTheVehiclesOccupants) {
  use_case("pedestrian-delay");
  write("demand.rou.xml", R"(<routes><vType id="bus" vClass="bus"/>
      <person id="rider" depart="0" departPos="10"><walk from="W_in" to="W_in" arrivalPos="30"/><ride to="E_out" lines="b"/></person>
      <trip id="b" type="bus" depart="0" from="W_in" to="E_out"><stop lane="W_in_1" endPos="35" duration="30"/></trip></routes>)");
  const Json result = run_case(kAsIsFlag + "--occupancy bus=10");
  EXPECT_EQ(result["people"], 10);
  EXPECT_NEAR(result["person_delay_s"],
              of_trips("(9 * //tripinfo/@timeLoss + sum(//personinfo/*/@timeLoss)) div 10"), 1e-9);
  EXPECT_LT(result["by_class"]["bus"]["longest_wait_s"], 30) << "a stop is not a wait";
  EXPECT_EQ(run_case(kAsIsFlag + "--occupancy bus=0")["people"], 1);
}

TEST_F(RoadUsers, ASweepShowsThemAndKeepsOccupanciesApart) {
  use_case("bus-priority");
  const std::string sweep = "greenveil sweep run.sumocfg --controller as-is,actuated --no-priority --out s ";
  EXPECT_THAT(succeed(sweep), testing::ContainsRegex("bus +as-is +9 +0\\.0"));
  EXPECT_THAT(read("s/report.html"), HasSubstr("each person"));
  EXPECT_THAT(shell(sweep + "--occupancy bus=50,car=1").err, HasSubstr("2 runs, 2 to simulate"));
  const std::vector<Row> rows = Table::read(path("s/results.csv")).rows();
  const auto cell = [&](const std::string& column) {
    return rows.at(1)[std::ranges::find(rows[0].cells, column) - rows[0].cells.begin()];
  };
  EXPECT_EQ(cell("bus_count"), "9");
  EXPECT_EQ(cell("tram_count"), "");
  EXPECT_EQ(cell("priority"), "off");
  EXPECT_THAT(cell("occupancy"), HasSubstr("car=1 bicycle=1 bus=50"));
  const std::string released_heading = split(read_text(released("sweep/results.csv")), "\n").front();
  EXPECT_THAT(read("s/results.csv"), testing::StartsWith(released_heading + ","));
}

}  // namespace
}  // namespace greenveil::test
