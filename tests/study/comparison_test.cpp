#include "greenveil/study/comparison.hpp"

#include <gtest/gtest.h>

namespace greenveil::test {
namespace {

RunResult result(const std::string& controller, uint64_t seed, double delay_s, double epsilon = 3) {
  RunResult made{{.scenario = "high", .controller = controller, .seed = seed}};
  made.settings.control.epsilon = epsilon;
  made.summary.emplace(Json{{"delay_s", delay_s}, {"privacy", {{"epsilon_per_visit_max", epsilon}}}});
  return made;
}

TEST(Comparison, DifferencesArePairedBySeed) {
  const std::vector<Case> cases = cases_of({result("predictive", 1, 18), result("predictive", 2, 38),
                                            result("actuated", 1, 20), result("actuated", 2, 40)});
  const Estimate gap = cases.at(0).contenders.at(0).difference(cases[0].baseline(), "/delay_s").value();
  EXPECT_EQ(text_of(gap, true), "-2.00 ± 0.00");
  EXPECT_EQ(
      finding_of(cases),
      "On high, predictive has 7% less delay than actuated, while no vehicle spends over epsilon 3 a visit.");
}

TEST(Comparison, LabelsNameOnlySettingsThatMatter) {
  const std::vector<Case> cases = cases_of({result("lp", 1, 30, 1), result("lp", 1, 30, 3),
                                            result("predictive", 1, 29, 1), result("predictive", 1, 28, 3)});
  ASSERT_EQ(cases.at(0).contenders.size(), 3);
  EXPECT_EQ(cases[0].contenders[0].label, "lp");
  EXPECT_EQ(cases[0].contenders[2].label, "predictive (epsilon 3)");
}

}  // namespace
}  // namespace greenveil::test
