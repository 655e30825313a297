#include "greenveil/survey/survey_file.hpp"

#include "greenveil/base/files.hpp"
#include "support/errors.hpp"
#include "support/made_up_survey.hpp"

namespace greenveil::test {
namespace {

using testing::HasSubstr;

class SurveyFile : public testing::Test {
 protected:
  Survey read(const std::string& text) {
    write_atomically(scratch_.path() / "survey.json", text);
    return read_survey(scratch_.path() / "survey.json");
  }

  std::string refusal(const std::string& text) {
    return error_of([&] { (void)read(text); });
  }

  const Json whole = to_json(made_up_survey({stale_site()}, 1).survey);

 private:
  ScratchDirectory scratch_;
};

TEST_F(SurveyFile, ReadsBackAsItWasWritten) {
  EXPECT_EQ(to_json(read(to_text(whole))), whole);
  EXPECT_EQ(whole["format_version"], 1);
  EXPECT_EQ(whole["movements"][3]["from"], "west");
  EXPECT_LT(whole["movements"][3]["delay_s"]["low"], whole["movements"][3]["delay_s"]["high"]);
}

TEST_F(SurveyFile, NamesThePlaceAndTheCauseOfAFault) {
  const std::string text = to_text(whole);
  EXPECT_THAT(refusal(text.substr(0, text.size() / 2)), HasSubstr("survey.json"));
  EXPECT_THAT(refusal("[]"), HasSubstr("not a survey"));
  const std::vector<std::tuple<const char*, Json, const char*>> faults = {
      {"/format_version", 2, "format_version is 2"},
      {"/epsilon", 0, "epsilon is 0"},
      {"/periods/0/to_s", 0, "to_s is 0"},
      {"/signals/0/tallies/0/sums", {1, 2}, "signals[0]: tallies[0]: it has 2 sums"},
      {"/signals/0/tallies/0/open_s", "long", "open_s is not a number"},
      {"/signals/0/tallies", Json::array(), "0 tallies for 1 periods"},
      {"/signals/0/questionnaire/movements/0/approach", 7, "approach is 7"},
      {"/signals/0/questionnaire/movements/0/links/0", 70, "links that its plan lacks"},
      {"/signals/0/plan/stages", Json::array(), "no stage"}};
  for (const auto& [place, value, cause] : faults) {
    Json broken = whole;
    broken[Json::json_pointer(place)] = value;
    EXPECT_THAT(refusal(to_text(broken)), HasSubstr(cause)) << place;
  }
}

TEST(RunningPlan, IsTheSameFromWhicheverStageItIsListed) {
  const RunningPlan plan = running_plan_of(stale_site());
  RunningPlan turned = plan;
  std::rotate(turned.stages.begin(), turned.stages.begin() + 1, turned.stages.end());
  EXPECT_FALSE(is_same_plan(plan, turned));
  *turned.offset_s += plan.stages.front().duration_s + 3 * plan.cycle_s();
  EXPECT_TRUE(is_same_plan(plan, turned));
  turned.stages[2].duration_s += 1;
  EXPECT_FALSE(is_same_plan(plan, turned));
}

}  // namespace
}  // namespace greenveil::test
