#include "support/sumo_case.hpp"

namespace greenveil::test {
namespace {

using testing::Not;

const std::string kOwnPlan = "--controller as-is ";
const std::string kNewerClasses = " container cable_car subway aircraft wheelchair scooter drone";

class NewerClassesCase : public SumoCase {
 protected:
  void SetUp() override { use_case("newer-vehicle-classes"); }
};

TEST_F(NewerClassesCase, RunsAsIfTheyWereNotNamed) {
  const std::string network = read("net.net.xml");
  const Json result = run_case();
  EXPECT_EQ(result["signals_controlled"], 1);
  EXPECT_THAT(result["notes"].dump(),
              HasSubstr("aircraft, cable_car, container, drone, scooter, subway, wheelchair"));
  EXPECT_EQ(read("net.net.xml"), network);
  edit("net.net.xml", kNewerClasses, "");
  EXPECT_EQ(run_case()["delay_s"], result["delay_s"]);
}

TEST_F(NewerClassesCase, ALaneForThemAloneAdmitsNobodyElse) {
  edit("net.net.xml", R"(id="S_out_0" index="0" disallow=)",
       R"(id="S_out_0" index="0" allow="hovercraft" unused=)");
  expect_refusal("greenveil run run.sumocfg " + kOwnPlan, "'NS.0' has no valid route");
}

TEST_F(NewerClassesCase, TypesInIncludedAndGzippedFilesGetAStandIn) {
  succeed("gzip net.net.xml && mkdir more");
  edit("run.sumocfg", "net.net.xml", "net.net.xml.gz");
  write("more/types.xml", R"(<additional><vType id="s" vClass="scooter" guiShape="scooter"/>
      <inductionLoop id="d" lane="W_in_0" pos="5" file="loop.xml"/></additional>)");
  edit("signal.add.xml", "</additional>", R"(<include href="more/types.xml"/></additional>)");
  edit("demand.rou.xml", R"(id="NS")", R"(id="NS" type="s")");
  const Json result = run_case(kOwnPlan);
  EXPECT_EQ(result["by_class"]["bicycle"]["count"], of_trips("count(//tripinfo[@vType = 's'])"));
  EXPECT_THAT(result["notes"].dump(), HasSubstr("class scooter ran as bicycle"));
  EXPECT_TRUE(xml("more/loop.xml").select_node("//interval"));
}

TEST_F(NewerClassesCase, SurveyAndRetimeLoadThemToo) {
  succeed("greenveil survey run.sumocfg --skip-crypto --days 1 --out s");
  succeed("rm demand.rou.xml && greenveil retime run.sumocfg --survey s/survey.json --out r");
  EXPECT_EQ(Json::parse(read("s/survey.json"))["movements"][0]["signal"], "C");
  EXPECT_TRUE(xml("r/plans.add.xml").child("additional"));
}

using FileNames = SumoCase;

TEST_F(FileNames, EscapesAreDecoded) {
  use_case("file-names");
  EXPECT_NEAR(run_case(kOwnPlan)["delay_s"], plain_sumo_delay_s("-c run.sumocfg --seed 1"), 1e-9);
  EXPECT_EQ(run_case()["signals"][0]["rings"], 2);
}

TEST_F(FileNames, VariablesAndTheHomeFolderAreFilledIn) {
  use_case("file-names");
  succeed("mkdir home && mv 'main street.net.xml' 'home/a;é.xml'");
  edit("variable.sumocfg", "main street.net.xml", "~/a;%C3%A9.xml");
  const std::string run = "HOME=$PWD/home FLEET=vans greenveil ";
  succeed(run + "run variable.sumocfg --skip-crypto --out out -- -a '${FLEET}.add.xml'");
  EXPECT_EQ(read("trips-vans.xml"), read("out/tripinfo.xml"));
  succeed(run + "survey variable.sumocfg --skip-crypto --days 1 --out s");
}

TEST_F(FileNames, ASweepStartsAfreshWhenAVariableChanges) {
  use_case("own-seed");
  edit("run.sumocfg", "700", "${END}");
  const auto swept = [&](const std::string& end) {
    return shell("END=" + end + " greenveil sweep run.sumocfg --out s " + kOwnPlan).err;
  };
  EXPECT_THAT(swept("50"), HasSubstr("1 to simulate"));
  EXPECT_THAT(swept("50"), HasSubstr("0 to simulate"));
  EXPECT_THAT(swept("60"), HasSubstr("1 to simulate"));
}

using OwnSeed = SumoCase;

TEST_F(OwnSeed, IsUsedUnlessOneIsGiven) {
  use_case("own-seed");
  const Json own = run_case(kOwnPlan);
  EXPECT_EQ(own["settings"]["seed"], 42);
  EXPECT_EQ(own["vehicles"], 225);
  EXPECT_NEAR(own["delay_s"], plain_sumo_delay_s("-c run.sumocfg"), 1e-9);
  EXPECT_EQ(run_case(kOwnPlan + "--seed 1")["vehicles"], 193);
  succeed("greenveil sweep run.sumocfg --out s " + kOwnPlan);
  EXPECT_THAT(read("s/results.csv"), HasSubstr(",193,"));
  edit("run.sumocfg", "42", "-7");
  EXPECT_NEAR(run_case(kOwnPlan)["delay_s"], plain_sumo_delay_s("-c run.sumocfg"), 1e-9);
}

TEST_F(OwnSeed, ARandomOneIsDrawnAndCanBeRepeated) {
  use_case("own-seed");
  edit("run.sumocfg", R"(<seed value="42"/>)", R"(<random value="true"/>)");
  const Json first = run_case(kOwnPlan);
  EXPECT_NE(run_case(kOwnPlan)["settings"]["seed"], first["settings"]["seed"]);
  EXPECT_EQ(run_case(kOwnPlan + "--seed " + first["settings"]["seed"].dump()), first);
}

using Mesoscopic = SumoCase;

TEST_F(Mesoscopic, NoControllerPretendsToRun) {
  use_case("mesoscopic");
  expect_refusal("greenveil run run.sumocfg --skip-crypto", "mesosim");
  expect_refusal("greenveil survey run.sumocfg --skip-crypto --days 1 --out s", "mesosim");
  const Json own = run_case(kOwnPlan);
  EXPECT_NEAR(own["delay_s"], 72.1, 0.05);
  EXPECT_THAT(own["notes"].dump(), HasSubstr("mesosim"));
  EXPECT_THAT(run_case("-- --mesosim false")["notes"].dump(), Not(HasSubstr("mesosim")));
}

}  // namespace
}  // namespace greenveil::test
