#include "greenveil/formats/import/utdf_writer.hpp"

#include "support/errors.hpp"
#include "support/synchro.hpp"

namespace greenveil::test {
namespace {

namespace fs = std::filesystem;

std::vector<Site> sites_imported(const fs::path& path, const ImportOptions& options) {
  std::vector<Site> sites;
  for (const Imported& imported : import_synchro(path, options)) sites.push_back(imported.site);
  return sites;
}

/// The last green of each ring before each barrier is 2.5 s longer, and the plan starts at 77 s.
std::vector<Site> stretched(std::vector<Site> sites) {
  for (Site& site : sites) {
    for (size_t index = 0; index < site.phases.size(); ++index) {
      PhaseTiming& phase = site.phases[index];
      const PhaseTiming& next = site.phases[(index + 1) % site.phases.size()];
      if (next.barrier != phase.barrier || next.ring != phase.ring)
        phase.green_s = std::round(10 * phase.green_s + 25) / 10;
    }
    site.offset_s = 77;
  }
  return sites;
}

/// The files with stretched plans, which must import as those and with nothing else changed.
std::map<std::string, std::string> round_trip(const fs::path& path, const ImportOptions& options = {{"1"}}) {
  const std::vector<Site> sites = sites_imported(path, options);
  std::vector<Site> retimed = stretched(sites);
  std::map<std::string, std::string> files = UtdfWriter(path, sites).files_with(retimed);
  const ScratchDirectory out;
  for (const auto& [name, bytes] : files) write_atomically(out.path() / name, bytes);
  const fs::path written = files.size() == 1 ? out.path() / files.begin()->first : out.path();
  std::vector<Site> read = sites_imported(written, options);
  for (std::vector<Site>* each : {&read, &retimed}) {
    for (Site& site : *each) {
      for (PhaseTiming& phase : site.phases) phase.max_green_s = 0;
    }
  }
  EXPECT_TRUE(read == retimed) << path;
  for (const Imported& imported : import_synchro(written, options))
    EXPECT_THAT(remarks_of(imported), testing::Not(testing::ContainsRegex("not agree|add up|has a Start")));
  return files;
}

std::string rewritten(const std::string& bytes, const ImportOptions& options = {{"1"}}) {
  const ScratchDirectory scratch;
  write_atomically(scratch.path() / "mine.csv", bytes);
  return round_trip(scratch.path() / "mine.csv", options).at("mine.csv");
}

std::string before_retiming() {
  return changed(synchro_case("ped-calls.csv"), "Offset,1,30", "Offset,1,30.0") +
         "Yield,1,21,59,,5,26,59,,5\nYield170,1,21,47,,5,26,59,,5\nLocalStart,1,70,85,,35,70,0,,35\n"
         "LocalYield,1,81,29,,65,86,29,,65\nLocalYield170,1,81,17,,65,86,29,,65\nActGreen,1,8,45,,*12,9,44,,"
         "12\n";
}

/// A cycle of 95 s. Phase 6 begins 20 s after the first barrier, at 77 + 20 - 95 = 2 s.
std::string after_retiming() {
  std::string text = synchro_case("ped-calls.csv");
  text.resize(text.find("Start,1"));
  for (const auto& [from, to] :
       {std::pair("Length,1,90", "Length,1,95"), std::pair("Offset,1,30", "Offset,1,2.0"),
        std::pair("11,34,,30,16,29,,30", "11,36.5,,32.5,16,31.5,,32.5")})
    text = changed(text, from, to);
  return text +
         "Start,1,77,92,,39.5,77,2,,39.5\nEnd,1,92,39.5,,77,2,39.5,,77\n"
         "Yield,1,88,33.5,,72,93,33.5,,72\nYield170,1,88,21.5,,72,93,33.5,,72\nLocalStart,1,75,90,,37.5,75,0,"
         ",37.5\n"
         "LocalYield,1,86,31.5,,70,91,31.5,,70\nLocalYield170,1,86,19.5,,70,91,31.5,,70\n"
         "ActGreen,1,11,36.5,,*32.5,16,31.5,,32.5\n";
}

TEST(UtdfWriter, ChangesEveryDependentRecordAndNoOtherByte) {
  const auto wide = [](const std::string& text) {
    std::string bytes = "\xFE\xFF";
    for (const char letter : text) bytes += {'\0', letter};
    return bytes;
  };
  const std::vector<std::function<std::string(const std::string&)>> savings = {
      [](const std::string& text) { return text; },
      [](const std::string& text) { return "\xEF\xBB\xBF" + changed(text, "\n", ",,\r\n\r\n"); },
      [](const std::string& text) { return changed(changed(text, ",", ";"), ".", ","); },
      [](const std::string& text) { return changed(changed(text, ",", " \t "), "\n", "\r"); },
      [](const std::string& text) {
        return '"' + changed(changed(text, ",", "\",\""), "\n", "\"\n\"") + '"';
      },
      [](const std::string& text) {
        return changed(text, "Alder Way",
                       "\"All\xE9"
                       "e,\nnord\"");
      },
      [](const std::string& text) { return text + text.substr(text.find("Start,1")); },
      wide};
  for (const auto& saved : savings) EXPECT_EQ(rewritten(saved(before_retiming())), saved(after_retiming()));
}

TEST(UtdfWriter, KeepsTheFilesOwnReferenceForItsOffset) {
  for (const auto& [value, offset] :
       std::map<int, std::string>{{0, "2"}, {1, "33.5"}, {2, "39.5"}, {3, "92"}}) {
    const std::string reference = fmt::format("Referenced To,1,{}", value);
    EXPECT_THAT(rewritten(changed(synchro_case("referenced-to.csv"), "Referenced To,1,1", reference)),
                HasSubstr(fmt::format("{}\nReference Phase,1,206\nOffset,1,{}\n", reference, offset)));
  }
}

TEST(UtdfWriter, RoundTripsCorridorsRingsAndJoinedNodesAndLeavesTheRest) {
  round_trip(kSynchroCases + "no-nodes.csv", {{"1", "2"}});
  round_trip(kSynchroCases + "one-controller.csv", {{"1", "3"}});
  round_trip(kSynchroCases + "short-split.csv");
  EXPECT_THAT(rewritten(synchro_case("third-ring.csv")), HasSubstr("End,1,92,39.5,,77,2,39.5,,77,,,,77\n"));
  const std::string corridor = synchro_case("no-nodes.csv");
  EXPECT_THAT(rewritten(corridor), testing::AllOf(testing::EndsWith(corridor.substr(corridor.find("BRP,2"))),
                                                  HasSubstr("Offset,2,56")));
  const std::vector<Site> sites = sites_imported(kSynchroCases + "short-split.csv", {{"1"}});
  EXPECT_EQ(UtdfWriter(kSynchroCases + "short-split.csv", sites).files_with(sites).at("short-split.csv"),
            read_bytes(kSynchroCases + "short-split.csv", kMebibyte));
}

TEST(UtdfWriter, WritesSeparateFilesAndOnlyThePlanThatWasImported) {
  const SeparateCopy files;
  const auto original = [&](const char* name) { return read_bytes(files.path() / name, kMebibyte); };
  files.change("TIMING.csv", "15,26,", "15,26,\r\nPM,1,15,50,,35,20,45,,35,100,30,15,26,");
  const std::map<std::string, std::string> first = round_trip(files.path());
  EXPECT_EQ(first.at("TIMING.csv"),
            changed(original("TIMING.csv"), "15,40,,35,20,35,,35,90,30", "15,42.5,,37.5,20,37.5,,37.5,95,2"));
  EXPECT_THAT(first.at("PHASING.csv"), HasSubstr("Start,1,77,92,,39.5,77,2,,39.5\r\n"));
  for (const char* name : {"LANES.csv", "LAYOUT.csv", "VOLUME.csv"})
    EXPECT_EQ(first.at(name), original(name));

  const std::map<std::string, std::string> evening = round_trip(files.path(), {.ids = {"1"}, .plan = "PM"});
  EXPECT_EQ(evening.at("TIMING.csv"), changed(original("TIMING.csv"), "15,50,,35,20,45,,35,100,30",
                                              "15,52.5,,37.5,20,47.5,,37.5,105,97"));
  EXPECT_EQ(evening.at("PHASING.csv"), original("PHASING.csv"));
}

TEST(UtdfWriter, ReadsNoVolume) {
  const std::vector<Site> sites = {import_text(before_retiming()).site};
  const auto spoilt = [](const std::string& text) { return changed(text, "45,160,55", "not,counted,yet"); };
  const ScratchDirectory scratch;
  write_atomically(scratch.path() / "mine.csv", spoilt(before_retiming()));
  EXPECT_EQ(UtdfWriter(scratch.path() / "mine.csv", sites).files_with(stretched(sites)).at("mine.csv"),
            spoilt(after_retiming()));
}

TEST(UtdfWriter, RefusesAnotherFileOrOneThatCannotHoldThePlan) {
  const auto refusal = [](const std::string& text, const std::vector<Site>& sites) {
    const ScratchDirectory scratch;
    write_atomically(scratch.path() / "mine.csv", text);
    return error_of(
        [&] { return UtdfWriter(scratch.path() / "mine.csv", sites).files_with(stretched(sites)); });
  };
  const std::string text = synchro_case("referenced-to.csv");
  const std::vector<Site> sites = {import_text(text).site};
  EXPECT_THAT(refusal(changed(text, "Offset,1,30", "Offset,1,31"), sites),
              HasSubstr("first barrier at 72 s in it, not 71 s"));
  EXPECT_THAT(refusal(synchro_case("short-split.csv"), sites),
              HasSubstr("phase 1 of junction 1 has a green of 8 s in it, not 11 s"));
  EXPECT_THAT(refusal(changed(text, "Phase1,1,,8,,,4", "Phase1,1,,4,,,8"), sites),
              HasSubstr("has NBT in phase 4"));
  EXPECT_THAT(refusal(example("counts.csv"), sites), HasSubstr("not a Synchro UTDF file"));
  const std::string no_offset = changed(text, "Offset,1,30", "");
  EXPECT_THAT(refusal(no_offset, {import_text(no_offset).site}), HasSubstr("missing record"));
  const std::string shared = synchro_case("one-controller.csv");
  EXPECT_THAT(refusal(shared, {import_text(shared, {.ids = {"1"}, .nodes_apart = true}).site}),
              HasSubstr("timed apart"));
}

TEST(UtdfWriter, RoundTripsGrandAvenueAndAgreesWithSynchrosOwnSums) {
  if (!fs::exists(kGrandAvenue)) GTEST_SKIP() << kGrandAvenue << " is absent";
  ImportOptions all;
  for (const Listed& listed : open_source(kGrandAvenue)->list()) all.ids.push_back(listed.id);
  round_trip(kGrandAvenue, all);

  // With the same plans written afresh, every time must come out as Synchro had it.
  const std::vector<Site> sites = sites_imported(kGrandAvenue, all);
  EXPECT_EQ(sites.size(), all.ids.size() - 1) << "one controller runs two nodes";
  std::vector<Site> same = sites;
  for (Site& site : same) site.offset_s += cycle_length_s(site.phases);
  const std::vector<std::string> written =
      split(UtdfWriter(kGrandAvenue, sites).files_with(same).begin()->second, "\n");
  const std::vector<std::string> given = split(read_text(kGrandAvenue), "\n");
  ASSERT_EQ(written.size(), given.size());
  for (size_t line = 0; line < given.size(); ++line) {
    if (given[line].starts_with("ActGreen")) continue;
    EXPECT_EQ(written[line], given[line]);
  }
}

}  // namespace
}  // namespace greenveil::test
