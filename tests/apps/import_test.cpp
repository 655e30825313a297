#include "greenveil/base/text.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/sim/site/corridor.hpp"
#include "support/shell.hpp"

namespace greenveil::test {
namespace {

const std::string kExamples = PROJECT_DIR "/examples/";
const std::string kSamples = PROJECT_DIR "/../shared/imports/";

class Import : public Shell {
 protected:
  /// Runs the scenario in `folder`, and compares the vehicles that made each movement with its volume.
  void expect_to_run_with_its_volumes(const std::string& folder, const std::string& controller) {
    const Json result = summary(
        fmt::format("{}/scenario.sumocfg --controller {} --skip-crypto -- --vehroute-output routes.xml",
                    folder, controller));
    const std::vector<Site> sites = read_sites(path(folder + "/junction.toml"));
    EXPECT_EQ(result["signals_controlled"], controller == "as-is" ? 0 : sites.size());
    EXPECT_EQ(result["unfinished"], 0) << folder << " under " << controller;
    EXPECT_EQ(result["collisions"], 0) << folder << " under " << controller;
    const Corridor corridor(sites);
    const std::string routes = read("routes.xml");
    for (size_t site = 0; site < sites.size(); ++site) {
      for (const Movement& movement : sites[site].movements) {
        const std::string turn = corridor.approach({site, movement.from}).back().edge + " " +
                                 corridor.exit({site, movement.to}).edge;
        double driven = 0;
        for (size_t at = 0; (at = routes.find(turn, at)) != std::string::npos; ++at) ++driven;
        double expected = 0;
        for (const double volume_vph : movement.volumes_vph)
          expected += volume_vph * sites[site].period_s / 3600;
        EXPECT_NEAR(driven, expected, 4 * std::sqrt(expected) + 1) << sites[site].id << " " << movement.name;
      }
    }
  }
};

TEST_F(Import, EveryFormatGivesAScenarioThatRunsWithItsVolumes) {
  const std::string counts = kExamples + "counts.csv";
  for (const std::string& arguments :
       std::vector<std::string>{"synchro.csv --id 1 --id 2", "gmns", "counts.csv --id 1",
                                "synchro.csv --id 1,2 --counts " + counts}) {
    succeed(fmt::format("greenveil import {}{} --out made", kExamples, arguments));
    for (const char* controller : {"as-is", "predictive"}) expect_to_run_with_its_volumes("made", controller);
  }
}

TEST_F(Import, AsIsKeepsTheFilesCycleAndOffsets) {
  succeed("greenveil import " + kExamples + "synchro.csv --id 1,2 --out made");
  // The eastbound through green ends at 33.5 s of the cycle at the actuated junction, and 101.5 s at the
  // pretimed one.
  for (const auto& [site, link, end_s] : {std::tuple("1", 4, 33.5), std::tuple("2", 0, 101.5)}) {
    write(
        "states.add.xml",
        fmt::format(
            R"(<additional><timedEvent type="SaveTLSSwitchStates" source="{}" dest="states.xml"/></additional>)",
            site));
    succeed("sumo -c made/scenario.sumocfg -a states.add.xml --end 2000");
    const pugi::xml_document states = xml("states.xml");
    int yellows = 0;
    char before = 'r';
    for (const pugi::xml_node state : states.document_element().children()) {
      const char aspect = state.attribute("state").value()[link];
      if (std::exchange(before, aspect) != 'G' || aspect != 'y') continue;
      EXPECT_NEAR(std::remainder(state.attribute("time").as_double() - end_s, 100), 0, 1) << site;
      ++yellows;
    }
    EXPECT_NEAR(yellows, 20, 1);
  }
}

TEST_F(Import, RunAndSweepTakeTheJunctionFileAndSeeItsEdits) {
  succeed("greenveil import " + kExamples + "synchro.csv --id 2 --out made");
  const double delay_s = summary("made/scenario.sumocfg --skip-crypto")["delay_s"];
  EXPECT_EQ(summary("made/junction.toml --skip-crypto")["delay_s"], delay_s);
  const std::string sweep =
      "greenveil sweep made/junction.toml --controller as-is,actuated,lp,max-pressure --out study";
  succeed(sweep);
  EXPECT_THAT(shell(sweep).err, HasSubstr("0 to simulate"));
  write("made/junction.toml",
        replace_all(read("made/junction.toml"), "volume_vph = 760", "volume_vph = 100"));
  EXPECT_THAT(shell(sweep).err, HasSubstr("4 to simulate"));

  const std::string edited = read("made/junction.toml");
  EXPECT_THAT(shell("greenveil import " + kExamples + "synchro.csv --id 2 --out made").err,
              HasSubstr("kept as"));
  EXPECT_EQ(read("made/junction.toml.bak"), edited);
}

TEST_F(Import, ShowsAndDrawsWhatItUnderstoodOfEachJunction) {
  const std::string shown = succeed("greenveil import " + kExamples + "synchro.csv --id 1,2 --out made");
  EXPECT_THAT(shown, testing::ContainsRegex("southeast +135 +Quarry Ln +1 +1 +NWL 110, NWR 70"));
  EXPECT_STREQ(xml("made/junction-2.svg").document_element().child_value("title"),
               "Junction 2: High St & Quarry Ln");
}

TEST_F(Import, ListsJunctionsAndRefusesWhatItCannotRead) {
  EXPECT_THAT(succeed("greenveil import --list " + kExamples + "synchro.csv"),
              HasSubstr("High St & Quarry Ln   1760 veh/h, cycle 100 s"));
  expect_refusal("greenveil import " + kExamples + "vehicles.csv --out made", "not a Synchro UTDF file");
  expect_refusal("truncate -s 10G huge.csv && greenveil import huge.csv --out made", "larger than the limit");
  expect_refusal("greenveil import " + kExamples + "synchro.csv --id 1", "--out is required");
  EXPECT_FALSE(std::filesystem::exists(path("made")));
}

TEST_F(Import, TakesOtherEncodingsAndSaysWhenItGuesses) {
  write("utf8.csv", replace_all(read_text(kExamples + "synchro.csv"), "Mill Rd", "Мельничная"));
  succeed("iconv -f UTF-8 -t UTF-16 utf8.csv > wide.csv && iconv -f UTF-8 -t CP1251 utf8.csv > legacy.csv");
  for (const char* arguments : {"wide.csv", "legacy.csv --encoding cp1251"})
    EXPECT_THAT(succeed(fmt::format("greenveil import {} --list", arguments)),
                HasSubstr("Мельничная & High St"));
  EXPECT_THAT(shell("greenveil import legacy.csv --list").err, HasSubstr("read as Windows-1252"));
  expect_refusal("greenveil import legacy.csv --list --encoding klingon", "iconv --list");
}

TEST_F(Import, TakesMillionsOfCountsButNotMillionsThatItsRowsLack) {
  std::string city = "INTID,Time,NBL,NBT,NBR,SBL,SBT,SBR,EBL,EBT,EBR,WBL,WBT,WBR";
  for (int row = 0; row < 170'000; ++row)
    city += fmt::format("\n{},{}:00,1,2,3,4,5,6,7,8,9,1,2,3", row / 24, row % 24);
  write("city.csv", city);
  EXPECT_THAT(succeed("greenveil import city.csv --id 7000 --out made"),
              HasSubstr("51 veh/h in the peak hour, which is period 1 of 24"));
  std::string hollow = "Time,NBT,EBT";
  for (int axles = 1; axles <= 2000; ++axles) hollow += fmt::format(",NBL {} axle", axles);
  for (int row = 0; row <= 1000; ++row) hollow += "\n7:00,1,1";
  write("hollow.csv", hollow);
  expect_refusal("greenveil import hollow.csv --list",
                 "line 1002: more counts missing from the ends of rows");
}

class Samples : public Import, public testing::WithParamInterface<std::string> {};

TEST_P(Samples, EveryTimedJunctionRunsUnderItsPlanAndUnderPredictive) {
  if (!std::filesystem::exists(kSamples)) GTEST_SKIP() << "the third-party files are not beside the checkout";
  const std::vector<std::string> lines =
      split(succeed("greenveil import --list " + kSamples + GetParam()), "\n");
  ASSERT_GT(lines.size(), 2);
  for (size_t line = 1; line < lines.size(); ++line) {
    const std::string id = split(lines[line], " ").front();
    succeed(fmt::format("greenveil import {}{} --id {} --out {}", kSamples, GetParam(), id, id));
    for (const char* controller : {"as-is", "predictive"}) expect_to_run_with_its_volumes(id, controller);
  }
}

INSTANTIATE_TEST_SUITE_P(Real, Samples,
                         testing::Values("utdf8_grand_ave.csv", "gmns_arlington", "counts_15min.csv"),
                         [](const auto& given) { return split(given.param, "_").front(); });

}  // namespace
}  // namespace greenveil::test
