#include "greenveil/formats/junction_file.hpp"

#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "support/errors.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

Site read_back(const std::string& text) {
  const ScratchDirectory scratch;
  write_atomically(scratch.path() / "junction.toml", text);
  return read_site(scratch.path() / "junction.toml");
}

TEST(JunctionFile, ReadsBackWhatWasWrittenWhateverItsNamesHold) {
  Site site = tee_site();
  site.name = "Main \"St\"\n[cabinet] & Ünter";
  site.coordinates = Coordinates{33.5, -112.25};
  site.legs[0].stop_line_m = 12.5;
  site.phases[3].ped_calls_per_hour = 2.5;
  site.bus_lines = {{"7-west", 1, 300}, {"7-east", 4, 450, 35, 12}};
  site.emergency_per_hour = 0.5;
  EXPECT_EQ(read_back(junction_file_text(site, {"a remark\nzone_m = 1"})), site);
}

TEST(JunctionFile, TheExampleIsTheReferenceJunction) {
  EXPECT_EQ(read_site(PROJECT_DIR "/examples/junction.toml"), reference_site());
}

TEST(JunctionFile, NamesThePlaceAndCauseOfAFault) {
  Site site = with_calls(tee_site(), {8}, 20);
  site.bus_lines = {{"7-west", 1, 300}, {"7-east", 4, 450, 35, 12}};
  const std::string good = junction_file_text(site);
  const std::vector<std::array<const char*, 3>> faults = {
      {"format_version = 1", "format_version = 2", "this release reads up to 1"},
      {"id = \"tee\"", "id = \"a/#\"", "line 4: id must be"},
      {"yellow_s = 4.4", "yellow_s = 0", "yellow_s is 0"},
      {"yellow_s = 4.4", "yelow_s = 4.4", "yelow_s is not known"},
      {"to = \"south\"", "to = \"north\"", "unknown to 'north'"},
      {"phases = [8]", "phases = [7]", "names phase 7"},
      {"phases = [8]\n", "", "has no phases"},
      {"phases = [8]", "phases = [6]", "can have protected greens together"},
      {"green_s = 30", "green_s = 3", "not between its minimum"},
      {"ped_calls_per_hour = 20", "ped_calls_per_hour = -1", "ped_calls_per_hour is -1"},
      {"headway_s = 300", "headway_s = 0", "headway_s is 0"},
      {"movement = \"WBT\"", "movement = \"SBT\"", "unknown movement 'SBT'"},
      {"7-east", "7-west", "is given twice"},
      {"stop_m = 35\n", "", "dwell_s needs a stop_m"},
      {"lanes = [2, 3]", "lanes = [3, 4]", "no movement uses lane 2"}};
  for (const auto& fault : faults) {
    EXPECT_THAT(error_of([&] { return read_back(replace_all(good, fault[0], fault[1])); }),
                testing::AllOf(HasSubstr("junction.toml"), HasSubstr(fault[2])));
  }
}

}  // namespace
}  // namespace greenveil::test
