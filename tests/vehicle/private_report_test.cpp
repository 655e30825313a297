#include "greenveil/vehicle/private_report.hpp"

#include <sys/ptrace.h>
#include <sys/wait.h>

#include <csignal>

#include "greenveil/vehicle/answer.hpp"
#include "support/errors.hpp"
#include "support/two_server_round.hpp"

namespace greenveil::test {
namespace {

TEST(PrivateBucket, IsTheCellWhileTheBudgetLastsAndOtherwiseNothingForFree) {
  const Query query = counts_query(3, 1);
  Budget visit(2);
  Budget trip(3);
  const auto ask = [&](const std::vector<double>& values) {
    return private_bucket(query, values, {visit, trip});
  };
  EXPECT_THAT((std::vector{ask({0, NAN, -1}), ask({0, 1, 1}), ask({}), ask({9}), ask({1})}),
              testing::ElementsAre(3, 1, 3, 0, 3));
  visit = Budget(2);
  EXPECT_THAT((std::vector{ask({0, 0, 1, 1}), ask({1})}), testing::ElementsAre(2, 3));
  EXPECT_EQ(visit.spent(), to_micro(1));
}

class Reporting : public TwoServers, public testing::Test {
 protected:
  std::string refusal(const two_server::Offer& offer) {
    const two_server::Terms terms({{"junction", 1, 7}, keys.box.public_key(), offer, counts_query(1, 1)},
                                  keys.signing);
    return error_of<BadMessage>([&] {
      return private_report(accept_terms(terms.message(), helpers, trust), {1}, {budget, unlimited},
                            pseudonym, random);
    });
  }

  std::vector<PublicKey> helpers = {helpers_identity.public_key()};
  Pseudonym pseudonym = vehicle();
  Budget budget{1};
  Budget unlimited;
};

TEST_F(Reporting, TakesTheHelpersKeyOnlyFromAHelperThatTheAuthorityNames) {
  EXPECT_THAT(refusal(two_server::sign_offer(keys.signing, keys.box.public_key(), 7)),
              HasSubstr("has not named"));
  two_server::Offer swapped = helper.offer(7);
  swapped.key = keys.box.public_key();
  EXPECT_THAT(refusal(swapped), HasSubstr("wrongly signed"));
  EXPECT_THAT(refusal(helper.offer(6)), HasSubstr("lapsed"));
  EXPECT_THAT(refusal(two_server::sign_offer(helpers_identity, {}, 7)), HasSubstr("weak"));
  EXPECT_EQ(budget.spent(), 0);
  EXPECT_EQ(refusal(helper.offer(7)), "no error");
}

/// The machine instructions that `work` takes, counted one at a time in a copy of this process.
std::optional<size_t> instructions_in(const std::function<void()>& work) {
  const pid_t child = fork();
  if (child == 0) {
    if (ptrace(PTRACE_TRACEME, 0, nullptr, nullptr) != 0) _exit(1);
    kill(getpid(), SIGSTOP);
    work();
    _exit(0);
  }
  size_t count = 0;
  int status = 0;
  for (; waitpid(child, &status, 0) == child && WIFSTOPPED(status); ++count) {
    if (ptrace(PTRACE_SINGLESTEP, child, nullptr, nullptr) != 0) kill(child, SIGKILL);
  }
  return WIFEXITED(status) && WEXITSTATUS(status) == 0 ? std::optional(count) : std::nullopt;
}

TEST_F(Reporting, TakesTheSameInstructionsAndBytesWhereverTheVehicleIsAndWhateverItHasSpent) {
#ifdef GREENVEIL_SANITIZED
  GTEST_SKIP() << "the sanitizers add branches of their own";
#endif
  if (!instructions_in([] {})) GTEST_SKIP() << "this system does not let a process step through its child";
  const Query query{
      {{.links = {1, 2, 3}, .to_s = 5}, {.links = {1, 2, 3}, .motion = Motion::kQueued, .from_s = 5}}, 1};
  const two_server::Terms terms = two_server::Terms::open(lead(query).invitation(), trust);
  const auto report_from = [&](const VehicleState& state) {
    return private_report(terms, answer(query, state), {budget, unlimited}, pseudonym, random);
  };
  const size_t bytes = report_from({}).size();
  const std::array<VehicleState, 5> states = {{{1, 3, 10}, {}, {3, 80, 0}, {2, 80, 9}, {9, 3, 10}}};
  std::array<size_t, 2 * states.size()> to_choose{};
  for (size_t trial = 0; trial < to_choose.size(); ++trial) {
    budget = Budget(1, trial < states.size() ? to_micro(1) : 0);
    const VehicleState& state = states[trial % states.size()];
    to_choose[trial] = instructions_in([&] {
                         (void)private_bucket(query, answer(query, state), {budget, unlimited});
                       }).value();
  }
  EXPECT_THAT(to_choose, testing::Each(to_choose.front()));
  // Stepping is slow, so the whole report is counted for one answer and for nothing.
  std::array<size_t, 2> to_report{};
  for (size_t trial = 0; trial < to_report.size(); ++trial) {
    const auto work = [&] {
      if (report_from(states[trial]).size() != bytes) _exit(1);
    };
    to_report[trial] = instructions_in(work).value();
  }
  EXPECT_GT(to_report[0], 10'000);
  EXPECT_EQ(to_report[0], to_report[1]);
}

}  // namespace
}  // namespace greenveil::test
