#include "support/survey_servers.hpp"

#include <rapidcheck.h>

#include "support/errors.hpp"

namespace greenveil::test {
namespace {

using namespace two_server;
using testing::ElementsAre;

constexpr size_t kNothing = 3;

class SurveyWindow : public testing::Test, public SurveyServers {
 protected:
  explicit SurveyWindow(double epsilon = kMostEpsilon) : SurveyServers(epsilon) {}

  std::string refusal_of(const Bytes& request) {
    return error_of<BadMessage>([&] { return ask_helper(request); });
  }
};

class NoisySurveyWindow : public SurveyWindow {
 protected:
  NoisySurveyWindow() : SurveyWindow(0.01) {}
};

TEST_F(SurveyWindow, ReleasesNothingAndDrawsNoNoiseUntilItCloses) {
  collect({0, kNothing});
  collect({2, 2});
  EXPECT_FALSE(leader->seal(kClosesS - 1, draw_noise));
  now_s = kClosesS - 1;
  EXPECT_THAT(
      refusal_of(sign_closing({window.digest(), store_name, leader->account().sums[0].mark}, keys.signing)),
      HasSubstr("still open"));
  EXPECT_EQ(leader->account().total().vehicles_awaited, 4);
  EXPECT_EQ(noise_draws, 0);
  const WindowAccount::Total total = close();
  EXPECT_THAT(total.cells, ElementsAre(1, 0, 2));
  EXPECT_EQ(total.vehicles, 4);
  EXPECT_EQ(noise_draws, 2);
}

TEST(SurveyCrashes, LoseOnlyTheRoundInFlightWhereverTheyCome) {
  enum Fate {
    kWhole,
    kBatchLost,
    kVerdictsLost,
    kLeaderDies,
    kHelperDiesBefore,
    kHelperDiesAfter,
    kDiskFull,
    kFates
  };
  EXPECT_TRUE(rc::check([] {
    SurveyServers servers;
    std::vector<int64_t> expected(3);
    const auto fates = *rc::gen::resize(
        8, rc::gen::container<std::vector<int>>(rc::gen::resize(100, rc::gen::inRange<int>(0, kFates))));
    for (size_t round = 0; round < fates.size(); ++round) {
      const int fate = fates[round];
      const Bytes batch = servers.batch_of({round % 3});
      if (fate == kHelperDiesBefore) servers.restart_helper();
      const auto answer = fate == kBatchLost ? std::nullopt : servers.helper->answer(batch, servers.now_s);
      if (fate == kHelperDiesAfter) servers.restart_helper();
      if (fate == kLeaderDies) servers.restart_leader();
      if (!answer || fate == kVerdictsLost || fate == kLeaderDies) continue;
      servers.disk_full = fate == kDiskFull;
      (void)error_of<std::runtime_error>([&] { return servers.leader->finish_round(answer->message); });
      if (!std::exchange(servers.disk_full, false)) ++expected[round % 3];
    }
    const WindowAccount::Total total = servers.close();
    RC_ASSERT(total.cells == expected);
    RC_ASSERT(total.vehicles_lost + total.vehicles_awaited == 0U);
    RC_ASSERT(total.noise_draws <= 2U);
  }));
}

TEST_F(SurveyWindow, TheHelperTakesOneBatchARoundAndGivesARetryTheSameBytes) {
  const CollectionTerms terms = invite();
  const Bytes one = report(terms, 1);
  leader->receive(one);
  EXPECT_EQ(leader->receive(one), Intake::Receipt::kDropped);
  const Bytes batch = leader->batch().value();
  EXPECT_EQ(leader->receive(report(terms, 1)), Intake::Receipt::kDropped);
  EXPECT_EQ(leader->batch(), batch);
  const Bytes verdicts = ask_helper(batch);
  EXPECT_EQ(ask_helper(batch), verdicts);

  Intake intake(terms, 7, keys.box, trust, kMaxRequestBytes);
  intake.receive(one);
  EXPECT_THAT(refusal_of(seal_batch({{1}, intake.close()}, terms, keys.box)), HasSubstr("a second batch"));
  leader->finish_round(verdicts);
  now_s += SurveyHelper::kRoundLastsS + 1;
  EXPECT_THAT(refusal_of(batch), HasSubstr("another time"));
  now_s -= SurveyHelper::kRoundLastsS + 1;
  EXPECT_THAT(refusal_of(batch), HasSubstr("another time")) << "though its clock was set back";
  EXPECT_THAT(close().cells, ElementsAre(0, 1, 0));
}

TEST_F(SurveyWindow, ABatchThatWasHeldUpCannotUndoALaterOne) {
  const Bytes held_up = batch_of({0});
  collect({1});
  EXPECT_THAT(refusal_of(held_up), HasSubstr("overtaken"));
  EXPECT_THAT(close().cells, ElementsAre(0, 1, 0));
}

TEST_F(SurveyWindow, AReportOpensOnlyUnderTheWindowThatItsVehicleSaw) {
  const CollectionTerms shown = invite();
  Intake intake(shown, 7, keys.box, trust, kMaxRequestBytes);
  intake.receive(report(shown, 0));
  const Batch batch{{}, intake.close()};
  for (const auto& change : std::vector<void (*)(Window&)>{
           [](Window& told) { --told.price; }, [](Window& told) { --told.closes_s; },
           [](Window& told) { told.questions = {1}; }, [](Window&) {}}) {
    Collection told = shown.collection();
    change(told.window);
    EXPECT_EQ(helper->answer(seal_batch(batch, {told, keys.signing}, keys.box), now_s).value().accepted,
              told.window.digest() == window.digest() ? 1 : 0);
  }
}

TEST_F(SurveyWindow, LeavesOutAReportThatIsNotOneHot) {
  const CollectionTerms terms = invite();
  Pseudonym liar = enrol_locally(authority, 7, random);
  leader->receive(encode(terms.report(prio3::Vector(4, prio3::Field::of(5)), liar, random)));
  leader->receive(report(terms, 2));
  EXPECT_EQ(leader->finish_round(ask_helper(leader->batch().value())), 1);
  EXPECT_THAT(close().cells, ElementsAre(0, 0, 1));
}

TEST_F(SurveyWindow, TakesNothingAfterItsClosingTime) {
  now_s = kClosesS - 2;
  const Bytes batch = batch_of({0});
  now_s = kClosesS;
  EXPECT_THAT(refusal_of(batch), HasSubstr("has closed"));
  EXPECT_THAT(error_of<BadMessage>([&] { return invite(); }), HasSubstr("has closed"));
}

TEST_F(NoisySurveyWindow, TheHelpersShareIsTheSameBytesEverAfterAndLacksNothing) {
  collect({0});
  const Bytes request = closings().at(0);
  disk_full = true;
  EXPECT_EQ(error_of<std::runtime_error>([&] { return ask_helper(request); }), "full");
  disk_full = false;
  const Bytes share = ask_helper(request);
  EXPECT_EQ(open_closed_share(share, helpers, trust).noisy_share.size(), 3);
  EXPECT_EQ(ask_helper(sign_closing({window.digest(), store_name}, keys.signing)), share);
  restart_helper();
  EXPECT_EQ(ask_helper(request), share);
  EXPECT_TRUE(decode_running_sum(helpers_store[0]).buckets.empty());
}

TEST_F(SurveyWindow, ARunThatBeganAfterTheClosingTimeSealsOnlyOnItsOperatorsWord) {
  collect({1});
  now_s = kClosesS;
  restart_leader();
  restart_helper();
  EXPECT_THAT(closings(), testing::IsEmpty());
  restart_leader(true);
  EXPECT_THAT(refusal_of(closings().at(0)), HasSubstr("--seal-late"));
  restart_leader();
  restart_helper(true);
  EXPECT_THAT(close().cells, ElementsAre(0, 1, 0));
}

TEST_F(SurveyWindow, ARestoredStoreLosesItsSumAndCorruptsNone) {
  collect({0});
  const HelperStore helpers_backup = helpers_store;
  collect({0});
  helpers_store = helpers_backup;
  restart_helper();
  EXPECT_EQ(collect({0}), 0);

  collect({1});
  const Bytes leaders_backup = leaders_store;
  collect({1});
  collect({1});
  leaders_store = leaders_backup;
  restart_leader();
  EXPECT_EQ(collect({1}), 0);

  collect({2});
  const WindowAccount::Total total = close();
  EXPECT_THAT(total.cells, ElementsAre(0, 0, 1));
  EXPECT_EQ(total.vehicles, 1);
  EXPECT_EQ(total.vehicles_lost, 5);
}

TEST_F(SurveyWindow, ASecondHelperMakesASumOfItsOwn) {
  collect({0});
  HelperStore first_store = std::exchange(helpers_store, {});
  store_name = {2};
  restart_helper();
  EXPECT_FALSE(leader->has_sum_with(helper->offer(7)));
  collect({1, 1});
  EXPECT_EQ(close().vehicles_awaited, 1);
  helpers_store = first_store;
  store_name = {1};
  restart_helper(true);
  const WindowAccount::Total total = close();
  EXPECT_THAT(total.cells, ElementsAre(1, 2, 0));
  EXPECT_EQ(total.noise_draws, 4);
}

TEST_F(SurveyWindow, GivesUpASumThatHonestServersCouldNotReach) {
  collect({0});
  const Closing closing = open_closing(closings().at(0), trust);
  EXPECT_THROW((void)open_closed_share(sign_share({closing, prio3::Vector(3)}, authority), helpers, trust),
               BadMessage);
  EXPECT_TRUE(leader->take_share({closing, prio3::Vector(3)}));
  EXPECT_EQ(leader->account().total().vehicles_lost, 1);
  EXPECT_THAT(leader->account().total().cells, ElementsAre(0, 0, 0));
}

TEST_F(SurveyWindow, AVehicleRefusesAHelperThatTheAuthorityHasNotNamed) {
  const Bytes& invitation = leader->invite(keys, trust, signed_by(keys.signing, helper->offer(7)), now_s, 7);
  EXPECT_THAT(error_of<BadMessage>([&] { return accept_collection(invitation, helpers, trust); }),
              HasSubstr("not named"));
}

}  // namespace
}  // namespace greenveil::test
