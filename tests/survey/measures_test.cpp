#include "greenveil/survey/measures.hpp"

#include <gmock/gmock.h>

#include "support/made_up_survey.hpp"

namespace greenveil::test {
namespace {

Interval delay_found(const MadeUpSurvey& made, size_t movement) {
  return measure(made.survey)[0][0].movements[movement].performance.value().delay_s;
}

double true_mean(const MadeUpSurvey& made, uint16_t link,
                 const std::function<double(const Passage&)>& figure) {
  double total = 0;
  double vehicles = 0;
  for (const Passage& passage : made.truth[0]) {
    total += passage.link == link ? figure(passage) : 0;
    vehicles += passage.link == link ? 1 : 0;
  }
  return total / vehicles;
}

TEST(Questionnaire, MarksByLotSoThatTheMeanIsKept) {
  const Questionnaire questions = prepare_survey(stale_site()).questionnaire;
  Random lots(1, "lots");
  for (const Passage& passage : {Passage{1, 0, 6, 0}, Passage{1, 0, 47, 1}, Passage{1, 0, 200, 3}}) {
    double total_s = 0;
    double asked = 0;
    for (int draw = 0; draw < 20'000; ++draw) {
      const size_t outcome = questions.cell_for(passage, lots) - Questionnaire::outcome_cell(1, 0);
      if (outcome >= kOutcomes) continue;
      ASSERT_EQ(questions.outcomes(1)[outcome].stops, std::min(2, passage.stops));
      total_s += questions.outcomes(1)[outcome].delay_s;
      ++asked;
    }
    EXPECT_NEAR(total_s / asked, passage.delay_s, 0.04 * passage.delay_s);
    // Which question it gets does not depend on what it met.
    EXPECT_NEAR(asked / 20'000, Questionnaire::kAskedOutcome, 0.01);
  }
}

TEST(Questionnaire, SaysNothingOfALinkThatItDoesNotAskAboutOrOfABrokenPassage) {
  const Questionnaire questions = prepare_survey(stale_site()).questionnaire;
  Random lots(1, "lots");
  EXPECT_EQ(questions.cell_for({.link = 99}, lots), questions.cells());
  EXPECT_EQ(questions.cell_for({.delay_s = NAN}, lots), questions.cells());
}

TEST(Measures, CoverTheTruthAboutNineTimesInTen) {
  double intervals = 0;
  double covering = 0;
  for (uint64_t seed = 1; seed <= 25; ++seed) {
    const MadeUpSurvey made = made_up_survey({stale_site()}, seed);
    const SignalMeasures measures = measure(made.survey)[0][0];
    for (uint16_t link = 0; link < 4; ++link) {
      const Performance& found = measures.movements[link].performance.value();
      for (const auto& [interval, truth] :
           {std::pair(found.delay_s, true_mean(made, link, &Passage::delay_s)),
            std::pair(found.arrivals_on_green,
                      true_mean(made, link, [](const Passage& one) { return one.stops == 0; }))}) {
        ++intervals;
        covering += interval.low <= truth && truth <= interval.high ? 1 : 0;
      }
    }
  }
  EXPECT_THAT(covering / intervals, testing::AllOf(testing::Gt(0.83), testing::Lt(0.98)));
}

TEST(Measures, WidenWithTheNoiseAndNarrowWithTheVehicles) {
  const double usual = delay_found(made_up_survey({stale_site()}, 1, 0.1), 0).deviation();
  EXPECT_GT(delay_found(made_up_survey({stale_site()}, 1, 0.1, 0.4), 0).deviation(), 1.1 * usual);
  const MadeUpSurvey everyone = made_up_survey({stale_site()}, 1, 1, 1000);
  EXPECT_LT(delay_found(everyone, 0).deviation(), usual / 2);
  EXPECT_NEAR(delay_found(everyone, 3).value / true_mean(everyone, 3, &Passage::delay_s), 1, 0.06);
}

TEST(Measures, AreWithheldWhereNoiseIsAllThereIs) {
  for (const MadeUpSurvey& made :
       {made_up_survey({stale_site()}, 1, 0), made_up_survey({stale_site()}, 1, 0.05, 0.02)}) {
    const SignalMeasures measures = measure(made.survey)[0][0];
    EXPECT_FALSE(measures.delay_s);
    for (const MovementMeasures& movement : measures.movements) EXPECT_FALSE(movement.performance);
  }
}

TEST(Measures, FindAPlatoonAndABlockedRoad) {
  SurveyedSignal signal = prepare_survey(stale_site());
  Tally& tally =
      signal.tallies.emplace_back(Tally{3600, 2000, std::vector<int64_t>(signal.questionnaire.cells() + 1)});
  Random lots(1, "lots");
  for (int vehicle = 0; vehicle < 2000; ++vehicle)
    ++tally.sums[signal.questionnaire.cell_for({1, 90.0 * vehicle + 35, 10, 1, 20, vehicle % 4 == 0}, lots)];
  tally.sums.pop_back();
  const SignalMeasures measures = measure(signal, 0, 1);
  EXPECT_GT(measures.arrivals[1].value()[2].low, 0.8);
  EXPECT_FALSE(measures.arrivals[0]);
  EXPECT_NEAR(measures.movements[1].blocked.value().value, 0.25, 0.05);
}

TEST(Measures, GradeDelayAsTheManualDoes) {
  std::string grades;
  for (const double delay_s : {10.0, 10.1, 35.0, 55.0, 80.0, 80.1}) grades += level_of_service(delay_s);
  EXPECT_EQ(grades, "ABCDEF");
}

}  // namespace
}  // namespace greenveil::test
