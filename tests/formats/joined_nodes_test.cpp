#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/errors.hpp"
#include "support/synchro.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

std::string staggered() { return synchro_case("one-controller.csv"); }

TEST(JoinedNodes, OneControllersNodesAreOneJunctionOfPaths) {
  const Site site = import_text(staggered()).site;
  EXPECT_EQ(import_text(staggered(), {{"2"}}).site, site);
  EXPECT_EQ(site.id, "1");
  EXPECT_EQ(site.centre, (Point{30, 0}));
  EXPECT_EQ(site.legs.size(), 4);
  EXPECT_EQ(site.movements.size(), 12);
  EXPECT_EQ(greens_by_phase(site), (Greens{{2, 25}, {3, 40}, {4, 40}}));

  // Of the 600 veh/h that reach node 2 from the west, a fifth turn right.
  const Movement across = movement(site, "1.SBL-2.EBR");
  EXPECT_EQ(across.turn, Turn::kThrough);
  EXPECT_EQ(site.legs[across.to].road, "Osier Street");
  EXPECT_THAT(across.phases, ElementsAre(3));
  EXPECT_THAT(across.volumes_vph, ElementsAre(20));
  EXPECT_THAT(movement(site, "1.EBT-2.EBT").volumes_vph, ElementsAre(400));
  EXPECT_THAT(movement(site, "1.EBT-2.EBT").lanes, ElementsAre(2, 3));
  EXPECT_THAT(movement(site, "1.EBT-2.EBR").lanes, ElementsAre(3));
  for (const Phase& phase : junction_of(site).phases) EXPECT_TRUE(phase.always_served) << phase.name;

  const ScratchDirectory scratch;
  write_atomically(scratch.path() / "junction.toml", junction_file_text(site));
  EXPECT_EQ(read_site(scratch.path() / "junction.toml"), site);
}

TEST(JoinedNodes, IsOneJunctionOfACorridor) {
  const std::vector<Imported> corridor =
      import_synchro(kSynchroCases + "one-controller.csv", {{"3", "2", "1"}});
  ASSERT_EQ(corridor.size(), 2);
  const Leg& west = corridor[0].site.legs[movement(corridor[0].site, "EBT").from];
  EXPECT_EQ(west.neighbour, "1");
  EXPECT_EQ(west.length_m, 430);
  EXPECT_EQ(corridor[1].site.legs[movement(corridor[1].site, "2.WBL").from].neighbour, "3");
}

TEST(JoinedNodes, TakesCountsNodeByNode) {
  const ScratchDirectory scratch;
  write_atomically(scratch.path() / "counts.csv",
                   "INTID,Time,EBT,EBR\n1,0700,100,*\n1,0715,50,*\n2,0700,75,25\n2,0715,25,25\n");
  const Site site = import_text(staggered(), {.ids = {"1"}, .counts = scratch.path() / "counts.csv"}).site;
  EXPECT_THAT(movement(site, "1.EBT-2.EBT").volumes_vph, ElementsAre(300, 100));
}

TEST(JoinedNodes, ThroughTrafficThatWouldWaitInsideWaitsOutside) {
  // The east's through traffic is now let in while Kiln Road crosses to Osier Street.
  const Imported imported = import_text(changed(staggered(), "Phase2,2,,,,,,3,,,,", "Phase2,2,,,,,,3,,,3,"));
  const Movement through = movement(imported.site, "2.WBT-1.WBT");
  EXPECT_THAT(through.phases, ElementsAre(2));
  EXPECT_THAT(through.permitted_phases, ElementsAre());
  EXPECT_THAT(movement(imported.site, "1.SBL-2.EBT").phases, ElementsAre(3));
  EXPECT_THAT(remarks_of(imported), HasSubstr("WBT of node 2 is taken to be red in phase 3"));
}

TEST(JoinedNodes, ATurnThatWouldWaitInsideYields) {
  // Osier Street now turns right while Kiln Road's left turn waits at node 2.
  const Imported imported = import_text(changed(staggered(), "Phase2,2,,,,,,3,,,,", "Phase2,2,,3,,,,,,,,"));
  EXPECT_THAT(movement(imported.site, "1.SBL-2.EBT").phases, ElementsAre());
  EXPECT_THAT(movement(imported.site, "1.SBL-2.EBT").permitted_phases, ElementsAre(3));
  EXPECT_THAT(remarks_of(imported), HasSubstr("1.SBL-2.EBT yields in phase 3"));
}

TEST(JoinedNodes, KeepsNodesApartWhenAskedOrUnsafeAndSaysWhy) {
  const Imported asked = import_text(staggered(), {.ids = {"2"}, .nodes_apart = true});
  EXPECT_EQ(asked.site.id, "2");
  EXPECT_FALSE(asked.site.joined);
  const Imported clashing = import_text(changed(staggered(), "Phase1,2,4,4,", "Phase1,2,2,4,"));
  EXPECT_EQ(clashing.site.legs.size(), 3);
  EXPECT_THAT(remarks_of(clashing), testing::AllOf(HasSubstr("each becomes a signal of its own"),
                                                   HasSubstr("protected greens together")));
}

TEST(JoinedNodes, KeepsItsPlaceWhereTrafficKeepsLeft) {
  const Site site = import_text(staggered(), {.ids = {"1"}, .keeps_left = true}).site;
  EXPECT_TRUE(site.joined && site.keeps_left);
  EXPECT_EQ(site.centre, (Point{30, 0}));
  EXPECT_EQ(movement(site, "1.EBT-2.EBR").turn, Turn::kRight);
  EXPECT_EQ(site.legs[movement(site, "1.EBT-2.EBR").from].bearing_deg, 270);
}

}  // namespace
}  // namespace greenveil::test
