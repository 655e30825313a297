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

TEST(Gmns, TakesItsUnitsFromItsConfiguration) {
  const Leg leg = import_with("config.csv", "kilometer,kph", "Miles,MPH").site.legs.front();
  EXPECT_EQ(leg.length_m, 537.5);
  EXPECT_EQ(leg.speed_kmh, 80.5);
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
