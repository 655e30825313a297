#include "greenveil/vehicle/budget_book.hpp"

#include <gmock/gmock.h>

#include "greenveil/privacy/random.hpp"

namespace greenveil::test {
namespace {

struct Question {
  std::string junction;
  double price = 0;
};

/// The prices of the questions that a vehicle answers in one world but not in the other, which bounds what a
/// centre can learn. The worlds differ in whether it has anything to say at the junction "secret".
double loss_between_worlds(double trip_epsilon, const std::vector<Question>& questions) {
  BudgetBook speaks(1, trip_epsilon, "");
  BudgetBook silent(1, trip_epsilon, "");
  double loss = 0;
  for (const auto& [junction, price] : questions) {
    const bool in_first = speaks.ledger(junction).try_spend(to_micro(price));
    const bool in_second = junction != "secret" && silent.ledger(junction).try_spend(to_micro(price));
    if (in_first != in_second) loss += price;
  }
  EXPECT_LE(speaks.to_json()["trip_micro_epsilon"], to_micro(trip_epsilon));
  return loss;
}

TEST(TripBudget, LetsOneVisitCostTwiceEpsilonAtMostWhateverThePrices) {
  // Were a trip charged only what is spent, these would cost 0.9 + 1 + 0.99 + 0.89.
  EXPECT_LE(loss_between_worlds(1.89, {{"secret", 0.9}, {"a", 1}, {"b", 0.99}, {"c", 0.89}}), 2);
  EXPECT_EQ(loss_between_worlds(2, {{"a", 1}, {"secret", 1}, {"b", 1}, {"c", 1}}), 2)
      << "so epsilon alone is wrong";
  Random random(1, "centre");
  const std::vector<std::string> junctions = {"secret", "a", "b", "c", "d", "e"};
  for (int trip = 0; trip < 500; ++trip) {
    std::vector<Question> questions;
    while (questions.size() < 20)
      questions.push_back({junctions[random.below(junctions.size())], random.unit()});
    ASSERT_LE(loss_between_worlds(5 * random.unit(), questions), 2.0001);
  }
}

class Visit : public testing::Test {
 protected:
  Visit() {
    fixes(1, false);
    EXPECT_TRUE(answers());
  }

  void fixes(int count, bool outside, double apart_s = 1) {
    for (; count > 0; --count) book.move_on(now_s += apart_s, [&](const std::string&) { return outside; });
  }

  bool answers() { return book.ledger("a").try_spend(to_micro(3)); }

  BudgetBook book{3, std::nullopt, ""};
  double now_s = 1'000'000;
};

TEST_F(Visit, DoesNotEndOnWildFixes) {
  fixes(100, false);
  for (int burst = 0; burst < 20; ++burst) {
    fixes(8, true);
    fixes(1, false);
  }
  fixes(2, true, 30);
  fixes(1, false);
  fixes(50, true, 0.1);
  EXPECT_FALSE(answers());
  fixes(6, true);
  EXPECT_TRUE(answers());
}

TEST_F(Visit, LastsItsLeastTimeEvenAcrossARestart) {
  fixes(30, true);
  book = BudgetBook(3, std::nullopt, to_text(book.to_json()));
  fixes(29, true);
  EXPECT_FALSE(answers());
  fixes(1, true);
  EXPECT_TRUE(answers());
}

}  // namespace
}  // namespace greenveil::test
