#include <cmath>

#include "greenveil/base/text.hpp"
#include "support/shell.hpp"

namespace greenveil::test {
namespace {

TEST_F(Shell, SumClipsAndAddsNoMoreNoiseThanPromised) {
  succeed("yes 9 | head -15 >v.csv");
  const std::vector<std::string> lines = split(
      succeed("greenveil sum v.csv --epsilon 1 --sensitivity 2 --rounds 20000 --seed 1 --skip-crypto"), "\n");
  ASSERT_EQ(lines.size(), 20000);
  double squares = 0;
  for (const std::string& line : lines) squares += std::pow(std::stod(line) - 30, 2);
  const double ratio = std::exp(-0.5);
  EXPECT_NEAR(squares / 20000 / (2 * ratio / std::pow(1 - ratio, 2)), 1.5, 0.08);
}

TEST_F(Shell, SumRepeatsOnlyWithASeed) {
  const std::string sum =
      "greenveil sum '" PROJECT_DIR "/examples/vehicles.csv' --epsilon 0.1 --rounds 30 --drop 0.2 ";
  EXPECT_EQ(succeed(sum + "--seed 4294967297"), succeed(sum + "--seed 4294967297 --skip-crypto"));
  EXPECT_NE(succeed(sum + "--seed 4294967297"), succeed(sum + "--seed 1"));
  EXPECT_NE(succeed(sum), succeed(sum));
}

TEST_F(Shell, SumRefusesBadInput) {
  expect_refusal("yes 1 | head -1001 >v.csv; greenveil sum v.csv --epsilon 1",
                 "1001 vehicles, but the limit is 1000");
  expect_refusal("greenveil sum v.csv --epsilon 0", "epsilon is 0");
  expect_refusal("greenveil sum v.csv", "--epsilon is required");
}

TEST_F(Shell, AuditFailsOnALeak) {
  const std::string audit = "greenveil audit --skip-crypto --trials 3000 ";
  EXPECT_THAT(succeed(audit), testing::ContainsRegex("secure .*passed\npaper .*FLAGGED"));
  EXPECT_EQ(shell(audit + "--mechanism paper").status, 1);
}

}  // namespace
}  // namespace greenveil::test
