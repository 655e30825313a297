#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/sides.hpp"
#include "support/errors.hpp"
#include "support/imports.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

/// East and west swap, and so do left and right.
std::string mirrored_label(std::string name) {
  for (char& letter : name) {
    const size_t place = std::string_view("EWLR").find(letter);
    if (place != std::string_view::npos) letter = std::string_view("WERL")[place];
  }
  return name;
}

void expect_mirror_images(const Site& site, const Site& left_hand) {
  EXPECT_TRUE(left_hand.keeps_left);
  const Site image = mirrored(left_hand);
  ASSERT_EQ(image.movements.size(), site.movements.size());
  for (const Movement& own : site.movements) {
    Movement other = movement(image, mirrored_label(own.name));
    for (const auto& [leg, its] : {std::pair(own.from, other.from), std::pair(own.to, other.to)}) {
      Leg road = image.legs[its];
      road.name = site.legs[leg].name;
      EXPECT_EQ(road, site.legs[leg]) << own.name;
    }
    std::tie(other.name, other.from, other.to) = std::tie(own.name, own.from, own.to);
    EXPECT_EQ(other, own) << own.name;
  }
  EXPECT_EQ(image.phases, site.phases);
}

TEST(LeftHandFiles, AJunctionFileKeepsItsSideAndNamesItsTurnOnRedTruly) {
  const Site site = mirrored(tee_with_everything());
  const std::string text = junction_file_text(site);
  const auto read = [](const std::string& contents) {
    const ScratchDirectory scratch;
    write_atomically(scratch.path() / "junction.toml", contents);
    return read_site(scratch.path() / "junction.toml");
  };
  EXPECT_EQ(read(text), site);
  EXPECT_THAT(error_of([&] { return read(changed(text, "left_on_red", "right_on_red")); }),
              HasSubstr("right_on_red does not go with traffic_keeps = \"left\""));
  EXPECT_THAT(error_of([&] { return read(changed(text, "traffic_keeps = \"left\"", "")); }),
              HasSubstr("left_on_red does not go with traffic_keeps = \"right\""));
}

TEST(LeftHandFiles, TheFlagCannotOverruleAJunctionFile) {
  EXPECT_THAT(error_of([] {
                return import_from(*open_source(PROJECT_DIR "/examples/junction.toml"), "file",
                                   {.keeps_left = true});
              }),
              HasSubstr("has no traffic_keeps"));
}

TEST(LeftHandFiles, MirroredCountsGiveAMirroredLayoutAndPlan) {
  const std::string labels = "NBL,NBT,NBR,SBL,SBT,SBR,EBU,EBL,EBT,EBR,WBL,WBT,WBR";
  const std::string counts = "8,25,9,30,28,10,2,40,160,90,12,150,14\n";
  const auto sheet = [&](const std::string& header) {
    return "Time," + header + "\n16:00," + counts + "16:15," + counts;
  };
  const Site left_hand = import_text(sheet(mirrored_label(labels)), {.keeps_left = true}).site;
  expect_mirror_images(import_text(sheet(labels), {}).site, left_hand);
  EXPECT_THAT(movement(left_hand, "WBL").lanes, testing::ElementsAre(1, 2));
  EXPECT_FALSE(movement(left_hand, "WBR").phases.empty());
}

TEST(LeftHandFiles, AMirroredUtdfFileGivesAMirroredJunction) {
  std::string text;
  for (const std::string& line : split(example("synchro.csv"), "\n")) {
    const size_t labels = line.starts_with("RECORDNAME,INTID,NB") ? line.find("NB") : line.size();
    text += line.substr(0, labels) + replace_all(mirrored_label(line.substr(labels)), "PWD", "PED") + "\n";
  }
  text = changed(changed(text, "\n2,0,1500", "\n2,0,-1500"), "\n11,1,-1200", "\n11,1,1200");
  text = changed(text, "Shared,1,0,3,,0,2,,0,0,,0,2", "Shared,1,0,3,,0,1,,0,0,,0,1");
  expect_mirror_images(import_text(example("synchro.csv")).site,
                       import_text(text, {.ids = {"1"}, .keeps_left = true}).site);
}

}  // namespace
}  // namespace greenveil::test
