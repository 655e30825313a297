#include "greenveil/formats/import/clock_time.hpp"
#include "support/errors.hpp"
#include "support/imports.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

std::string counts() { return example("counts.csv"); }

TEST(Counts, AMissingReadingIsFilledInWithAWarningAndAnAbsentMovementLeftOut) {
  const Imported crossroads = import_text(counts());
  EXPECT_THAT(movement(crossroads.site, "EBT").volumes_vph, ElementsAre(640, 728, 816, 708));
  EXPECT_THAT(remarks_of(crossroads), HasSubstr("Warning: EBT is missing at 16:15, and is taken to be 182 "
                                                "from the readings beside it (file.csv: line 4)"));
  EXPECT_EQ(crossroads.site.period_s, 900);
  const Imported tee = import_text(counts(), {{"2"}});
  EXPECT_EQ(tee.site.legs.size(), 3);
  EXPECT_EQ(tee.site.movements.size(), 6);
  EXPECT_THAT(remarks_of(tee), HasSubstr("no reading at all of NBT"));
}

TEST(Counts, AMissingRowIsFilledInWithAWarning) {
  const Imported imported =
      import_text(changed(counts(), "09/15/2026,16:30,2,30,*,20,*,*,*,*,207,33,14,169,*\n", ""), {{"2"}});
  EXPECT_THAT(movement(imported.site, "WBT").volumes_vph, ElementsAre(620, 688, 664, 640));
  EXPECT_THAT(remarks_of(imported), HasSubstr("from 16:30 to 16:45 are missing"));
}

TEST(Counts, ReadTheSameHoweverTheyWereSaved) {
  const Site clean = import_text(counts()).site;
  const std::vector<std::pair<std::string, std::string>> changes = {
      {",", ";"},
      {"*", ""},
      {"*", "n/a"},
      {"09/15/2026", "15.9.26"},
      {"09/15/2026", "\"Sep 15, 2026\""},
      {",16:", ",16"},
      {"NBL,NBT,NBR", "NB Left,Northbound Thru,from south right turn"},
      {"Date,Time,INTID,NBL,NBT,NBR", ",,,Northbound,,,-\nDate,Time,INTID,L,T,R"},
      {"09/15/2026,16:00,2", "Total,,,40,110,35\nPeak hour,from 16:00,,40\n09/15/2026,16:00,2"},
      {"09/15/2026,16:15,1", ",16:15,"}};
  for (const auto& [from, to] : changes)
    EXPECT_EQ(import_text(changed(counts(), from, to)).site, clean) << to;
  EXPECT_EQ(import_text(changed(changed(counts(), "Date,", ""), "2026,", "2026 ")).site, clean);
}

TEST(Counts, TimesAreReadInEverySpelling) {
  for (const char* text :
       {"1615", "16:15", "16.15", "16h15", "16:15:00", "4:15 PM", "4:15p.m.", "16:15-16:30", "4:15 - 4:30 pm",
        "2026-09-15T16:15:00", "9/15/2026 4:15 PM", "0.677083333"})
    EXPECT_EQ(minute_from(text), 975) << text;
  EXPECT_EQ(minute_from("12:15 AM"), 15);
  EXPECT_EQ(minute_from("715"), 435);
  EXPECT_EQ(minute_from("11:45-12:00 PM"), 705);
  for (const char* text : {"", "7", "16:75", "25:00", "Total", "16:15 PM"})
    EXPECT_FALSE(minute_from(text)) << text;
}

TEST(Counts, OneDayAndOneStretchAreChosen) {
  const std::string more =
      counts() + "09/15/2026,07:00,1,1,1,1,1,1,1,1,1,1,1,1,1\n9/16/2026,16:00,1,2,2,2,2,2,2,2,2,2,2,2,2\n";
  const auto volumes = [&](const ImportOptions& options) {
    return movement(import_text(more, options).site, "WBT").volumes_vph;
  };
  EXPECT_EQ(volumes({{"1"}}).size(), 4);
  EXPECT_THAT(remarks_of(import_text(more)),
              testing::AllOf(HasSubstr("--date picks"), HasSubstr("--from and --to pick")));
  EXPECT_THAT(volumes({.ids = {"1"}, .date = "09-16-2026"}), ElementsAre(8));
  EXPECT_THAT(volumes({.ids = {"1"}, .to_minute = 720}), ElementsAre(4));
}

TEST(Counts, NameTheLineAndCauseOfAFault) {
  const std::vector<std::array<const char*, 3>> cases = {
      {",204,", ",2o4,", "line 5: EBT is '2o4'"},
      {",204,", ",-4,", "line 5"},
      {",204,", ",1.204,", "line 5"},
      {"16:30,1", "16:15,1", "line 5: junction 1 at 16:15 was already given on line 4"},
      {"16:30,1", "16:3O,1", "line 5: '16:3O' is not a time"},
      {"16:30,1", ",1", "line 5"},
      {"16:00,1", "16:00,#REF!", "line 3: the id"},
      {"NBR", "NB Left", "line 2: NBL is given twice"}};
  for (const auto& fault : cases)
    EXPECT_THAT(error_of([&] { return import_text(changed(counts(), fault[0], fault[1])); }),
                HasSubstr(fault[2]));
}

TEST(Counts, AreLaidOverAJunctionEvenASkewedOne) {
  const ImportOptions options{.ids = {"2"}, .counts = PROJECT_DIR "/examples/counts.csv"};
  const Imported tee = import_text(example("synchro.csv"), options);
  EXPECT_THAT(movement(tee.site, "NWL").volumes_vph, ElementsAre(96, 116, 120, 104));
  EXPECT_THAT(remarks_of(tee), HasSubstr("NB is taken to come from the southeast"));
  EXPECT_EQ(tee.site.phase(2)->green_s, 66.5);

  const Imported partly =
      import_text(example("synchro.csv"), {.ids = {"1"}, .counts = options.counts, .counts_id = "2"});
  EXPECT_THAT(movement(partly.site, "SBT").volumes_vph, ElementsAre(120, 120, 120, 120));
  EXPECT_THAT(remarks_of(partly), HasSubstr("Warning: SBT is missing from the counts"));
}

}  // namespace
}  // namespace greenveil::test
