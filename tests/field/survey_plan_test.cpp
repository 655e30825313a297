#include "greenveil/field/datacentre/survey/survey_plan.hpp"

#include <cstdlib>
#include <ctime>

#include "greenveil/field/datacentre/survey/lights_follower.hpp"
#include "greenveil/survey/window_questions.hpp"
#include "support/errors.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

/// Friday 26 March 2027 at 08:00 in Berlin, whose clocks go forward that Sunday.
constexpr double kFridayS = 1'806'044'400;

class SurveyCalendar : public testing::Test {
 protected:
  SurveyCalendar() { set_zone("CET-1CEST,M3.5.0,M10.5.0/3"); }
  ~SurveyCalendar() override { set_zone(zone_before_ ? zone_before_->c_str() : nullptr); }

  static void set_zone(const char* zone) {
    zone != nullptr ? setenv("TZ", zone, 1) : unsetenv("TZ");
    tzset();
  }

  std::vector<WindowDay> days(double now_s = kFridayS) {
    const FieldSurvey survey = lay_out(plan, now_s, random);
    return decode_window_questions(survey.signals.at(0).windows.at(0).account.window.questions).days;
  }

  std::vector<std::string> starts(double now_s = kFridayS) {
    std::vector<std::string> texts;
    for (const WindowDay& day : days(now_s)) texts.push_back(time_text(day.from_s));
    return texts;
  }

  SurveyPlan plan{sites_in_a_row(2), periods_from("16:00-18:00, 7:00-09:00"), 2};
  Random random{1, "test"};

 private:
  const char* zone_ = std::getenv("TZ");
  std::optional<std::string> zone_before_ =
      zone_ != nullptr ? std::optional<std::string>(zone_) : std::nullopt;
};

TEST_F(SurveyCalendar, TakesWholeWeekdaysByTheWallClock) {
  EXPECT_THAT(starts(kFridayS - 7200), testing::ElementsAre("2027-03-26T06:00:00Z", "2027-03-29T05:00:00Z"));
  EXPECT_THAT(starts(), testing::ElementsAre("2027-03-29T05:00:00Z", "2027-03-30T05:00:00Z"));
  EXPECT_EQ(time_text(lay_out(plan, kFridayS, random).closes_s), "2027-03-31T16:00:00Z");
  plan.weekends = true;
  EXPECT_THAT(starts(), testing::ElementsAre("2027-03-27T06:00:00Z", "2027-03-28T05:00:00Z"));
}

TEST_F(SurveyCalendar, CountsOffsetsFromUnixTimeOrFromEachMidnight) {
  EXPECT_EQ(days()[1].clock_zero_s, 0);
  plan.offsets_from_midnight = true;
  EXPECT_EQ(time_text(days()[1].clock_zero_s), "2027-03-29T22:00:00Z");
}

TEST_F(SurveyCalendar, KnowsItsOwnSettingsInAnyOrderOfJunctions) {
  const std::string settings = settings_of(plan);
  std::swap(plan.sites[0], plan.sites[1]);
  EXPECT_EQ(settings_of(plan), settings);
  plan.sites[0].offset_s += 10;
  EXPECT_NE(settings_of(plan), settings);
}

TEST_F(SurveyCalendar, RefusesWhatCannotBeRun) {
  for (const auto& [text, cause] :
       std::vector<std::pair<std::string, std::string>>{{"7-9", "not a time"},
                                                        {"07:00", "not a period"},
                                                        {"", "number of"},
                                                        {"22:00-02:00", "midnight"},
                                                        {"7:00-9:00,8:59-24:00", "overlap"}})
    EXPECT_THAT(error_of([given = text] { return periods_from(given); }), HasSubstr(cause));
  EXPECT_THAT(error_of([] { return checked_date("2027-02-30"); }), HasSubstr("not a date"));
  plan.first_day = "2027-03-01";
  EXPECT_THAT(error_of([&] { return days(); }), HasSubstr("ended at 2027-03-02T17:00:00Z"));
  plan.first_day = "2028-03-01";
  EXPECT_THAT(error_of([&] { return days(); }), HasSubstr("within 100 days"));
}

TEST(LightsFollower, TellsOnlyWhatItHasSeenWithoutAGap) {
  LightsFollower follower({"a", "b", "b"});
  const auto hear = [&](int first, int second, double now_s) {
    const Json json = {{"format_version", 1}, {"movements", {{"a", first}, {"b", second}}}};
    const std::optional<LightsFollower::Shown> shown = follower.hear(bytes_of(to_text(json)), now_s);
    return shown ? fmt::format("{}>{} {}", shown->before, shown->state, shown->seconds) : "";
  };
  EXPECT_EQ(hear(6, 3, 100), "");
  EXPECT_EQ(hear(8, 5, 101), ">Grr 1");
  EXPECT_EQ(hear(0, 0, 101.5), "Grr>rGG 0.5");
  EXPECT_EQ(hear(6, 3, 102), "");
  EXPECT_EQ(hear(6, 3, 110), "");
  EXPECT_THROW((void)follower.hear(bytes_of(R"({"format_version": 1, "movements": {}})"), 111), BadMessage);
}

}  // namespace
}  // namespace greenveil::test
