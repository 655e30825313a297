#include <fmt/core.h>
#include <gmock/gmock.h>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/field/ntcip/differences.hpp"
#include "greenveil/field/programming/draft_text.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "support/table_cabinet.hpp"

namespace greenveil::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::ThrowsMessage;

Oid econolite(const std::string& suffix) { return oid_from("test", "1.3.6.1.4.1.1206.3.5.2.1." + suffix); }

/// Each phase as its number, barrier and ring, in the order served.
Site site_with(const std::vector<std::array<int, 3>>& phases) {
  Site site;
  for (const auto& [number, barrier, ring] : phases)
    site.phases.push_back({number, barrier, ring, 7, 40, 20, 3.6, 1.5});
  return site;
}

JunctionDraft draft_of(TableCabinet& cabinet, std::optional<long> pattern = {}) {
  return read_junction_draft(cabinet, pattern, std::nullopt);
}

TEST(CabinetDifferences, APhaseInRingZeroIsDisabled) {
  const Site site = read_site(PROJECT_DIR "/examples/stale.toml");
  TableCabinet cabinet(site);
  cabinet.at({1, 2, 1, 21, 3}) = 1L;
  EXPECT_THAT(differences_between(cabinet, site), IsEmpty());
  cabinet.at({1, 2, 1, 22, 8}) = 0L;
  EXPECT_THAT(differences_between(cabinet, site), ElementsAre("phase 8 is in use in the file alone"));
}

TEST(CabinetDifferences, AnEconolitesActivePlanIsComparedAndRead) {
  const Site site = reference_site();
  TableCabinet cabinet(site);
  cabinet.objects[econolite("22.0")] = 3L;
  for (int phase = 1; phase <= 8; ++phase) {
    for (const auto& [column, value] :
         std::map<int, long>{{3, 0}, {6, 0}, {9, 10}, {15, 45}, {18, 30}, {19, 0}})
      cabinet.objects[econolite(fmt::format("2.1.{}.3.{}", column, phase))] = value;
  }
  cabinet.at({1, 2, 1, 4, 2}) = 5L;
  EXPECT_THAT(differences_between(cabinet, site), IsEmpty());
  cabinet.objects[econolite("2.1.18.3.6")] = 42L;
  EXPECT_THAT(differences_between(cabinet, site),
              ElementsAre("phase 6: yellow_s is 4.2 in the cabinet and 3 in the file"));
  EXPECT_EQ(draft_of(cabinet).site.phase(6)->max_green_s, 45);
}

TEST(CabinetDifferences, LoopsMustExistAndCallTheirPhases) {
  Site site = reference_site();
  site.loops = {{.number = 1, .phase = 2}, {.number = 2, .phase = 4}, {.number = 9, .phase = 6}};
  TableCabinet cabinet(site);
  cabinet.at({2, 2, 1, 4, 1}) = cabinet.at({2, 2, 1, 4, 2}) = 2L;
  EXPECT_THAT(differences_between(cabinet, site),
              ElementsAre("loop 2 calls phase 2 in the cabinet and 4 in the file",
                          "loop 9 is not in the cabinet's detector table"));
  EXPECT_LE(cabinet.requests, 5);
}

TEST(CabinetBackupTime, AUserDefinedOneCountsOnlyIfOurWritesRestartIt) {
  const Site site = reference_site();
  TableCabinet cabinet(site);
  EXPECT_EQ(backup_time_of(cabinet, site), 10);
  cabinet.at({3, 19, 0}) = 0L;
  EXPECT_EQ(backup_time_of(cabinet, site), 10);
  cabinet.at({3, 19, 0}) = 300L;
  EXPECT_EQ(backup_time_of(cabinet, site), 0);
  for (unsigned long row = 1; row <= 20; ++row) cabinet.at({3, 21, 1, 2, row}) = ntcip::control(4, 2);
  EXPECT_EQ(backup_time_of(cabinet, site), 0);
  cabinet.at({3, 21, 1, 2, 20}) = ntcip::control(4, 1);
  EXPECT_EQ(backup_time_of(cabinet, site), 300);
  EXPECT_EQ(backup_time_of(cabinet, site, {pattern_selector()}), 0);
}

TEST(CabinetReading, FindsTheBarriersOfUnusualCabinets) {
  std::vector<std::array<int, 3>> sixteen;
  for (int number = 1; number <= 16; ++number)
    sixteen.push_back({number, (number - 1) % 8 / 2 + 1, (number + 7) / 8});
  const std::vector<Site> sites = {
      site_with({{1, 1, 1}, {2, 1, 1}, {6, 1, 2}, {8, 2, 2}}),
      site_with({{2, 1, 1}, {1, 1, 1}, {5, 1, 2}, {6, 1, 2}, {4, 2, 1}, {8, 2, 2}, {7, 2, 2}}),
      site_with({{4, 1, 1}, {2, 1, 1}, {3, 1, 1}}),
      site_with({{2, 1, 2}, {4, 1, 2}}),
      site_with({{3, 1, 1}, {4, 1, 1}, {2, 2, 1}, {6, 2, 2}, {9, 3, 1}}),
      site_with(sixteen)};
  for (const Site& site : sites) {
    TableCabinet cabinet(site);
    const Site read = draft_of(cabinet).site;
    EXPECT_THAT(differences_between(cabinet, read), IsEmpty());
    ASSERT_EQ(read.phases.size(), site.phases.size());
    for (PhaseTiming phase : site.phases) {
      phase.green_s = phase.max_green_s;
      EXPECT_TRUE(*read.phase(phase.number) == phase) << phase.number;
    }
  }
}

TEST(CabinetReading, ASequenceMayStartAnywhere) {
  TableCabinet cabinet(reference_site());
  cabinet.objects[ntcip::sequence(1, 1)] = std::string{2, 3, 4, 1};
  cabinet.objects[ntcip::sequence(1, 2)] = std::string{6, 5, 8, 7};
  const Site site = draft_of(cabinet).site;
  EXPECT_THAT(differences_between(cabinet, site), IsEmpty());
  EXPECT_EQ(sequence_of(site, 2), (std::string{8, 7, 6, 5}));
}

TEST(CabinetReading, RefusesWhatAJunctionFileCannotDescribe) {
  const std::vector<std::tuple<Oid, SnmpValue, const char*>> cases = {
      {{1, 2, 1, 22, 7}, 3L, "phase 7 is in ring 3"},
      {{1, 2, 1, 23, 1}, std::string{5}, "phase 6 runs with 1 in the cabinet, but 1 not with 6"},
      {{1, 2, 1, 23, 1}, {}, "barriers are unknown"},
      {{7, 3, 1, 3, 1, 1}, std::string{1, 2, 3}, "sequence 1 runs [1, 2, 3]"},
      {{7, 3, 1, 3, 1, 1}, std::string{1, 3, 2, 4}, "do not cross their barriers together"},
      {{1, 1, 0}, 1L, "needs two"}};
  for (const auto& [name, value, cause] : cases) {
    TableCabinet cabinet(reference_site());
    cabinet.at(name) = value;
    EXPECT_THAT([&] { draft_of(cabinet); }, ThrowsMessage<InputError>(HasSubstr(cause)));
  }
}

TEST(CabinetReading, APatternGivesTheGreensWithItsSpareTime) {
  TableCabinet cabinet(reference_site());
  cabinet.schedule(2, 90, 0, {{1, 5}});
  cabinet.schedule(3, 100, 5, {{1, 15}, {2, -30}, {3, 20}, {4, 25}, {5, 20}, {6, -20}, {7, 20}, {8, 25}});
  const JunctionDraft draft = draft_of(cabinet);
  std::map<int, double> greens_s;
  for (const PhaseTiming& phase : draft.site.phases) greens_s[phase.number] = phase.green_s;
  EXPECT_EQ(greens_s,
            (std::map<int, double>{{1, 12}, {2, 37}, {3, 17}, {4, 22}, {5, 17}, {6, 32}, {7, 17}, {8, 22}}));
  EXPECT_EQ(draft.site.offset_s, 90);
  EXPECT_TRUE(draft.site.actuated && draft.site.phase(6)->coordinated);
  EXPECT_THAT(draft_remarks(draft), Contains(HasSubstr("pattern 2: cycle 90")));
  EXPECT_THAT([&] { draft_of(cabinet, 2); },
              ThrowsMessage<InputError>(HasSubstr("less than its minimum green")));
  EXPECT_THAT([&] { draft_of(cabinet, 4); }, ThrowsMessage<InputError>(HasSubstr("no pattern 4")));
  EXPECT_EQ(cabinet.writes, 0);
}

TEST(CabinetReading, TheFileSaysWhatIsGuessedAndOpensOnlyOnceCompleted) {
  TableCabinet cabinet(site_with({{2, 1, 1}, {6, 1, 2}, {4, 2, 1}}));
  for (const Oid& name : std::vector<Oid>{{4, 5, 0}, {7, 3, 1, 3, 1, 1}, {1, 2, 1, 6, 4}})
    cabinet.at(name) = {};
  cabinet.at({2, 1, 0}) = cabinet.at({9, 1, 0}) = 2L;
  cabinet.at({2, 2, 1, 4, 2}) = 4L;
  cabinet.at({9, 2, 1, 3, 1}) = std::string{2, 4};
  JunctionDraft draft = draft_of(cabinet);
  draft.site.id = "t";
  const std::string text = draft_file_text(draft);
  for (const char* remark :
       {"GUESSED: ring 1 runs 2, 4", "GUESSED: max_green_s of phase 4", "no pattern table",
        "no push button table", "overlap 1: phases 2, 4", "# [[loop]]\n# number = 2\n# phase = 4"})
    EXPECT_THAT(text, HasSubstr(remark));
  const ScratchDirectory folder;
  const std::filesystem::path file = folder.path() / "junction.toml";
  write_atomically(file, text);
  EXPECT_THAT([&] { (void)read_site(file); }, ThrowsMessage<InputError>(HasSubstr("legs")));
  write_atomically(
      file,
      text +
          "[[leg]]\nname = 'w'\nbearing_deg = 270\nexit_lanes = 0\n"
          "[[leg]]\nname = 'e'\nbearing_deg = 90\nexit_lanes = 1\n"
          "[[movement]]\nname = 'EBT'\nfrom = 'w'\nto = 'e'\nturn = 'through'\nlanes = [1]\nphases = [2]\n");
  EXPECT_THAT(differences_between(cabinet, read_site(file)), IsEmpty());
}

}  // namespace
}  // namespace greenveil::test
