#include "greenveil/signal/site/site_junction.hpp"
#include "support/errors.hpp"
#include "support/imports.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

std::string synchro() { return example("synchro.csv"); }

TEST(Utdf, ReadsLanesBaysSpeedsAndVolumes) {
  const Site site = import_text(synchro()).site;
  const Leg& west = site.legs[movement(site, "EBT").from];
  EXPECT_EQ(west, (Leg{"west", "High St", 270, 365.8, 56.3, 2, {1, 61}, {1, 30.5}}));
  EXPECT_THAT(movement(site, "EBT").lanes, ElementsAre(2, 3));
  EXPECT_THAT(movement(site, "WBR").lanes, ElementsAre(3));
  EXPECT_THAT(movement(site, "NBL").lanes, ElementsAre(1));
  EXPECT_THAT(movement(site, "EBT").volumes_vph, ElementsAre(720));
  EXPECT_EQ(site.legs[movement(site, "EBL").to].name, "north");
  EXPECT_TRUE(movement(site, "EBR").right_on_red);
  EXPECT_FALSE(movement(site, "WBR").right_on_red);
}

TEST(Utdf, ReadsLaggingPermittedAndSplitPhasingWithItsWalks) {
  const Site site = import_text(synchro()).site;
  std::vector<int> order;
  for (const PhaseTiming& phase : site.phases) order.push_back(phase.number);
  EXPECT_THAT(order, ElementsAre(2, 1, 5, 6, 4, 8));
  EXPECT_THAT(movement(site, "EBL").permitted_phases, ElementsAre(2));
  EXPECT_THAT(movement(site, "NBL").phases, ElementsAre(8)) << "nothing opposes a split phase's shared left";
  EXPECT_EQ(site.phase(2)->green_s, 33.5);
  EXPECT_EQ(site.phase(2)->max_green_s, 100 - (5 + 5) - (7 + 5) - (7 + 5) - 5.5)
      << "all that the others can leave it";
  EXPECT_EQ(site.phase(1)->max_green_s, 12);
  EXPECT_EQ(site.phase(8)->ped_calls_per_hour, 10);
  EXPECT_EQ(site.phase(2)->least_green_s(), 12) << "nobody calls this walk";
  EXPECT_EQ(junction_of(site).phases[5].walk, (Walk{5, 13, true}));
  EXPECT_FALSE(junction_of(site).phases[5].always_served);
  EXPECT_EQ(cycle_s(junction_of(site), &Phase::own_green_s), 100);
}

TEST(Utdf, AWalkIsOnRecallOnlyIfTheFileSaysSoOrThePlanIsPretimed) {
  EXPECT_FALSE(import_text(synchro()).site.phase(8)->ped_recall) << "ten calls an hour";
  for (const auto& [from, to] : {std::pair("Recall,1,0,3,,0,0,3,,0", "Recall,1,0,3,,0,0,3,,2"),
                                 std::pair("Control Type,1,3", "Control Type,1,0")}) {
    const Site site = import_text(changed(synchro(), from, to)).site;
    EXPECT_EQ(site.phase(8)->least_green_s(), 18) << to;
    EXPECT_EQ(junction_of(site).phases[5].walk, (Walk{5, 13, false})) << to;
    EXPECT_TRUE(junction_of(site).phases[5].always_served) << to;
  }
}

TEST(Utdf, SaysWherePedestriansCrossAndWhichCallsAreLeftOut) {
  const std::string remarks =
      remarks_of(import_text(changed(synchro(), "PedCalls,1,,0,", "PedCalls,1,4,0,")));
  EXPECT_THAT(
      remarks,
      HasSubstr("phase 8 has 10 pedestrian calls an hour: each is one person, who crosses the east leg"));
  EXPECT_THAT(remarks,
              HasSubstr("phase 1 gets no crossing, and its 4 pedestrian calls an hour are left out"));
}

TEST(Utdf, ReadsADiagonalTeeAndJoinsACorridor) {
  const std::vector<Imported> corridor =
      import_from(*open_source(PROJECT_DIR "/examples/synchro.csv"), "", {{"2", "01"}});
  const Site& tee = corridor[0].site;
  EXPECT_EQ(tee.legs.size(), 3);
  EXPECT_EQ(tee.legs[movement(tee, "NWL").from].bearing_deg, 135);
  EXPECT_EQ(tee.legs[movement(tee, "EBT").from].neighbour, "1");
  EXPECT_EQ(tee.offset_s, 35);
  EXPECT_FALSE(tee.actuated);
  EXPECT_THAT(
      error_of([] {
        return import_text(changed(synchro(), "Up ID,1,13,12,11,2,", "Up ID,1,13,12,11,21,"), {{"1", "2"}});
      }),
      HasSubstr("no straight road"));
}

TEST(Utdf, TakesMetresAndAnOffsetWithNoStartTimes) {
  const Site site =
      import_text(changed(changed(synchro(), "Metric,0", "Metric,1"), "Start,1,", "Unread,1,")).site;
  EXPECT_EQ(site.legs[movement(site, "EBT").from].speed_kmh, 35);
  EXPECT_EQ(site.legs[movement(site, "EBT").from].left_bay.length_m, 200);
  EXPECT_EQ(site.offset_s, 0) << "phase 6 starts at the offset of 16 s, after phase 5";
}

TEST(Utdf, ReadsTheSameHoweverItWasSaved) {
  const Site clean = import_text(synchro()).site;
  const std::string continental = changed(changed(synchro(), ",", ";"), ".", ",");
  for (const std::string& text :
       {continental, changed(synchro(), ",", "\t"), "Exported by the city\n\n" + synchro(),
        changed(synchro(), "\n", ",,,\r\n,,,\r\n"), changed(synchro(), "MinGreen", "MIN GREEN"),
        changed(changed(synchro(), "[Lanes]", "[lanes]"), "NBL", "nbl"),
        changed(synchro(), ",720,", ",*720,")})
    EXPECT_EQ(import_text(text).site, clean);
}

TEST(Utdf, SaysWhatItAssumesOrDoubts) {
  const std::vector<std::array<const char*, 3>> cases = {
      {",720,", ",,", "Warning: some movements have no volume"},
      {",720,", ",7200,", "EBT has 7200 veh/h on 2 lane(s), which no road could carry"},
      {"Yellow,1,3.5", "Yellow,1,", "Default: phase 1 has a yellow of 3.5 s"},
      {"Yellow,1,3.5", "Yellow,1,2", "a yellow of 2 s is outside"},
      {"Speed,1,25", "Speed,1,", "Default: the south leg's speed is 50 km/h"},
      {"Cycle Length,1,100.0", "Cycle Length,1,50", "but its cycle length is 50 s"},
      {"Phase1,1,,8,,4,4,,5", "Phase1,1,,8,,4,4,,2", "EBL is protected in phase 2 but crosses WBT"},
      {"Phase1,1,,8,,4,4,,5", "Phase1,1,,8,,4,4,,7", "EBL names phase 7, which has no timing"},
      {"Metric,0", "", "feet and mph"}};
  for (const auto& [from, to, remark] : cases)
    EXPECT_THAT(remarks_of(import_text(changed(synchro(), from, to))), HasSubstr(remark));
}

TEST(Utdf, NamesTheLineAndCauseOfAFault) {
  const std::vector<std::array<const char*, 3>> cases = {
      {",720,", ",72O,", "line 41: EBT of Volume is '72O'"},
      {",720,", ",-720,", "line 41"},
      {"Lanes,1,0,1,", "Lanes,1,0,1.5,", "line 35: NBT of Lanes is '1.5', but must be a whole number"},
      {"Mill Rd,Mill Rd", "Mill Rd, N,Mill Rd, S", "line 22: more cells than its header"},
      {"Storage,1", "Volume,1", "line 41: this record was given on line 37"},
      {"BRP,1,112", "BRP,1,132", "phase 1 is in ring 3, and cannot be folded"},
      {"BRP,1,112", "BRP,1,152", "its ring must be from 1 to 4"},
      {"Phase1,1,,8,", "Phase1,1,,2,", "can have protected greens together"}};
  for (const auto& fault : cases)
    EXPECT_THAT(error_of([&] { return import_text(changed(synchro(), fault[0], fault[1])); }),
                testing::AllOf(HasSubstr("file.csv"), HasSubstr(fault[2])));
  EXPECT_THAT(error_of([] { return import_text(synchro().substr(0, synchro().find("[Phases]"))); }),
              HasSubstr("cut off"));
  EXPECT_THAT(error_of([] { return import_text(synchro(), {{"5"}}); }),
              HasSubstr("has no junction 5; it has 1, 2"));
  EXPECT_THAT(error_of([] { return import_text(synchro(), {}); }), HasSubstr("choose with --id"));
}

}  // namespace
}  // namespace greenveil::test
