#include "support/errors.hpp"
#include "support/synchro.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;
using testing::Not;

const Greens kCrossroadsGreens = {{1, 11}, {2, 34}, {4, 30}, {5, 16}, {6, 29}, {8, 30}};

void expect_the_crossroads(const Site& site, double offset_s = 10, const Greens& greens = kCrossroadsGreens) {
  EXPECT_EQ(greens_by_phase(site), greens);
  EXPECT_EQ(cycle_length_s(site.phases), 90);
  EXPECT_EQ(site.offset_s, offset_s);
  std::vector<std::string> movements;
  movements.reserve(site.movements.size());
  for (const Movement& one : site.movements)
    movements.push_back(fmt::format("{} {} {:g}", one.name, site.legs[one.to].name, one.volumes_vph.at(0)));
  EXPECT_THAT(movements,
              testing::UnorderedElementsAre("NBL west 45", "NBT north 160", "NBR east 55", "SBL east 60",
                                            "SBT south 140", "SBR west 35", "EBL north 110", "EBT east 620",
                                            "EBR south 70", "WBL south 85", "WBT west 540", "WBR north 50"));
  std::vector<std::string> legs;
  legs.reserve(site.legs.size());
  for (const Leg& leg : site.legs)
    legs.push_back(fmt::format("{:g} {:g} {:g}", leg.bearing_deg, leg.length_m, leg.speed_kmh));
  EXPECT_THAT(legs, testing::UnorderedElementsAre("0 243.8 40.2", "180 274.3 40.2", "90 402.3 56.3",
                                                  "270 335.3 56.3"));
}

TEST(UtdfCases, AFewPedestrianCallsAreNoRecall) {
  const Site site = import_text(synchro_case("ped-calls.csv")).site;
  expect_the_crossroads(site);
  EXPECT_EQ(site.phase(4)->walk_s, 7);
  EXPECT_EQ(site.phase(4)->ped_clearance_s, 18);
  EXPECT_FALSE(site.phase(4)->ped_recall);
  EXPECT_TRUE(site.phase(2)->ped_recall);
}

TEST(UtdfCases, AShortSplitTakesItsTimeFromTheCoordinatedPhase) {
  const Imported imported = import_text(synchro_case("short-split.csv"));
  expect_the_crossroads(imported.site, 10, {{1, 8}, {2, 37}, {4, 30}, {5, 16}, {6, 29}, {8, 30}});
  EXPECT_THAT(remarks_of(imported), HasSubstr("Warning: phase 2 gives up 4 s and has 37 s"));
}

TEST(UtdfCases, AShortSplitMovesTheBarrierOrElseSaysThatTheCycleGrows) {
  const auto with_minimums = [](const std::string& row) {
    return import_text(changed(synchro_case("ped-calls.csv"), "MinGreen,1,5,10,,5,5,10,,5", row));
  };
  expect_the_crossroads(with_minimums("MinGreen,1,5,10,,36,5,10,,5").site, 10,
                        {{1, 11}, {2, 28}, {4, 36}, {5, 16}, {6, 23}, {8, 36}});
  const Imported too_long = with_minimums("MinGreen,1,5,10,,60,5,10,,5");
  EXPECT_EQ(too_long.site.phase(4)->green_s, 60);
  EXPECT_THAT(remarks_of(too_long), HasSubstr("the cycle goes from 90 to 120 s"));
}

TEST(UtdfCases, AnOffsetIsToTheMomentThatTheFileNames) {
  const auto referenced_to = [](int value) {
    return import_text(changed(synchro_case("referenced-to.csv"), "Referenced To,1,1",
                               fmt::format("Referenced To,1,{}", value)));
  };
  for (const auto& [value, offset_s] : std::map<int, double>{{0, 10}, {1, 71}, {2, 65}, {3, 15}})
    expect_the_crossroads(referenced_to(value).site, offset_s);
  EXPECT_THAT(error_of([&] { return referenced_to(7); }), HasSubstr("Referenced To is '7'"));
  EXPECT_THAT(remarks_of(import_text(changed(synchro_case("ped-calls.csv"), "Offset,1,30", "Offset,1,31"))),
              HasSubstr("Offset of 31 s does not agree with its Start rows"));
}

TEST(UtdfCases, LaysOutACorridorWithNoNodesFromItsLinks) {
  const std::vector<Imported> corridor = import_synchro(kSynchroCases + "no-nodes.csv", {{"1", "2"}});
  expect_the_crossroads(corridor.at(0).site);
  EXPECT_EQ(corridor.at(1).site.centre, (Point{402.3, 0}));
  EXPECT_EQ(corridor.at(1).site.offset_s, 36);
  EXPECT_EQ(cycle_length_s(corridor.at(1).site.phases), 90);

  // The road bends at node 5, 1,000 ft east of junction 1, and then runs 500 ft north-east.
  std::string bent = changed(synchro_case("no-nodes.csv"), "RECORDNAME,INTID,NB,SB,EB,WB\n",
                             "RECORDNAME,INTID,NB,SB,EB,WB,SW\nUp ID,5,,,1,,2\nDistance,5,,,1000,,500\n");
  for (const auto& [from, to] :
       {std::pair("Up ID,1,12,11,14,2", "Up ID,1,12,11,14,5"),
        std::pair("Up ID,2,22,21,1,", "Up ID,2,22,21,5,"), std::pair("700,700,1320", "700,700,500"),
        std::pair("Up Node,", "Unread,"), std::pair("Dest Node,", "Other,")})
    bent = changed(bent, from, to);
  EXPECT_EQ(import_from(*open_source(Table("file.csv", bent)), "", {{"1", "2"}}).at(1).site.centre,
            (Point{412.6, 107.8}));
}

TEST(UtdfCases, FoldsAThirdRingIntoThePhaseThatRunsWithIt) {
  const Imported imported = import_text(synchro_case("third-ring.csv"));
  expect_the_crossroads(imported.site);
  EXPECT_THAT(movement(imported.site, "NBR").lanes, ElementsAre(3));
  EXPECT_THAT(movement(imported.site, "NBR").phases, ElementsAre(8));
  EXPECT_THAT(remarks_of(imported), HasSubstr("phase 12 of ring 3 is folded into phase 8"));
}

TEST(UtdfCases, AFoldCutsNoClearanceAndAddsNoGreen) {
  const std::string text = synchro_case("third-ring.csv");
  const Site slower = import_text(changed(text, "3,4,,3,,,,3", "3,4,,3,,,,5")).site;
  EXPECT_EQ(slower.phase(8)->yellow_s, 5);
  EXPECT_EQ(slower.phase(8)->green_s, 28);

  const std::string early = changed(changed(text, ",,,,231", ",,,,141"), "Start,1,10,25,,65,10,30,,65,,,,65",
                                    "Start,1,10,25,,65,10,30,,65,,,,10");
  const auto ending_at = [&](const std::string& end) {
    return import_text(changed(early, ",10,,,,10", ",10,,,," + end));
  };
  EXPECT_THAT(movement(ending_at("27").site, "NBR").phases, ElementsAre(1));
  EXPECT_THAT(remarks_of(ending_at("27")), HasSubstr("keeps 15 s of its split of 17 s"));
  EXPECT_THAT(error_of([&] { return ending_at("22"); }),
              HasSubstr("phase 12 is in ring 4, and cannot be folded"));
}

TEST(UtdfCases, AThirdRingMovesIntoAnIdleOne) {
  const Site site = import_text(changed(synchro_case("ped-calls.csv"), ",222", ",232")).site;
  expect_the_crossroads(site);
  EXPECT_EQ(site.phase(8)->ring, 2);
}

TEST(UtdfCases, ReadsSeparateFilesFromTheirFolderOrAnyOneOfThem) {
  for (const char* name : {"", "LANES.csv", "LAYOUT.csv", "PHASING.csv", "TIMING.csv", "VOLUME.csv"}) {
    const Imported imported = import_synchro(kSynchroCases + "separate-files/" + name).at(0);
    expect_the_crossroads(imported.site);
    EXPECT_EQ(imported.site.period_s, 3600);
    EXPECT_TRUE(imported.site.actuated);
    EXPECT_THAT(remarks_of(imported), HasSubstr("feet and mph; --length-unit m"));
  }
  const Site metric =
      import_synchro(kSynchroCases + "separate-files", {.ids = {"1"}, .length_unit = "m"}).at(0).site;
  EXPECT_EQ(metric.legs[movement(metric, "EBT").from].length_m, 1100);
  EXPECT_EQ(metric.legs[movement(metric, "EBT").from].speed_kmh, 35);
}

TEST(UtdfCases, SeparateFilesMayHaveIntervalsAndSeveralPlans) {
  const SeparateCopy files;
  files.change("VOLUME.csv", "60 Minute", "15 Minute");
  files.change("VOLUME.csv", "540,50", "540,50\n5/12/2026,1715,1,1,1,1,1,1,1,1,100,1,1,1,1");
  files.change("TIMING.csv", "15,26,", "15,26,\nPM,1,15,50,,35,20,45,,35,100,30,25,26,");
  const Imported first = import_synchro(files.path()).at(0);
  EXPECT_THAT(movement(first.site, "EBT").volumes_vph, ElementsAre(2480, 400));
  EXPECT_EQ(greens_by_phase(first.site), kCrossroadsGreens);
  EXPECT_THAT(remarks_of(first), HasSubstr("of its plans DEFAULT, PM, DEFAULT is read; --plan"));

  const Site evening = import_synchro(files.path(), {.ids = {"1"}, .plan = "pm"}).at(0).site;
  EXPECT_EQ(evening.phases.at(0).number, 2) << "LD has it lead";
  EXPECT_EQ(evening.phase(2)->green_s, 44);
  EXPECT_EQ(evening.offset_s, 10);
  EXPECT_THAT(error_of([&] { return import_synchro(files.path(), {.ids = {"1"}, .plan = "AM"}); }),
              HasSubstr("has no plan am"));
}

TEST(UtdfCases, SaysWhichSeparateFileIsMissingOrInDoubt) {
  const SeparateCopy files;
  std::filesystem::rename(files.path() / "LANES.csv", files.path() / "am_lanes.csv");
  std::filesystem::copy(files.path() / "am_lanes.csv", files.path() / "pm_lanes.csv");
  EXPECT_THAT(error_of([&] { return import_synchro(files.path()); }), HasSubstr("of one kind"));
  EXPECT_EQ(greens_by_phase(import_synchro(files.path() / "pm_lanes.csv").at(0).site), kCrossroadsGreens);
  for (const char* name : {"am_lanes.csv", "pm_lanes.csv"}) std::filesystem::remove(files.path() / name);
  EXPECT_THAT(error_of([&] { return import_synchro(files.path()); }), HasSubstr("need their LANES file"));
}

TEST(UtdfCases, ADamagedSeparateFileIsNotTakenForAnAbsentOne) {
  const SeparateCopy files;
  write_atomically(files.path() / "TIMING.csv",
                   "INTID,CL,S1,S2,S4,S5,S6,S8,PLANID\n1,100,15,50,35,20,45,35,AM\n");
  EXPECT_EQ(import_synchro(files.path()).at(0).site.phase(2)->green_s, 44) << "columns come in any order";
  files.change("LAYOUT.csv", "1,Alder Way &", "7,Alder Way &");
  EXPECT_THAT(remarks_of(import_synchro(files.path()).at(0)), HasSubstr("the LAYOUT file has no row for it"));
  write_atomically(files.path() / "PHASING.csv", "");
  EXPECT_THAT(error_of([&] { return import_synchro(files.path()); }),
              HasSubstr("PHASING.csv: lacks the header"));
}

TEST(UtdfCases, ALeftThatNothingOpposesHasItsWholeGreen) {
  const std::string remarks = remarks_of(import_text(synchro_case("unopposed-left.csv")));
  EXPECT_THAT(remarks, Not(HasSubstr("NBL has 380")));
  EXPECT_THAT(remarks, HasSubstr("WBL has 340 veh/h, but its greens carry about 220"));
  EXPECT_THAT(
      remarks_of(import_text(changed(synchro_case("ped-calls.csv"), "Volume,1,45,", "Volume,1,380,"))),
      HasSubstr("NBL has 380 veh/h, but its greens carry about 180"));
}

TEST(UtdfCases, NamesTheRowsAndColumnsThatItDoesNotUse) {
  std::string text = synchro_case("ped-calls.csv");
  EXPECT_THAT(remarks_of(import_text(text)), Not(HasSubstr("not read")));
  for (const auto& [from, to] :
       {std::pair("WBT,WBR\n", "WBT,WBR,WBX\nPHF,1,0.9\nPeds,1,0\n"), std::pair("540,50\n", "540,50,77\n"),
        std::pair("Yellow,1,3,4,,", "Yellow,1,3,4,3,"), std::pair("[Phases]", "[Extras]\n1,2\n[Phases]")})
    text = changed(text, from, to);
  EXPECT_THAT(remarks_of(import_text(text)),
              testing::AllOf(HasSubstr("name no movement, and are not read: WBX"),
                             HasSubstr("with a green, and are not read: D3"),
                             HasSubstr("not used: [Lanes] PHF; all of [Extras]")));
}

}  // namespace
}  // namespace greenveil::test
