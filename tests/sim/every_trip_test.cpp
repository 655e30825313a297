#include "support/sumo_case.hpp"

namespace greenveil::test {
namespace {

const std::string kAsIs = "--controller as-is ";

class DiscardedTrips : public SumoCase {
 protected:
  void SetUp() override { use_case("discarded-trips"); }

  /// From the flows' timetable, with each trip that the trip file lacks waiting until the end.
  [[nodiscard]] double delay_of_all_s() const {
    const pugi::xml_document trips = xml("out/tripinfo.xml");
    double total_s = of_trips("sum(//@timeLoss) + sum(//@departDelay)");
    for (const auto& [flow, period_s] : {std::pair{"WE", 5}, {"EW", 6}, {"NS", 6}, {"SN", 9}}) {
      for (int trip = 0; trip * period_s < 900; ++trip) {
        if (!trips.first_child().find_child_by_attribute("id", fmt::format("{}.{}", flow, trip).c_str()))
          total_s += 1100 - trip * period_s;
      }
    }
    return total_s / 580;
  }
};

TEST_F(DiscardedTrips, WaitUntilTheRunEnds) {
  const Json own = run_case(kAsIs);
  EXPECT_EQ(own["vehicles"], 580);
  EXPECT_EQ(own["discarded"], 147);
  EXPECT_NEAR(own["delay_s"], delay_of_all_s(), 1e-6);
  const Json controlled = run_case("--controller privacy-lp");
  EXPECT_EQ(controlled["vehicles"], 580);
  EXPECT_LT(controlled["delay_s"], own["delay_s"]);
  EXPECT_EQ(run_case(kAsIs, "keep-all.sumocfg")["discarded"], 0);
}

TEST_F(DiscardedTrips, AreSeenUnderAnyLimitAndStep) {
  for (const char* options : {"--max-depart-delay 0", "--max-depart-delay 0:00:03 --step-length 0.5"}) {
    EXPECT_EQ(run_case(kAsIs + "-- " + options)["vehicles"], 580) << options;
    EXPECT_NEAR(Json::parse(read("out/summary.json"))["delay_s"], delay_of_all_s(), 1e-6) << options;
  }
}

TEST_F(DiscardedTrips, AreNotThoseThatScalingDrops) {
  const std::string flags = kAsIs + "-- --scale 0.8";
  EXPECT_EQ(run_case(flags)["vehicles"], run_case(flags, "keep-all.sumocfg")["vehicles"]);
}

TEST_F(DiscardedTrips, ThoseRemovedFromTheRoadAreUnfinished) {
  const Json result =
      run_case(kAsIs + "-- --time-to-teleport 10 --time-to-teleport.remove", "keep-all.sumocfg");
  EXPECT_EQ(result["unfinished"], of_trips("count(//tripinfo[@arrival < 0 or @vaporized = 'teleport'])"));
  EXPECT_THAT(result["notes"].dump(), HasSubstr("SUMO removed"));
}

class ThinnedTrips : public SumoCase {
 protected:
  void SetUp() override { use_case("thinned-trips"); }

  void expect_all_to_count(const std::string& sumo_options = "") {
    const Json result = run_case(kAsIs + "-- " + sumo_options);
    EXPECT_EQ(result["vehicles"], 200) << sumo_options;
    EXPECT_NEAR(result["delay_s"], 14.5, 0.05);
    EXPECT_THAT(result["notes"].dump(), HasSubstr("only some trips"));
  }
};

TEST_F(ThinnedTrips, ByOptions) {
  expect_all_to_count();
  expect_all_to_count("--device.tripinfo.probability 0 --device.tripinfo.deterministic");
  edit("run.sumocfg", R"(probability value="0.1")", R"(explicit value="WE.3")");
  expect_all_to_count();
}

TEST_F(ThinnedTrips, ByParameters) {
  edit("run.sumocfg", R"(<device.tripinfo.probability value="0.1"/>)", "");
  edit("demand.rou.xml", "<routes>",
       R"(<routes><vType id="DEFAULT_VEHTYPE"><param key="has.tripinfo.device" value="false"/></vType>)");
  expect_all_to_count();
  edit("demand.rou.xml", R"("has.tripinfo.device" value="false")",
       R"("device.tripinfo.probability" value="0.2")");
  expect_all_to_count();
}

class NeverFinishes : public SumoCase {
 protected:
  void SetUp() override { use_case("never-finishes"); }
};

TEST_F(NeverFinishes, EndsOnceThoseLeftWillNeverMove) {
  for (const char* configuration : {"run.sumocfg", "vehicle.sumocfg"}) {
    const Json result = run_case("", configuration);
    EXPECT_EQ(result["unfinished"], 1) << configuration;
    EXPECT_EQ(of_trips("count(//tripinfo[@arrival >= 0])"), 45);
    EXPECT_LT(of_trips("sum(//*[@arrival < 0]/@duration)"), 5000);
    EXPECT_THAT(result["notes"].dump(), HasSubstr("no end time"));
  }
}

TEST_F(NeverFinishes, ADayAtWorkAndALateDepartureAreWaitedFor) {
  edit("vehicle.rou.xml", "1000000000", "30000");
  EXPECT_EQ(run_case(kAsIs, "vehicle.sumocfg")["unfinished"], 0);
  edit("person.rou.xml", "</routes>", R"(<trip id="late" depart="20000" from="W_in" to="E_out"/></routes>)");
  EXPECT_EQ(run_case(kAsIs)["unfinished"], 1);
  EXPECT_EQ(of_trips("count(//tripinfo[@arrival >= 0])"), 46);
}

TEST_F(NeverFinishes, ThoseTeleportedPastAVehicleThatBlocksThemHaveArrived) {
  write("vehicle.rou.xml", R"(<routes><route id="r" edges="W_in E_out"/>
      <vehicle id="broken" route="r" depart="0"><stop lane="E_out_1" until="1000000000"/></vehicle>
      <flow id="behind" route="r" begin="10" number="2" period="5"/></routes>)");
  const Json result = run_case(kAsIs, "vehicle.sumocfg");
  EXPECT_EQ(result["teleports"], 2);
  EXPECT_EQ(result["unfinished"], 1);
}

TEST_F(NeverFinishes, APersonWhoStopsForEverOrWaitsForALiftIsUnfinished) {
  write("person.rou.xml",
        R"(<routes><person id="a" depart="0"><stop lane="W_in_0" until="1000000000"/></person>
      <person id="b" depart="0"><ride from="W_in" to="E_out" lines="none"/></person></routes>)");
  EXPECT_EQ(run_case(kAsIs)["unfinished"], 2);
}

}  // namespace
}  // namespace greenveil::test
