#include "greenveil/formats/picture/junction_picture.hpp"
#include "greenveil/formats/site_summary.hpp"
#include "support/errors.hpp"
#include "support/imports.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

TEST(SiteSummary, GivesEachLegsBearingAndItsVolumesInThePeakHour) {
  Site site = tee_site();
  site.period_s = 900;
  for (Movement& each : site.movements) each.volumes_vph.assign(6, 40);
  // The busiest quarter is not in the busiest hour.
  site.movements[1].volumes_vph = {500, 0, 400, 400, 400, 200};
  const PeakVolumes peak = peak_volumes_of(site);
  EXPECT_EQ(peak.caption, "550 veh/h in the peak hour, which is periods 3 to 6 of 6, each 15 minutes long");
  EXPECT_THAT(legs_table(site, peak).at(1),
              testing::ElementsAre("east", "80", "", "3", "2", "WBL 40, WBT 350"));

  site.period_s = 300;
  EXPECT_EQ(peak_volumes_of(site).caption, "517 veh/h over its 30 minutes");
  for (Movement& each : site.movements) each.volumes_vph.clear();
  EXPECT_EQ(legs_table(site, peak_volumes_of(site)).at(1).back(), "WBL, WBT");
  EXPECT_THAT(junction_picture(site), HasSubstr("no volumes are given"));
}

TEST(JunctionPicture, ShowsBearingsVolumesSplitsCycleAndOffset) {
  Site site = tee_site();
  site.offset_s = 17;
  const std::string picture = junction_picture(site);
  for (const char* words : {">south, 190°<", ">650<", ">left bay 60 m<", ">phase 1 (6)<", ">36 s<",
                            ">Cycle 76 s, offset 17 s, fixed time<", "Traffic keeps right; 1710 veh/h"})
    EXPECT_THAT(picture, HasSubstr(words));
}

TEST(JunctionPicture, UsersTextStaysText) {
  Site site = tee_site();
  site.name = "</title><script>a&b\x01</script>";
  site.legs[0].road = "<a href='x'>" + std::string(100'000, 'W');
  const std::string picture = junction_picture(site);
  EXPECT_THAT(picture, HasSubstr("&lt;/title&gt;&lt;script&gt;a&amp;b &lt;/script&gt;"));
  EXPECT_THAT(picture, testing::Not(testing::AnyOf(HasSubstr("<script"), HasSubstr("<a "))));
  EXPECT_LT(picture.size(), 50'000);
}

TEST(JunctionPicture, TheOneInTheManualIsCurrent) {
  EXPECT_TRUE(junction_picture(import_text(example("synchro.csv")).site) ==
              read_text(PROJECT_DIR "/docs/junction.svg"))
      << "run: greenveil import examples/synchro.csv --id 1 --out out/mine && cp out/mine/junction.svg docs";
}

}  // namespace
}  // namespace greenveil::test
