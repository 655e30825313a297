#include <numeric>

#include "greenveil/datacentre/survey_leader.hpp"
#include "greenveil/helper/survey_helper.hpp"
#include "greenveil/privacy/survey_topics.hpp"
#include "greenveil/survey/survey.hpp"
#include "greenveil/survey/window_questions.hpp"
#include "support/drive.hpp"
#include "support/unit_rig.hpp"

namespace greenveil::test {
namespace {

using namespace two_server;

constexpr double kSlotS = 90;
/// Too little noise to show.
constexpr double kPrice = 100;
constexpr uint16_t kLink = 10;

/// One vehicle, with a window open at its junction. It is driven a second at a time.
class SurveyedUnit : public UnitRig {
 protected:
  SurveyedUnit() : UnitRig(Mechanism::kTwoServer) {
    policy = {.visit_epsilon = 3 * kPrice,
              .survey_epsilon_at_a_junction = 1000 * kPrice,
              .survey_epsilon_in_all = 1000 * kPrice,
              .survey_slot_s = kSlotS};
    fix = Drive{}.at(1e4);
    stored.clear();
    restart(policy);
    open_window();
  }

  void open_window(uint32_t clock_zero_s = 0, uint32_t from_s = 0) {
    const uint32_t closes_s = slot_at(now_s) + 86'400;
    const Window window{"reference",
                        {},
                        closes_s,
                        to_micro(kPrice),
                        questionnaire.cells(),
                        encode(WindowQuestions{questionnaire, {{from_s, closes_s, clock_zero_s}}})};
    announcement = announce(window, centre);
    leader.emplace(WindowAccount{window}, ServerRun{}, [](const WindowAccount&) {});
  }

  void pass_a_second(const Fix& place) {
    unit->observe(fix = place, now_s += 1);
    send_up_all();
    if (announces) unit->receive(topics::of("reference", topics::kSurveyWindow), announcement, now_s);
    if (!collects || unit->survey_topics().empty()) return;
    const uint32_t slot = slot_at(now_s);
    unit->receive(*unit->survey_topics().begin(),
                  leader->invite(keys, trust, survey_helper.offer(slot), slot, slot), now_s);
    EXPECT_THAT(unit->outgoing(now_s),
                testing::Not(testing::Contains(testing::Field(&Publication::topic, kReports))));
    send_up_all(0.1);
    if (const std::optional<Bytes> batch = leader->batch())
      leader->finish_round(survey_helper.answer(*batch, slot).value().message);
  }

  void send_up_all(double later_s = 0) {
    for (const Publication& message : unit->outgoing(now_s + later_s)) {
      if (message.topic != kReports) {
        send_up(message);
        continue;
      }
      leader->receive(message.payload);
      reports.emplace_back(now_s, message.payload.size());
    }
  }

  void drive(const Drive& way, double until_s) {
    while (now_s < way.start_s + until_s) pass_a_second(way.at(now_s + 1));
  }

  /// Enters the zone early in a slot, and goes on until the report is overdue.
  void visit(double wait_s, double for_s = 3 * kSlotS) {
    now_s = std::ceil(now_s / kSlotS) * kSlotS + 0.05;
    drive({now_s, wait_s}, for_s);
  }

  void idle(double seconds) { drive({now_s - 1e4}, 1e4 + seconds); }

  [[nodiscard]] WindowAccount::Total close() {
    const uint32_t closes_s = leader->account().window.closes_s;
    leader->seal(closes_s, draw_noise);
    for (const Bytes& request : leader->closing_requests(centre))
      leader->take_share(
          open_closed_share(survey_helper.answer(request, closes_s)->message, servers.helpers, trust));
    return leader->account().total();
  }

  [[nodiscard]] Json held() const { return Json::parse(stored)["survey"]["held"]; }

  const std::string kReports = topics::of("reference", topics::kSurveyReport);
  const Questionnaire questionnaire = prepare_survey(reference_site()).questionnaire;
  VehiclePolicy policy;
  DrawWindowNoise draw_noise = [this](const Window& window) { return draw_window_noise(window, random); };
  CentreKeys keys{centre, BoxKey(draw_key_seed(random))};
  SurveyHelper survey_helper{
      {helpers_identity, draw_key_seed(random), {}, {}, {}, [](const RunningSum&) {}, draw_noise}, trust};
  std::optional<SurveyLeader> leader;
  Bytes announcement;
  bool announces = true;
  bool collects = true;
  std::vector<std::pair<double, size_t>> reports;  ///< When, and how many bytes.
};

int64_t sum_of(const std::vector<int64_t>& cells) {
  return std::accumulate(cells.begin(), cells.end(), int64_t{0});
}

TEST_F(SurveyedUnit, ReportsOnceAVisitWellAfterItsSlotWhateverItsDelay) {
  constexpr int kVisits = 8;
  for (int count = 0; count < kVisits; ++count) {
    visit(count % 2 == 0 ? 10 : 60);
    ASSERT_EQ(reports.size(), count + 1);
    const double slots = (reports.back().first - (now_s - 3 * kSlotS)) / kSlotS;
    EXPECT_GT(slots, 4.0 / 3 - 0.02);
    EXPECT_LT(slots, 7.0 / 3 + 0.05);
  }
  const WindowAccount::Total total = close();
  EXPECT_EQ(total.vehicles, kVisits);
  EXPECT_EQ(sum_of(total.cells), kVisits);
  const size_t movement = questionnaire.movement_of(kLink).value();
  int64_t stopped_once = 0;
  for (size_t outcome = 0; outcome < kOutcomes; ++outcome) {
    const int64_t count = total.cells[Questionnaire::outcome_cell(movement, outcome)];
    if (questionnaire.outcomes(movement)[outcome].stops == 1) {
      stopped_once += count;
    } else {
      EXPECT_EQ(count, 0) << outcome;
    }
  }
  EXPECT_GT(stopped_once, 0);
}

TEST_F(SurveyedUnit, CountsItsArrivalOnTheClockOfThePlansOffset) {
  collects = false;
  const size_t first =
      questionnaire.arrival_cell(questionnaire.movements[*questionnaire.movement_of(kLink)].approach, 0);
  const double bin_s = questionnaire.cycle_s / kArrivalBins;
  // One vehicle in ten draws this question.
  for (int count = 0; count < 200; ++count) {
    const Drive way{now_s};
    open_window(static_cast<uint32_t>(way.start_s + Drive::kToTheLineS - 2.5 * bin_s));
    drive(way, 100);
    const size_t bucket = held().back()["bucket"];
    if (bucket < first || bucket >= first + kArrivalBins) continue;
    EXPECT_EQ(bucket - first, 2);
    return;
  }
  FAIL() << "it was never asked";
}

TEST_F(SurveyedUnit, SendsNothingInTheSameBytesIfItHasNotPassedByThen) {
  visit(4 * kSlotS, 6 * kSlotS);
  visit(10);
  ASSERT_EQ(reports.size(), 2);
  EXPECT_EQ(reports[0].second, reports[1].second);
  EXPECT_EQ(sum_of(close().cells), 1);
}

TEST_F(SurveyedUnit, TakesNoWindowThatItHearsLateOrThatIsForOtherTimes) {
  const Drive way{now_s, 60};
  announces = false;
  drive(way, 15);
  announces = true;
  drive(way, 200);
  open_window(0, slot_at(now_s) + 3600);
  visit(0);
  EXPECT_EQ(unit->counts().surveys_joined, 0);
  EXPECT_THAT(reports, testing::IsEmpty());
}

TEST_F(SurveyedUnit, PaysFromTheVisitsBudgetAtOnceAndLeavesTheRestForLiveRounds) {
  drive({now_s, 600}, 45);
  EXPECT_EQ(Json::parse(stored)["visit_micro_epsilon"]["reference"], to_micro(kPrice));
  run_for(5);
  EXPECT_EQ(ask(western_count(3 * kPrice)), 0);
  EXPECT_EQ(ask(western_count(2 * kPrice)), 1);
}

TEST_F(SurveyedUnit, SaysNothingPastItsBoundOnTheTrip) {
  policy.trip_epsilon = policy.visit_epsilon;
  restart(policy);
  visit(10);
  visit(10);
  const WindowAccount::Total total = close();
  EXPECT_EQ(total.vehicles, 2);
  EXPECT_EQ(sum_of(total.cells), 1);
}

TEST_F(SurveyedUnit, ChargesACommuterForBeingAskedAndThenSaysNothing) {
  policy.survey_epsilon_at_a_junction = 2 * kPrice;
  restart(policy);
  visit(4 * kSlotS, 6 * kSlotS);
  visit(10);
  restart(policy);
  visit(10);
  EXPECT_EQ(unit->counts().surveys_past_bound, 1);
  const WindowAccount::Total total = close();
  EXPECT_EQ(total.vehicles, 3);
  EXPECT_EQ(sum_of(total.cells), 1);
}

TEST_F(SurveyedUnit, TakesNoPartIfItsOwnerAllowsNothing) {
  policy.survey_epsilon_in_all = 0;
  restart(policy);
  visit(10);
  EXPECT_EQ(unit->counts().surveys_joined, 0);
}

TEST_F(SurveyedUnit, KeepsItsReportOverARestartAndSendsItOnceAtATimeDrawnAnew) {
  visit(10, 80);
  const double due_s = held().at(0)["send_s"];
  now_s += 3600;
  restart(policy);
  EXPECT_GT(now_s, due_s);
  idle(3 * kSlotS);
  restart(policy);
  idle(3 * kSlotS);
  EXPECT_EQ(reports.size(), 1);
  EXPECT_EQ(sum_of(close().cells), 1);
}

TEST_F(SurveyedUnit, SendsNoReportThatItCannotStrikeFromItsDisk) {
  visit(10, 80);
  disk_full = true;
  idle(3 * kSlotS);
  EXPECT_THAT(reports, testing::IsEmpty());
  disk_full = false;
  idle(2 * kSlotS);
  EXPECT_EQ(reports.size(), 1);
}

TEST_F(SurveyedUnit, ReportsToNoOtherWindowAndDropsTheReportWhenItsOwnCloses) {
  visit(10, 80);
  open_window();
  idle(3 * kSlotS);
  EXPECT_THAT(reports, testing::IsEmpty());
  EXPECT_EQ(held().size(), 1);
  now_s += 86'400;
  idle(3);
  EXPECT_EQ(held().size(), 0);
}

TEST_F(SurveyedUnit, ForSurveysOnlyItListensForAsLongHoweverLongItStays) {
  policy.surveys_only = true;
  restart(policy);
  const Drive way{now_s, 60};
  int listened_s = 0;
  while (now_s < way.start_s + 150) {
    pass_a_second(way.at(now_s + 1));
    EXPECT_FALSE(unit->round_topics().contains(topics::of("reference", topics::kRound)));
    listened_s += unit->round_topics().empty() ? 0 : 1;
  }
  EXPECT_THAT(listened_s, testing::AllOf(testing::Ge(5), testing::Le(6)));
  EXPECT_EQ(unit->counts().surveys_joined, 1);
}

}  // namespace
}  // namespace greenveil::test
