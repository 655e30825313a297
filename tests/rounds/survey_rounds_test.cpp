#include "greenveil/rounds/survey_rounds.hpp"

#include <gmock/gmock.h>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

const Questionnaire kQuestions{{{{0}, 0, 30}, {{1}, 1, 40}}, 2, 90};

SurveyRounds rounds() { return {Random(1, "keys"), Random(1, "leader"), Random(1, "helper")}; }

TEST(SurveyRounds, SumsAllRoundsAndLeavesOutNothing) {
  const size_t nothing = kQuestions.cells();
  const Tally tally = rounds().run(kQuestions, 1000, {{3, nothing}, {}, std::vector<size_t>(501, 5), {3}});
  std::vector<int64_t> expected(nothing);
  expected[3] = 2;
  expected[5] = 501;
  EXPECT_EQ(tally.sums, expected);
  EXPECT_EQ(tally.vehicles, 504);
  EXPECT_EQ(tally.noise_draws, 2);
}

TEST(SurveyRounds, EmulationGivesTheSameNoisySumsWindowAfterWindow) {
  SurveyRounds real = rounds();
  SurveyRounds emulated = rounds();
  for (const SurveyRounds::CellsByRound& cells : {SurveyRounds::CellsByRound{{1, 2}, {2}}, {}, {{7}}}) {
    const Tally first = real.run(kQuestions, 1, cells);
    const Tally second = emulated.emulate(kQuestions, 1, cells);
    EXPECT_EQ(first.sums, second.sums);
    EXPECT_EQ(first.vehicles, second.vehicles);
    EXPECT_EQ(first.noise_draws, second.noise_draws);
    EXPECT_EQ(std::ranges::min(first.sums) < 0, !cells.empty());
  }
}

TEST(SurveyRounds, RefusesAPriceOrACellOutOfRange) {
  EXPECT_THROW((void)rounds().run(kQuestions, 0, {{1}}), InputError);
  EXPECT_THROW((void)rounds().emulate(kQuestions, 1, {{kQuestions.cells() + 1}}), std::invalid_argument);
}

}  // namespace
}  // namespace greenveil
