#include "greenveil/vehicle/survey_book.hpp"

#include <gtest/gtest.h>

#include "greenveil/base/error.hpp"
#include "greenveil/privacy/random.hpp"

namespace greenveil {
namespace {

constexpr double kDayS = 86'400;

std::string text_of(const SurveyBook& book) {
  Json json = book.to_json();
  json["format_version"] = 3;
  return to_text(json);
}

TEST(SurveyBook, KeepsBothBoundsOverAny28DaysAcrossRestarts) {
  Random random(1, "test");
  std::string stored;
  std::vector<std::pair<double, std::string>> paid;
  size_t most_here = 0;
  size_t most_in_all = 0;
  for (double now_s = 1e9; now_s < 1e9 + 100 * kDayS;) {
    now_s += random.unit() * kDayS / 2;
    SurveyBook book(4, 9, stored);
    const std::string junction = std::to_string(random.below(4));
    if (book.try_charge(junction, to_micro(1), now_s)) paid.emplace_back(now_s, junction);
    stored = text_of(book);
    std::vector<std::string> lately;
    for (const auto& [time_s, place] : paid) {
      if (time_s >= now_s - 28 * kDayS) lately.push_back(place);
    }
    most_here = std::max<size_t>(most_here, std::ranges::count(lately, junction));
    most_in_all = std::max(most_in_all, lately.size());
  }
  EXPECT_EQ(most_here, 4);
  EXPECT_EQ(most_in_all, 9);
  EXPECT_GT(paid.size(), 27) << "old charges lapse";
}

TEST(SurveyBook, AClockSetBackRefillsNothing) {
  SurveyBook book(1, 1, "");
  EXPECT_TRUE(book.try_charge("a", to_micro(1), 1e9));
  EXPECT_FALSE(book.try_charge("a", 1, 1e9 - 100 * kDayS));
}

TEST(SurveyBook, OpensEarlierBudgetsAndRefusesADamagedOne) {
  EXPECT_TRUE(SurveyBook(1, 1, R"({"format_version": 2})").try_charge("a", 1, 1e9));
  for (const char* survey :
       {"1", R"({"charges": [{"day": 1, "junction": "a", "micro_epsilon": -1}], "held": []})"})
    EXPECT_THROW(SurveyBook(1, 1, fmt::format(R"({{"format_version": 3, "survey": {}}})", survey)),
                 InputError);
}

}  // namespace
}  // namespace greenveil
