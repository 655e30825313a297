#include <set>

#include "support/sumo_case.hpp"

namespace greenveil::test {
namespace {

class RampMeter : public SumoCase {
 protected:
  void SetUp() override { use_case("ramp-meter"); }

  void expect_left_alone(const std::string& flags, const std::string& reason) {
    const Json result = run_case(flags);
    EXPECT_EQ(result["signals_controlled"], 0);
    EXPECT_THAT(result["signals_left_alone"].dump(), HasSubstr(reason));
    EXPECT_EQ(result["delay_s"], summary("run.sumocfg --controller as-is")["delay_s"]);
  }
};

TEST_F(RampMeter, IsLeftAlone) {
  expect_left_alone("", "ramp meter");
  EXPECT_EQ(finished_in_flow("ramp"), 93);
  expect_left_alone("--controller actuated", "ramp meter");
}

TEST_F(RampMeter, WhateverItsTimingOrLanes) {
  edit("signal.add.xml", R"(duration="2")", R"(duration="12")");
  expect_left_alone("", "ramp meter");
  edit("signal.add.xml", R"("rG")", R"("Gr")");
  edit("signal.add.xml", R"("ry")", R"("yr")");
  expect_left_alone("", "ramp meter");
}

TEST_F(RampMeter, IsNotRetimed) {
  succeed("greenveil survey run.sumocfg --skip-crypto --days 1 --penetration 1 --out s");
  const Output retimed = shell("greenveil retime run.sumocfg --survey s/survey.json --out r");
  EXPECT_EQ(retimed.status, 0);
  EXPECT_FALSE(xml("r/plans.add.xml").select_node("//tlLogic"));
  EXPECT_THAT(read("r/report.html"), HasSubstr("ramp meter"));
}

TEST_F(RampMeter, AnySignalCanBeNamed) {
  use_case("thinned-trips");
  expect_left_alone("--leave-alone C", "--leave-alone");
  expect_refusal("greenveil run run.sumocfg --leave-alone C,Z9", "'Z9'");
}

TEST_F(RampMeter, AJunctionWithShortGreensIsNotOne) {
  use_case("thinned-trips");
  write("signal.add.xml", R"(<additional><tlLogic id="C" type="static" programID="own">
      <phase duration="5" state="rrrGGgrrrGGg"/><phase duration="3" state="rrryyyrrryyy"/>
      <phase duration="5" state="GGgrrrGGgrrr"/><phase duration="3" state="yyyrrryyyrrr"/></tlLogic></additional>)");
  EXPECT_EQ(run_case()["signals_controlled"], 1);
}

class TimeOfDay : public SumoCase {
 protected:
  static constexpr size_t kLeftTurn = 10;

  void SetUp() override {
    use_case("time-of-day-programs");
    edit("signal.add.xml", "</additional>",
         R"(<timedEvent type="SaveTLSStates" dest="states.xml"/></additional>)");
  }

  /// By second.
  [[nodiscard]] std::vector<std::string> states() const {
    std::vector<std::string> shown;
    const pugi::xml_document recorded = xml("states.xml");
    for (const pugi::xml_node one : recorded.first_child().children())
      shown.emplace_back(one.attribute("state").value());
    return shown;
  }

  [[nodiscard]] std::set<size_t> periods_with_left_green(size_t period_s) const {
    std::set<size_t> periods;
    const std::vector<std::string> shown = states();
    for (size_t second = 0; second < shown.size(); ++second) {
      if (shown[second][kLeftTurn] == 'G') periods.insert(second / period_s);
    }
    return periods;
  }

  /// Both programs have 3 s of yellow and 2 s of red. SUMO enters a program at any point, so only the green
  /// that it enters on may be short.
  void expect_no_interval_cut(size_t period_s) const {
    const std::vector<std::string> shown = states();
    for (size_t link = 0; link < shown.front().size(); ++link) {
      for (size_t now = 6; now + 5 < shown.size(); ++now) {
        const auto green = [&](size_t second) { return std::tolower(shown[second][link]) == 'g'; };
        if (!green(now - 1) || green(now)) continue;
        EXPECT_TRUE(green(now - 5) || now % period_s < 5) << "green of link " << link << " at " << now;
        for (size_t after = 0; after < 5; ++after) {
          EXPECT_EQ(shown[now + after][link], after < 3 ? 'y' : 'r') << link << " at " << now;
          EXPECT_EQ(shown[now + after].find_first_of("Gg"), std::string::npos) << now;
        }
      }
    }
  }
};

TEST_F(TimeOfDay, TheLaterProgramsTurnIsServed) {
  for (const char* controller : {"predictive", "privacy-lp", "loops", "actuated"}) {
    SCOPED_TRACE(controller);
    const Json result = run_case(fmt::format("--controller {}", controller));
    EXPECT_EQ(result["signals_controlled"], 1);
    EXPECT_EQ(finished_in_flow("left"), 20);
    EXPECT_FALSE(periods_with_left_green(300).contains(0));
    expect_no_interval_cut(300);
  }
}

TEST_F(TimeOfDay, ATimetableThatRepeatsIsFollowedAtEverySwitch) {
  edit("signal.add.xml", R"(refTime="0")", R"(refTime="0" period="0:06:20")");
  edit("signal.add.xml", R"(<wautSwitch time="300" to="day"/>)",
       R"(<wautSwitch time="0" to="peak"/><wautSwitch time="190" to="day"/>)");
  run_case("--controller loops");
  const std::set<size_t> served = periods_with_left_green(190);
  EXPECT_THAT(served, testing::IsSupersetOf({3, 5}));
  EXPECT_THAT(served, testing::Each(testing::AnyOf(1, 3, 5)));
  expect_no_interval_cut(190);
}

TEST_F(TimeOfDay, ASignalThatStartsSwitchedOffIsTakenOnLater) {
  edit("signal.add.xml", R"(startProg="peak")", R"(startProg="off")");
  const Json result = run_case("--controller loops");
  EXPECT_EQ(result["signals_controlled"], 1);
  EXPECT_THAT(result["notes"].dump(), HasSubstr("left alone under program 'off'"));
  EXPECT_TRUE(xml("states.xml").select_node("//tlsState[@time = 500 and @programID = 'online']"));
}

TEST_F(TimeOfDay, ASwitchThatWaitsForASetPointIsFollowed) {
  edit("signal.add.xml", R"(junctionID="C")", R"(junctionID="C" procedure="GSP" synchron="true")");
  for (const char* controller : {"predictive", "loops"}) {
    run_case(fmt::format("--controller {}", controller));
    EXPECT_EQ(finished_in_flow("left"), 20) << controller;
    expect_no_interval_cut(300);
  }
}

TEST_F(TimeOfDay, AWalkKeepsItsClearanceAtEverySwitch) {
  use_case("pedestrian-delay");
  const auto program = [](const char* name) {
    return fmt::format(R"(<tlLogic id="C" type="static" programID="{}">
        <phase duration="20" state="rrrgGgrrrgGgGrGr"/><phase duration="9" state="rrrgGgrrrgGgrrrr"/>
        <phase duration="3" state="rrryyyrrryyyrrrr"/><phase duration="2" state="rrrrrrrrrrrrrrrr"/>
        <phase duration="10" state="gGgrrrgGgrrrrGrG"/><phase duration="9" state="gGgrrrgGgrrrrrrr"/>
        <phase duration="3" state="yyyrrryyyrrrrrrr"/><phase duration="2" state="rrrrrrrrrrrrrrrr"/></tlLogic>)",
                       name);
  };
  write("signal.add.xml",
        "<additional>" + program("a") + program("b") + R"(<WAUT id="w" refTime="0" startProg="a" period="214">
      <wautSwitch time="0" to="a"/><wautSwitch time="107" to="b"/></WAUT><wautJunction wautID="w" junctionID="C"/>
      <timedEvent type="SaveTLSStates" dest="states.xml"/></additional>)");
  run_case("--controller loops");
  const std::vector<std::string> shown = states();
  constexpr size_t kCrossing = 13;
  constexpr size_t kAcrossIt = 4;
  size_t walks = 0;
  for (size_t now = 1; now + 14 < shown.size(); ++now) {
    if (shown[now - 1][kCrossing] != 'G' || shown[now][kCrossing] == 'G') continue;
    ++walks;
    for (size_t after = 0; after < 14; ++after) EXPECT_NE(shown[now + after][kAcrossIt], 'G') << now;
  }
  EXPECT_GT(walks, 10);
}

}  // namespace
}  // namespace greenveil::test
