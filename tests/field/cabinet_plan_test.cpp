#include <gmock/gmock.h>

#include <random>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/field/programming/plan_installer.hpp"
#include "greenveil/field/programming/selection_keeper.hpp"
#include "support/table_cabinet.hpp"

namespace greenveil::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

/// The cycle is 80 s, and phases 2 and 6 start 19 s into it.
Site coordinated_site() {
  Site site = reference_site();
  site.phases[1].coordinated = site.phases[5].coordinated = true;
  site.offset_s = 70;
  return site;
}

/// Stands for SIGKILL: nothing of the product's catches it.
struct Killed {};

class CabinetPlan : public testing::Test {
 protected:
  CabinetPlan() { start_afresh(); }

  void start_afresh() {
    cabinet = TableCabinet(request.site);
    cabinet.schedule(1, 100, 5, {{1, 20}, {2, -30}, {3, 20}, {4, 30}, {5, 20}, {6, -30}, {7, 20}, {8, 30}});
    original = cabinet.objects;
    std::filesystem::remove(file);
  }

  void install() {
    UndoRecord record(file);
    PlanInstaller installer(cabinet, "cabinet", record, cabinet);
    installer.recover();
    const PlanProposal proposal = propose_plan(cabinet, request);
    installer.install(request, proposal, target_pattern(cabinet, request, proposal));
  }

  void undo() {
    UndoRecord record(file);
    PlanInstaller(cabinet, "cabinet", record, cabinet).undo();
  }

  void expect_refusal(const std::string& cause) {
    const auto before = cabinet.objects;
    EXPECT_THAT([&] { install(); }, ThrowsMessage<std::runtime_error>(HasSubstr(cause)));
    EXPECT_TRUE(cabinet.objects == before) << cause;
  }

  /// From the request of that number, before or after the cabinet acts on it. False if the work ended first.
  bool cut_off(size_t step, bool after, bool by_a_kill, const std::function<void()>& work) {
    const size_t last = cabinet.requests + step;
    (after ? cabinet.after_request : cabinet.before_request) = [&] {
      if (cabinet.requests < last) return;
      // The next line may destroy this very closure.
      const bool killed = by_a_kill;
      cabinet.before_request = [] { throw SnmpFailure("no answer"); };
      if (killed) throw Killed();
      throw SnmpFailure("no answer");
    };
    bool was_cut = true;
    try {
      work();
      was_cut = false;
    } catch (const Killed&) {
    } catch (const std::runtime_error& failure) {
      EXPECT_THAT(failure.what(), HasSubstr("no answer"));
    }
    cabinet.before_request = cabinet.after_request = [] {};
    return was_cut;
  }

  PlanPattern pattern_of(const Site& site) {
    TableCabinet own(site);
    return propose_plan(own, {.site = site}).plan;
  }

  // In memory where possible, since each step waits for the record to reach the disk.
  ScratchDirectory folder{access("/dev/shm", W_OK) == 0 ? "/dev/shm"
                                                        : std::filesystem::temp_directory_path()};
  std::filesystem::path file = folder.path() / "undo.json";
  PlanRequest request{.site = coordinated_site()};
  TableCabinet cabinet{request.site};
  std::map<Oid, SnmpValue> original;
};

TEST_F(CabinetPlan, ShowsTheDifferenceWithoutWriting) {
  const PlanProposal proposal = propose_plan(cabinet, request);
  EXPECT_EQ(target_pattern(cabinet, request, proposal).number, 2);
  const Rows rows = comparison_rows(proposal.phases, proposal.running, proposal.plan.pattern);
  EXPECT_THAT(rows, Contains(ElementsAre("cycle_s", "100", "80", "-20")));
  EXPECT_THAT(rows, Contains(ElementsAre("offset_s", "5", "9", "+4")));
  EXPECT_THAT(rows, Contains(ElementsAre("phase 2 split_s", "30", "21", "-9")));
  EXPECT_THAT(rows, Contains(ElementsAre("phase 3 recall", "min", "max", "changed")));
  EXPECT_EQ(cabinet.writes, 0);
}

TEST_F(CabinetPlan, GoesToASparePatternAndIsUndoneInOneStepHoweverOftenSelected) {
  install();
  EXPECT_EQ(cabinet.number({4, 14, 0}), 2);
  EXPECT_EQ(cabinet.number({4, 7, 1, 2, 2}), 80);
  EXPECT_EQ(cabinet.number({4, 9, 1, 3, 2, 5}), 19);
  EXPECT_EQ(cabinet.number({4, 9, 1, 5, 2, 6}), 1);
  EXPECT_EQ(cabinet.number({4, 7, 1, 2, 1}), 100);
  const auto installed = cabinet.objects;
  cabinet.set({{pattern_selector(), 0}});
  install();
  EXPECT_TRUE(cabinet.objects == installed);
  undo();
  EXPECT_TRUE(cabinet.objects == original);
  EXPECT_THAT([&] { undo(); }, ThrowsMessage<InputError>(HasSubstr("nothing to undo")));
}

TEST_F(CabinetPlan, LastingPlansReplaceTheScheduledPatternAndAreUndoneInTurn) {
  request.lasting = true;
  install();
  EXPECT_EQ(cabinet.number({4, 7, 1, 2, 1}), 80);
  EXPECT_EQ(cabinet.number({4, 14, 0}), 0);
  const auto first = cabinet.objects;
  request.site.offset_s = 1;
  install();
  EXPECT_EQ(cabinet.number({4, 7, 1, 3, 1}), 20);
  undo();
  EXPECT_TRUE(cabinet.objects == first);
  cabinet.at({4, 7, 1, 3, 1}) = 33L;
  EXPECT_THAT([&] { undo(); }, ThrowsMessage<std::runtime_error>(HasSubstr("changed by another manager")));
  cabinet.objects = first;
  undo();
  EXPECT_TRUE(cabinet.objects == original);
}

TEST_F(CabinetPlan, ARunCutOffAtAnyStepLeavesWholePatternsAndTheNextRecovers) {
  // Each of: lasting, a kill or a dead line, before or after the cabinet acts, undone or installed next.
  for (int kind = 0; kind < 16; ++kind) {
    request.lasting = (kind & 1) != 0;
    start_afresh();
    const StoredPattern before = read_pattern(cabinet, request.lasting ? 1 : 2, 8);
    install();
    const auto installed = cabinet.objects;
    const StoredPattern after = read_pattern(cabinet, before.number, 8);
    size_t left_open = 0;
    // Those before it only read.
    constexpr size_t kFirstStep = 18;
    for (size_t step = kFirstStep;; ++step) {
      SCOPED_TRACE(testing::Message() << "kind " << kind << ", step " << step);
      start_afresh();
      cabinet.reopens = kind % 3 != 0;
      if (!cut_off(step, (kind & 4) != 0, (kind & 2) != 0, [&] { install(); })) break;
      const StoredPattern held = read_pattern(cabinet, before.number, 8);
      ASSERT_TRUE(held == after || (held == before && cabinet.number({4, 14, 0}) == 0));
      if (cabinet.writes == 0) continue;
      ASSERT_GT(step, kFirstStep);
      left_open += cabinet.state() != 1 ? 1 : 0;
      if ((kind & 8) != 0) {
        install();
        ASSERT_TRUE(cabinet.objects == installed);
      }
      undo();
      ASSERT_TRUE(cabinet.objects == original);
      ASSERT_EQ(UndoRecord(file).latest("cabinet"), nullptr);
    }
    EXPECT_GE(left_open, 8);
  }
}

TEST_F(CabinetPlan, AnUndoCutOffAtAnyStepCanBeRepeated) {
  for (const bool after : {false, true}) {
    size_t step = 1;
    for (;; ++step) {
      start_afresh();
      install();
      if (!cut_off(step, after, after, [&] { undo(); })) break;
      undo();
      ASSERT_TRUE(cabinet.objects == original) << step;
    }
    EXPECT_GT(step, 15);
  }
}

TEST_F(CabinetPlan, OneFailedRequestAtAnyStepIsClearedUpByTheSameRun) {
  for (const bool buffers : {true, false}) {
    size_t failures = 0;
    for (size_t step = 1; step == 1 || cabinet.requests >= step; ++step) {
      start_afresh();
      cabinet.buffers = buffers;
      cabinet.before_request = [&] {
        if (cabinet.requests == step) throw SnmpRefusal("genErr");
      };
      try {
        install();
      } catch (const std::runtime_error& failure) {
        ++failures;
        ASSERT_TRUE(cabinet.objects == original) << step << ": " << failure.what();
        cabinet.requests = step + 1;
      }
    }
    EXPECT_GT(failures, 30);
  }
}

TEST_F(CabinetPlan, StepsRepeatedAfterLostAnswersDoNotDerailIt) {
  cabinet.loses_first_answers = true;
  install();
  EXPECT_EQ(cabinet.number({4, 10, 0}), 2);
  undo();
  EXPECT_TRUE(cabinet.objects == original);
}

TEST_F(CabinetPlan, IsTakenBackIfTheCabinetDoesNotTakeItWhole) {
  cabinet.verify_error = "ring 2\x1b is short";
  expect_refusal("own check failed: ring 2  is short");
  start_afresh();
  cabinet.on_write = [](const Oid&, long& value) { value = value == 80 ? 79 : value; };
  expect_refusal("does not read back");
  start_afresh();
  cabinet.on_write = [](const Oid& name, long&) {
    if (name == pattern_selector()) throw SnmpRefusal("noAccess");
  };
  expect_refusal("noAccess");
  start_afresh();
  cabinet.at({4, 11, 0}) = 2L;
  cabinet.after_request = [&] {
    const bool selected = cabinet.number({4, 14, 0}) != 0;
    cabinet.at({4, 11, 0}) = selected ? 9L : 2L;
    if (selected) cabinet.at({4, 10, 0}) = kFreePattern;
  };
  expect_refusal("runs free, and reports splits that overrun");
  start_afresh();
  cabinet.stop_at_s = 0;
  expect_refusal("interrupted");
  // Asked during the check, of a cabinet that then has to commit, and be written back.
  start_afresh();
  cabinet.reopens = false;
  cabinet.after_request = [&] { cabinet.stop_at_s = cabinet.state() == 6 ? 0 : cabinet.stop_at_s; };
  expect_refusal("interrupted");
  start_afresh();
  cabinet.verifies_for_ever = true;
  EXPECT_THAT([&] { install(); }, ThrowsMessage<std::runtime_error>(HasSubstr("did not end in 30 s")));
  cabinet.verifies_for_ever = false;
  undo();
  EXPECT_TRUE(cabinet.objects == original);
}

TEST_F(CabinetPlan, NeverTakesOverAnotherManagersTransaction) {
  for (const long state : {2, 6}) {
    cabinet.state() = state;
    expect_refusal("another manager has a transaction open");
  }
  EXPECT_EQ(cabinet.writes, 0);

  // Theirs opens between our look and our own opening.
  start_afresh();
  cabinet.on_write = [&](const Oid&, long&) { cabinet.state() = 2; };
  EXPECT_THROW(install(), std::runtime_error);
  expect_refusal("another manager has a transaction open");
  EXPECT_EQ(cabinet.writes, 1);

  // Ours was left open, but this one has got further, or is much later.
  for (const auto& [state, later_s] : {std::pair(6L, 0), std::pair(2L, 4000)}) {
    start_afresh();
    cabinet.after_request = [&] {
      if (cabinet.writes == 2) throw Killed();
    };
    EXPECT_THROW(install(), Killed);
    cabinet.after_request = [] {};
    cabinet.state() = state;
    cabinet.wait(later_s);
    expect_refusal("another manager has a transaction open");
    EXPECT_EQ(cabinet.writes, 2);
  }
}

TEST_F(CabinetPlan, WritesNothingToACabinetThatIsNotReadyForIt) {
  const std::vector<std::tuple<Oid, SnmpValue, const char*>> cases = {
      {{3, 5, 0}, 10L, "police panel"},
      {{3, 5, 0}, 9L, "remote manual"},
      {{3, 6, 0}, 4L, "flash"},
      {{3, 9, 0}, 128L, "stop time"},
      {{6, 4, 0}, 2L, "preemption"},
      {{4, 14, 0}, 254L, "another manager has selected free"},
      {{1, 5, 1, 4, 1}, 34L, "holding or omitting"},
      {{1, 2, 1, 8, 3}, 45L, "phase 3: yellow_s is 4.5 in the cabinet"},
      {{4, 5, 0}, 1L, "none of the cabinet's 1 patterns is blank"},
      {{4, 5, 0}, {}, "no pattern table"},
      {{4, 6, 0}, 3L, "several offsets"}};
  for (const auto& [name, value, cause] : cases) {
    start_afresh();
    cabinet.at(name) = value;
    expect_refusal(cause);
    EXPECT_EQ(cabinet.writes, 0) << cause;
  }
}

TEST_F(CabinetPlan, TakesOnlyAPatternThatNothingElseUses) {
  cabinet.at({4, 7, 1, 4, 2}) = 1L;
  cabinet.at({5, 2, 0}) = 1L;
  cabinet.at({5, 3, 1, 2, 1}) = 3L;
  for (const auto& [pattern, cause] : std::map<long, const char*>{{1, "is running"},
                                                                  {2, "shares split 1 with pattern 1"},
                                                                  {3, "schedule calls it"},
                                                                  {5, "has no pattern 5"}}) {
    request.pattern = pattern;
    expect_refusal(cause);
  }
  request.pattern.reset();
  install();
  EXPECT_EQ(cabinet.number({4, 14, 0}), 4);
  request.lasting = true;
  expect_refusal("hides what the schedule calls");
  undo();
  cabinet.at({4, 7, 1, 2, 4}) = 90L;
  request = {.site = request.site, .pattern = 4};
  expect_refusal("it holds a plan");
  request.overwrite = true;
  install();
  undo();
  EXPECT_EQ(cabinet.number({4, 7, 1, 2, 4}), 90);
}

TEST_F(CabinetPlan, CountsTheOffsetToWhereTheCabinetDoes) {
  // Phase 6 leads, and so is green from 0 to 18 s; phase 2 from 19 to 37 s.
  std::swap(request.site.phases[4], request.site.phases[5]);
  for (const auto& [sync_point, offset_s] :
       std::map<long, long>{{2, 70}, {4, 9}, {5, 8}, {6, 27}, {7, 11}, {8, 30}}) {
    start_afresh();
    cabinet.at({4, 7, 1, 6, 2}) = sync_point;
    install();
    EXPECT_EQ(cabinet.number({4, 7, 1, 3, 2}), offset_s) << sync_point;
  }
  undo();
  request.offset_point = OffsetPoint::kLastGreen;
  install();
  EXPECT_EQ(cabinet.number({4, 7, 1, 3, 2}), 9);
}

TEST_F(CabinetPlan, WholeSplitsMeetAtBarriersAndCutNothingShort) {
  std::mt19937 random(1);
  const auto tenths = [&](int low, int high) {
    return static_cast<double>(low + random() % (high - low + 1)) / 10;
  };
  for (int trial = 0; trial < 100; ++trial) {
    Site site = reference_site();
    for (PhaseTiming& phase : site.phases) {
      phase.green_s = trial % 2 == 0 ? tenths(100, 110) : tenths(100, 400);
      phase.yellow_s = tenths(30, 50);
      phase.red_clearance_s = tenths(0, 25);
      phase.walk_s = phase.number % 2 == 0 ? std::floor(phase.green_s) : 0;
    }
    site.offset_s = tenths(0, 9000);
    const StoredPattern pattern = pattern_of(site).pattern;
    const auto pair_s = [&](int first) {
      return pattern.splits.at(first).seconds + pattern.splits.at(first + 1).seconds;
    };
    ASSERT_EQ(pair_s(1), pair_s(5));
    ASSERT_EQ(pair_s(3), pair_s(7));
    ASSERT_EQ(pair_s(1) + pair_s(3), pattern.cycle_s);
    ASSERT_LT(pattern.offset_s, pattern.cycle_s);
    for (const PhaseTiming& phase : site.phases) {
      const double green_s = static_cast<double>(pattern.splits.at(phase.number).seconds) - phase.yellow_s -
                             phase.red_clearance_s;
      ASSERT_GE(green_s + 1e-9, std::max(phase.min_green_s, phase.walk_s));
      ASSERT_GT(green_s, phase.green_s - 2);
    }
  }
}

TEST_F(CabinetPlan, RefusesAPlanUnderWhichACabinetWouldRunFree) {
  const auto refused = [&](const char* cause, const std::function<void(Site&)>& change) {
    Site site = coordinated_site();
    change(site);
    EXPECT_THAT([&] { pattern_of(site); }, ThrowsMessage<InputError>(HasSubstr(cause)));
  };
  refused("at most 255 s", [](Site& site) { site.phases[1].green_s = 200; });
  refused("cannot be green together", [](Site& site) { site.phases[3].coordinated = true; });
  refused("need a cycle of 56 s", [](Site& site) {
    for (PhaseTiming& phase : site.phases) std::tie(phase.green_s, phase.yellow_s) = std::pair(10, 3.5);
  });
  refused("runs free", [](Site& site) {
    site = reference_site();
    site.actuated = true;
  });
  request.site.phases[3].ped_clearance_s = 25;
  request.site.phases[2].max_green_s = 12;
  start_afresh();
  EXPECT_THAT(propose_plan(cabinet, request).plan.notes,
              ElementsAre(HasSubstr("Phase 3: its maximum of 12 s"),
                          HasSubstr("Phase 4: a walk needs a split of 28 s")));
  cabinet.at({1, 2, 1, 21, 4}) = 257L;
  expect_refusal("the cabinet recalls its walk");
}

TEST_F(CabinetPlan, KeepsASelectionThroughAnOverrideButGivesWayToAnotherManager) {
  install();
  const StoredPattern pattern = read_pattern(cabinet, 2, 8);
  const double start_s = cabinet.time_s;
  std::vector<double> renewals_s;
  cabinet.on_write = [&](const Oid&, long&) { renewals_s.push_back(cabinet.time_s - start_s); };
  cabinet.before_request = [&] {
    const double time_s = cabinet.time_s - start_s;
    cabinet.at({3, 5, 0}) = time_s > 3 && time_s < 19 ? kPolicePanelControl : kSystemControl;
    if (time_s == 14) cabinet.at({4, 14, 0}) = 0L;
    if (time_s == 22) throw SnmpFailure("no answer");
  };
  cabinet.stop_at_s = start_s + 25;
  std::vector<std::string> told;
  const auto tell = [&](const std::string& line) { told.push_back(line); };
  keep_selected(cabinet, pattern, 10, cabinet, tell);
  EXPECT_THAT(renewals_s, ElementsAre(0, 2, 20, 24, 26));
  EXPECT_THAT(told, Contains(HasSubstr("police panel")));
  EXPECT_EQ(cabinet.number({4, 14, 0}), 0);

  cabinet.stop_at_s += 100;
  cabinet.at({4, 14, 0}) = kFreePattern;
  EXPECT_THROW(keep_selected(cabinet, pattern, 10, cabinet, tell), std::runtime_error);
  EXPECT_EQ(cabinet.number({4, 14, 0}), kFreePattern);
}

TEST_F(CabinetPlan, ARecordThatIsInUseDamagedOrNewerStopsItBeforeAnyWrite) {
  install();
  const std::string text = read_text(file);
  {
    const UndoRecord other(file);
    expect_refusal("another run is using it");
  }
  write_atomically(file, replace_all(text, "\"format_version\": 1", "\"format_version\": 2"));
  expect_refusal("reads up to 1");
  write_atomically(file, replace_all(text, "\"cycle_s\": 0", "\"cycle_s\": -1"));
  expect_refusal("cycle_s");
  write_atomically(file, text.substr(0, text.size() / 2));
  expect_refusal("undo.json");
}

}  // namespace
}  // namespace greenveil::test
