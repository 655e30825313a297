#include <gmock/gmock.h>

#include "support/sumo_case.hpp"

namespace greenveil::test {
namespace {

using testing::HasSubstr;

class Everyone : public SumoCase {
 protected:
  static double delay_of(const Json& summary, const char* users) {
    return summary["by_class"][users]["delay_s"];
  }

  /// Has SUMO note each state that the signal shows.
  void record_states() {
    edit("signal.add.xml", "</additional>",
         R"(<timedEvent type="SaveTLSSwitchStates" source="C" dest="states.xml"/></additional>)");
  }

  [[nodiscard]] double times_shown(const std::string& state) const {
    return pugi::xpath_query(fmt::format("count(//tlsState[@state='{}'])", state).c_str())
        .evaluate_number(xml("states.xml"));
  }
};

TEST_F(Everyone, PedestriansLoseAtMostATenthMoreThanUnderTheOwnPlan) {
  use_case("pedestrian-delay");
  const Json own = run_case("--controller as-is");
  for (const char* flags : {"", "--controller loops", "--detectors stop-line"}) {
    const Json ours = run_case(flags);
    EXPECT_EQ(ours["signals_controlled"], 1);
    EXPECT_EQ(ours["by_class"]["pedestrian"]["count"], 123);
    EXPECT_LE(delay_of(ours, "pedestrian"), 1.1 * delay_of(own, "pedestrian")) << flags;
    EXPECT_LE(delay_of(ours, "car"), 1.25 * delay_of(own, "car")) << flags;
  }
}

TEST_F(Everyone, AWalkOnCallIsShownOnceForEachOfTwoPedestrians) {
  use_case("push-button");
  record_states();
  for (const char* flags : {"", "--controller loops", "--controller max-pressure", "--detectors stop-line"}) {
    const Json ours = run_case(flags);
    EXPECT_EQ(ours["signals_controlled"], 1);
    EXPECT_EQ(times_shown("rrrrrrrrrrrrG"), 2) << flags;
  }
}

TEST_F(Everyone, BusesKeepThePriorityThatTheOwnProgramGivesThem) {
  use_case("bus-priority");
  const Json own = run_case("--controller as-is");
  for (const char* flags : {"", "--penetration 0.05", "--controller loops"}) {
    const Json ours = run_case(flags);
    EXPECT_LE(delay_of(ours, "bus"), delay_of(own, "bus") + 3) << flags;
    EXPECT_LE(delay_of(ours, "car"), 1.25 * delay_of(own, "car")) << flags;
  }
  EXPECT_GT(delay_of(run_case("--no-priority"), "bus"), delay_of(own, "bus") + 5);
}

TEST_F(Everyone, TramsWithAStageOfTheirOwnLoseHalfAsMuch) {
  use_case("tram-yields");
  for (const char* seed : {"--seed 1", "--seed 2", "--seed 3"}) {
    const double own_s = delay_of(run_case(fmt::format("--controller as-is {}", seed)), "tram");
    EXPECT_LE(delay_of(run_case(seed), "tram"), own_s / 2) << seed;
  }
}

TEST_F(Everyone, EmergencyVehiclesFindGreenWithNobodyConnected) {
  use_case("own-seed");
  edit("demand.rou.xml", "</routes>",
       R"(<vType id="engine" vClass="emergency" maxSpeed="9"/>
          <flow id="fire" type="engine" from="N_in" to="E_out" begin="20" end="580" period="71" departSpeed="max"/></routes>)");
  const Json ours = run_case("--penetration 0")["priority"]["emergency"];
  EXPECT_EQ(ours["passages"], 8);
  EXPECT_EQ(ours["on_green"], 8);
  EXPECT_LE(run_case("--penetration 0 --no-priority")["priority"]["emergency"]["on_green"], 5);
}

TEST_F(Everyone, ABusThatStopsBeforeTheLineGetsItsGreenForWhenItLeaves) {
  use_case("own-seed");
  edit("demand.rou.xml", "</routes>",
       R"(<vType id="bus" vClass="bus"/>
          <flow id="line" type="bus" from="N_in" to="S_out" begin="20" end="580" period="131" departSpeed="max">
          <stop lane="N_in_0" endPos="150" duration="35"/></flow></routes>)");
  const Json ours = run_case("--penetration 0")["priority"]["bus"];
  EXPECT_EQ(ours["passages"], 5);
  const std::string kept_standing = "count(//tripinfo[@vType='bus' and @waitingTime > 1])";
  EXPECT_EQ(of_trips(kept_standing), 0);
  run_case("--controller as-is");
  EXPECT_EQ(of_trips(kept_standing), 3);
}

TEST_F(Everyone, AVeryLongGreenIsCappedToTheLongestWait) {
  use_case("very-long-green");
  for (const auto& [flags, longest_s] : {std::pair{"--penetration 0.1", 185}, {"--max-wait 120", 125}}) {
    const Json ours = run_case(flags);
    EXPECT_EQ(of_trips(fmt::format("count(//tripinfo[@waitingTime > {}])", longest_s)), 0) << flags;
    EXPECT_THAT(ours["notes"].dump(), HasSubstr("capped"));
  }
}

}  // namespace
}  // namespace greenveil::test
