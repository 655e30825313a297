#include "greenveil/signal/site/site_junction.hpp"
#include "support/errors.hpp"
#include "support/imports.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

Imported import_with(const std::string& table, const std::string& from, const std::string& to) {
  const ScratchDirectory scratch;
  std::filesystem::copy(PROJECT_DIR "/examples/gmns", scratch.path());
  write_atomically(scratch.path() / table, changed(example("gmns/" + table), from, to));
  return import_from(*open_source(scratch.path()), "folder", {}).front();
}

TEST(Gmns, ReadsPocketsRingsAndClearancesAndLeavesBicyclesOut) {
  const Imported imported = import_from(*open_source(PROJECT_DIR "/examples/gmns/node.csv"), "", {}).front();
  const Site& site = imported.site;
  EXPECT_EQ(site.coordinates, (Coordinates{60, 10.5}));
  EXPECT_EQ(site.movements.size(), 6);
  EXPECT_EQ(site.legs[movement(site, "WBL").from], (Leg{"east", "Harbour Rd", 90, 334, 50, 1, {1, 60}}));
  EXPECT_EQ(site.legs[movement(site, "NBR").from].right_bay.lanes, 1);
  EXPECT_THAT(movement(site, "WBT").lanes, ElementsAre(2));
  EXPECT_THAT(movement(site, "WBL").permitted_phases, ElementsAre(6));
  EXPECT_TRUE(movement(site, "NBR").right_on_red);
  EXPECT_EQ(site.phase(2)->ring, 2);
  EXPECT_LT(site.phase(1), site.phase(2));
  EXPECT_DOUBLE_EQ(site.phase(2)->yellow_s + site.phase(2)->red_clearance_s, 5.5);
  EXPECT_THAT(remarks_of(imported), HasSubstr("Default: the movements have no volume"));
}

TEST(Gmns, TakesZeroForUnknownAndSaysWhatItAssumes) {
  EXPECT_THAT(remarks_of(import_with("link.csv", "2,1,0.334,50", "2,1,0,0")),
              testing::AllOf(HasSubstr("leg is 333.6 m"), HasSubstr("leg's speed is 50 km/h")));
  EXPECT_THAT(remarks_of(import_with("signal_timing_phase.csv", "1,1,2,10,35", "1,1,2,0,35")),
              HasSubstr("phase 2 has a minimum green of"));
}

/// A copy of one of the cases, to edit.
class GmnsCase {
 public:
  explicit GmnsCase(const std::string& name) {
    std::filesystem::copy(PROJECT_DIR "/tests/cases/import/gmns-" + name, scratch_.path());
  }

  GmnsCase& with(const std::string& table, const std::string& text) {
    write_atomically(scratch_.path() / table, text);
    return *this;
  }

  GmnsCase& edit(const std::string& table, const std::string& from, const std::string& to) {
    return with(table, changed(read_text(scratch_.path() / table), from, to));
  }

  GmnsCase& without(const std::string& table) {
    std::filesystem::remove(scratch_.path() / table);
    return *this;
  }

  [[nodiscard]] Imported read(const ImportOptions& options = {}) const {
    return import_from(*open_source(scratch_.path()), "folder", options).front();
  }

 private:
  ScratchDirectory scratch_;
};

void expect_the_gmns_tee(const Site& site, double main_kmh = 50, double stem_kmh = 30) {
  for (const auto& [name, volume_vph, bearing, length_m] :
       {std::tuple("NBL", 88, 190, 240), std::tuple("NBR", 53, 190, 240), std::tuple("EBT", 454, 260, 420),
        std::tuple("EBR", 65, 260, 420), std::tuple("WBL", 46, 80, 360), std::tuple("WBT", 402, 80, 360)}) {
    const Leg& leg = site.legs[movement(site, name).from];
    EXPECT_THAT(movement(site, name).volumes_vph, ElementsAre(volume_vph)) << name;
    EXPECT_NEAR(leg.bearing_deg, bearing, 0.1) << name;
    EXPECT_NEAR(leg.length_m, length_m, 0.1) << name;
    EXPECT_EQ(leg.speed_kmh, bearing == 190 ? stem_kmh : main_kmh) << name;
  }
}

void expect_the_gmns_plan(const Site& site, double offset_s = 12) {
  std::vector<std::string> phases(site.phases.size());
  std::ranges::transform(site.phases, phases.begin(), [](const PhaseTiming& phase) {
    return fmt::format("{} in {}/{} for {}", phase.number, phase.barrier, phase.ring, phase.green_s);
  });
  EXPECT_THAT(phases, ElementsAre("1 in 1/1 for 9", "2 in 1/1 for 31", "6 in 1/2 for 45", "8 in 2/2 for 19"));
  for (const auto& [name, phase] : {std::pair("WBL", 1), std::pair("EBT", 2), std::pair("EBR", 2),
                                    std::pair("WBT", 6), std::pair("NBL", 8), std::pair("NBR", 8)})
    EXPECT_THAT(movement(site, name).phases, ElementsAre(phase)) << name;
  EXPECT_NEAR(cycle_s(junction_of(site), &Phase::own_green_s), 75, 1e-9);
  EXPECT_EQ(site.offset_s, offset_s);
}

/// The tee's nodes, in metres.
constexpr const char* kProjectedTee =
    "node_id,x_coord,y_coord\n1,5000,7000\n2,5354.53,7062.51\n3,4958.32,6763.65\n4,4586.38,6927.07\n";

TEST(Gmns, TakesItsUnitsFromItsConfiguration) {
  const Imported imported =
      GmnsCase("feet").with("config.csv", "long_length,speed,crs,note\n,,,(text)\nFeet,MPH,4326\n").read();
  expect_the_gmns_tee(imported.site, 56.3, 40.2);
  EXPECT_THAT(remarks_of(imported), testing::Not(HasSubstr("-unit")));
}

TEST(Gmns, FindsUnstatedUnitsFromTheNodes) {
  const Imported metres = GmnsCase("metres").read();
  expect_the_gmns_tee(metres.site);
  EXPECT_THAT(remarks_of(metres),
              HasSubstr("in metres, which fits the distances between the nodes; --length-unit"));
  EXPECT_THAT(remarks_of(metres), HasSubstr("in km/h, to go with metres; --speed-unit"));
  expect_the_gmns_tee(GmnsCase("feet").without("config.csv").read().site, 56.3, 40.2);
  GmnsCase miles("metres");
  miles.edit("link.csv", ",360.0,", ",0.22369,").edit("link.csv", ",240.0,", ",0.14913,");
  expect_the_gmns_tee(miles.edit("link.csv", ",420.0,", ",0.26098,").read().site, 80.5, 48.3);
}

TEST(Gmns, BelievesTheNodesOverItsConfigurationAndTheFlagsOverBoth) {
  const Imported feet = GmnsCase("feet").read();
  expect_the_gmns_tee(feet.site, 56.3, 40.2);
  EXPECT_THAT(remarks_of(feet),
              HasSubstr("Warning: config.csv says that lengths are in miles, but they are read as feet"));
  EXPECT_EQ(import_with("config.csv", "kilometer", "mile").site.legs.front().length_m, 334);

  const Leg told = GmnsCase("feet").read({.length_unit = "m", .speed_unit = "kph"}).site.legs.front();
  EXPECT_EQ(told.length_m, 787.4);
  EXPECT_EQ(told.speed_kmh, 25);
  EXPECT_THAT(error_of([] { return GmnsCase("feet").read({.length_unit = "cubit"}); }),
              HasSubstr("m, ft, mi, km"));
}

TEST(Gmns, WarnsWhereAnUnknownProjectionLeavesTheUnitOpen) {
  const Imported open = GmnsCase("metres").with("node.csv", kProjectedTee).read();
  expect_the_gmns_tee(open.site);
  EXPECT_THAT(remarks_of(open), HasSubstr("Warning: no config.csv names a unit for lengths"));
  const Imported known =
      GmnsCase("feet").with("node.csv", kProjectedTee).edit("config.csv", "4326", "EPSG:32626").read();
  expect_the_gmns_tee(known.site, 56.3, 40.2);
}

TEST(Gmns, TakesBearingsFromTheNodesUnlessTheGeometryIsALineBetweenThem) {
  const Imported polygon = GmnsCase("polygon").read();
  expect_the_gmns_tee(polygon.site);
  EXPECT_THAT(remarks_of(polygon), HasSubstr("so the nodes give their bearings: 21, 12, 31"));
  expect_the_gmns_tee(GmnsCase("polygon").edit("link.csv", "POLYGON", "MULTILINESTRING").read().site);

  const std::string stem = "(-30.2504929 40.4978744, -30.2500000 40.5000000)";
  expect_the_gmns_tee(
      GmnsCase("metres").edit("link.csv", stem, "(40.4978744 -30.2504929, 40.5 -30.25)").read().site);
  const Site bent = GmnsCase("metres")
                        .edit("link.csv", stem, "(-30.2504929 40.4978744, -30.25 40.499, -30.25 40.5)")
                        .read()
                        .site;
  EXPECT_EQ(bent.legs[movement(bent, "NBL").from].bearing_deg, 180);
}

TEST(Gmns, ReadsPhasesThatAreTiedByNodeAndNumber) {
  const Imported imported = GmnsCase("old-phases").read();
  expect_the_gmns_tee(imported.site);
  expect_the_gmns_plan(imported.site);
  EXPECT_THAT(remarks_of(imported), testing::Not(HasSubstr("Warning")));

  EXPECT_THAT(remarks_of(GmnsCase("old-phases").edit("signal_timing_plan.csv", ",12", ",").read()),
              HasSubstr("the plan gives no offset"));

  // Another node has the same plan and phase numbers.
  GmnsCase shared("old-phases");
  shared.edit("signal_timing_phase.csv", "clearance\n", "clearance\n9,2,1,2,60,60,,4\n");
  shared.edit("signal_timing_plan.csv", "offset\n", "offset\n2,1,,90,1,2,44\n");
  expect_the_gmns_plan(
      shared.edit("signal_phase_concurrency.csv", "barrier\n", "barrier\n2,2,2,2\n").read().site);

  const Imported by_number = GmnsCase("old-phases").without("signal_phase_concurrency.csv").read();
  expect_the_gmns_plan(by_number.site);
  EXPECT_THAT(remarks_of(by_number), HasSubstr("Warning: no table gives phase 8 a ring"));
}

TEST(Gmns, ReadsPhasesThatAreTiedByTheirIdsAndOffsetsToAnyMoment) {
  for (const auto& [moment, offset_s] :
       {std::pair("begin_of_green", 58.0), std::pair("begin_of_yellow", 27.0),
        std::pair("begin_of_red", 23.7)}) {
    GmnsCase folder("polygon");
    folder.with("signal_phase.csv",
                "signal_phase_id,controller_id,signal_phase_num,ring,barrier,position\n"
                "1,7,2,1,1,2\n2,7,1,1,1,1\n3,7,6,2,1,1\n4,7,8,2,2,1\n");
    folder.with("signal_phase_mvmt.csv", "signal_phase_id,mvmt_id\n4,1\n4,2\n1,3\n1,4\n2,5\n3,6\n");
    folder.with("signal_timing_phase.csv",
                "timing_phase_id,signal_phase_id,timing_plan_id,min_green,clearance\n"
                "11,1,5,31,6\n12,2,5,9,5\n13,3,5,45,6\n14,4,5,19,5\n");
    folder.with(
        "signal_timing_plan.csv",
        fmt::format("controller_id,timing_plan_id,coord_phase,coord_ref_to,offset\n7,5,2,{},72\n", moment));
    expect_the_gmns_plan(folder.read().site, offset_s);
  }
}

TEST(Gmns, NamesTheTablesColumnsAndRowsThatItDidNotUse) {
  GmnsCase folder("old-phases");
  folder.with("segment.csv", "segment_id,start_lr\n1,40\n").without("signal_phase.csv");
  folder.edit("movement.csv", ",volume\n", ",pm_count\n7,9,21,1,14,thru,30\n");
  folder.edit("link.csv", "geometry\n", "geometry\n15,Spur,1,2,1,360,50,1,auto,\n");
  const std::string remarks = remarks_of(folder.read());
  for (const char* words :
       {"tables that are not used: segment.csv", "pm_count of movement.csv",
        "at no node of node.csv, so they are left out: '7'", "links of the node, so they are left out: 15",
        "Warning: signal_timing_phase.csv is not used"})
    EXPECT_THAT(remarks, HasSubstr(words));
  EXPECT_THAT(remarks_of(GmnsCase("old-phases").read()), testing::Not(HasSubstr("not used")));
}

TEST(Gmns, WarnsOfATurnThatItsNodesContradict) {
  EXPECT_THAT(remarks_of(GmnsCase("metres").edit("movement.csv", "13,right", "13,left").read()),
              HasSubstr("movement 4 is of type left, but by the nodes it turns right"));
}

TEST(Gmns, WhereTrafficKeepsLeftCountsLanesFromEitherSide) {
  const std::string head = "mvmt_id,node_id,ib_link_id,start_ib_lane,ob_link_id,type,volume\n";
  const std::string rest =
      "1,1,31,1,14,left,88\n2,1,31,1,12,right,53\n5,1,21,1,13,left,46\n6,1,21,1,14,thru,402\n";
  for (const char* pocket : {"2", "-1"}) {
    GmnsCase folder("metres");
    folder.with("movement.csv",
                head + rest + fmt::format("3,1,41,1,12,thru,454\n4,1,41,{},13,right,65\n", pocket));
    const Site site = folder.read({.keeps_left = true}).site;
    expect_the_gmns_tee(site);
    EXPECT_THAT(movement(site, "EBT").lanes, ElementsAre(1));
    EXPECT_THAT(movement(site, "EBR").lanes, ElementsAre(2));
    EXPECT_EQ(site.legs[movement(site, "EBR").from].right_bay.lanes, 1);
  }
}

TEST(Gmns, NamesTheTableLineAndCauseOfAFault) {
  const std::vector<std::array<const char*, 4>> cases = {
      {"movement.csv", "4,1,31", "4,1,77",
       "movement.csv: line 5: ib_link_id is '77', but link.csv has 0 rows"},
      {"signal_timing_phase.csv", "5.5,2,1,2", "5.5,,1,2", "line 2: ring is ''"},
      {"signal_phase_mvmt.csv", "rtor", "sometimes", "line 9: protection"},
      {"config.csv", "kph", "knots", "not a known unit"},
      {"node.csv", "x_coord", "east", "no column like xcoord"}};
  for (const auto& fault : cases)
    EXPECT_THAT(error_of([&] { return import_with(fault[0], fault[1], fault[2]); }), HasSubstr(fault[3]));
}

}  // namespace
}  // namespace greenveil::test
