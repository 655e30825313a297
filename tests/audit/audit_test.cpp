#include "greenveil/audit/audit.hpp"

#include <gtest/gtest.h>

#include "greenveil/audit/lower_bound.hpp"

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

}  // namespace
}  // namespace greenveil::test
