#include "greenveil/audit/audit.hpp"

#include <gtest/gtest.h>

#include "greenveil/audit/lower_bound.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil::test {
namespace {

TEST(LowerBound, MatchesClopperPearsonByHand) {
  // 300 of 300 against 0 of 300: the rates are at least r and at most 1 - r, where r^300 = 0.025.
  EXPECT_NEAR(epsilon_lower_bound(std::vector<Scores>(400, {1}), std::vector<Scores>(400, {0}), 0.95), 4.3923,
              1e-3);
  EXPECT_EQ(epsilon_lower_bound(std::vector<Scores>(400, {1}), std::vector<Scores>(400, {1}), 0.95), 0);
}

const AuditSettings kQuick{.epsilon = 1.5, .trials = 2000, .skip_crypto = true};

TEST(Audit, PassesSecureWithABoundNearTheClaim) {
  const AuditResult result = audit(Subject::kSecure, kQuick);
  EXPECT_FALSE(result.flagged);
  EXPECT_GT(result.lower_bound, 1.1);
}

TEST(Audit, FlagsThePaperAndEachBrokenMechanism) {
  for (const Subject subject : {Subject::kHalfNoise, Subject::kNoClipping, Subject::kNoLedger}) {
    EXPECT_TRUE(audit(subject, kQuick).flagged) << static_cast<int>(subject);
  }
  EXPECT_TRUE(
      audit(Subject::kPaper, {.epsilon = 3.49, .vehicles = 50, .trials = 500, .skip_crypto = true}).flagged);
}

TEST(Audit, LooksInsideTheColludersShares) {
  const AuditSettings settings{.epsilon = 1, .vehicles = 10, .trials = 200};
  EXPECT_FALSE(audit(Subject::kSecure, settings).flagged);
  EXPECT_TRUE(audit(Subject::kNoThreshold, settings).flagged);
}

const AuditSettings kWithMessages{.epsilon = 0.75, .vehicles = 4, .trials = 300, .confidence = 0.99};

class TwoServerAudit : public testing::TestWithParam<Attack> {};

TEST_P(TwoServerAudit, FindsALeakButNoneAboveTheClaim) {
  const AuditResult result = audit(Subject::kTwoServer, GetParam(), kWithMessages);
  EXPECT_FALSE(result.flagged);
  EXPECT_GT(result.lower_bound, 0.2) << "an attack that learns nothing tests nothing";
}

INSTANTIATE_TEST_SUITE_P(Under, TwoServerAudit, testing::ValuesIn(attacks_on(Subject::kTwoServer, {})));

class BrokenTwin : public testing::TestWithParam<int> {};

TEST_P(BrokenTwin, IsFlagged) { EXPECT_TRUE(audit(static_cast<Subject>(GetParam()), kWithMessages).flagged); }

INSTANTIATE_TEST_SUITE_P(OfTwoServer, BrokenTwin,
                         testing::Range(static_cast<int>(Subject::kTwoServer) + 1,
                                        static_cast<int>(Subject::kSurvey)),
                         [](const auto& given) { return replace_all(kSubjectNames[given.param], "-", "_"); });

INSTANTIATE_TEST_SUITE_P(OfTheSurvey, BrokenTwin,
                         testing::Range(static_cast<int>(Subject::kSurvey) + 1,
                                        static_cast<int>(kSubjectNames.size())),
                         [](const auto& given) { return replace_all(kSubjectNames[given.param], "-", "_"); });

TEST(Audit, FindsThatASurveyLeaksNoMoreThanItsPriceAndNothingByItsTimeOfSending) {
  for (const Attack attack : {Attack::kHostileLeader, Attack::kHostileHelper}) {
    const AuditResult result = audit(Subject::kSurvey, attack, kWithMessages);
    EXPECT_FALSE(result.flagged);
    EXPECT_GT(result.lower_bound, 0.2) << "an attack that learns nothing tests nothing";
  }
  EXPECT_EQ(audit(Subject::kSurvey, Attack::kTimeOfSending, kWithMessages).lower_bound, 0);
}

TEST(Audit, TheInventedRosterReadsAnUnguardedVehicleAndIsHeldToItsFigureByTodays) {
  const AuditSettings settings{.epsilon = 1, .trials = 400, .confidence = 0.99};
  // 3.99 is the most that 300 trials can show: every secret was read.
  EXPECT_GT(audit(Subject::kInventedRoster, settings).lower_bound, 3.9);
  const AuditResult guarded = audit(Subject::kSecure, Attack::kInventedRoster, settings);
  EXPECT_FALSE(guarded.flagged);
  EXPECT_GT(audit(Subject::kNoRosterCheck, settings).lower_bound, guarded.claim);
}

TEST(Audit, GivesTheFiguresThatTheManualStatesForSecure) {
  EXPECT_NEAR(epsilon_under_one_share(3, 1), 3, 1e-6);
  EXPECT_NEAR(epsilon_under_one_share(3, 2), 3.69, 0.005);
  EXPECT_NEAR(epsilon_under_one_share(3, 9), 5.2, 0.005);
  EXPECT_NEAR(epsilon_under_one_share(3, shape_for(kMaxRoster, {0.1, 0}).honest()), 9.8, 0.005);
}

}  // namespace
}  // namespace greenveil::test
