#include "greenveil/base/files.hpp"
#include "greenveil/field/datacentre/survey/survey_plan.hpp"
#include "greenveil/field/datacentre/survey/survey_store.hpp"
#include "greenveil/field/helper/answer_store.hpp"
#include "greenveil/field/helper/schema.hpp"
#include "greenveil/field/helper/sum_store.hpp"
#include "support/errors.hpp"
#include "support/released.hpp"
#include "support/survey_servers.hpp"

namespace greenveil::test {
namespace {

namespace fs = std::filesystem;
using Sum = WindowAccount::Sum;

class SurveyStores : public testing::Test {
 protected:
  [[nodiscard]] fs::path copy_as(const char* name) const {
    fs::copy_file(file, scratch.path() / name);
    return scratch.path() / name;
  }

  ScratchDirectory scratch;
  const fs::path file = scratch.path() / "store.db";
  Random random{1, "test"};
  FieldSurvey survey = lay_out({{reference_site()}, periods_from("07:00-09:00")}, 1.8e9, random);
};

TEST_F(SurveyStores, ACopyOfAHelpersStoreIsANewOneOrElseMayNotUseTheSums) {
  const auto name_of = [&](const fs::path& place, bool has_moved = false) {
    SumStore store(place);
    return store.settle_in(has_moved) ? std::optional(store.name(random)) : std::nullopt;
  };
  const std::optional<Digest> name = name_of(file);
  EXPECT_EQ(name_of(file), name);
  EXPECT_THAT(name_of(copy_as("early.db")), testing::Optional(testing::Ne(name.value())));
  SurveyServers servers;
  servers.collect({0});
  SumStore(file).put(decode_running_sum(servers.helpers_store[0]));
  const fs::path late = copy_as("late.db");
  EXPECT_EQ(name_of(late), std::nullopt);
  EXPECT_EQ(name_of(late, true), name);
  EXPECT_EQ(name_of(late), name);
  EXPECT_EQ(encode(SumStore(late).sums().at(0)), servers.helpers_store[0]);
  EXPECT_EQ(fs::status(file).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST_F(SurveyStores, NoShareWithoutNoiseStaysOnDiskOnceItIsSealed) {
  SurveyServers servers;
  servers.window.id = survey.signals[0].windows[0].account.window.id;
  servers.leaders_store = encode(WindowAccount{servers.window});
  servers.restart_leader();
  SurveyStore leaders(file, Database::Access::kWrite);
  leaders.add(survey);
  SumStore helpers(scratch.path() / "helper.db");
  const auto store_both = [&] {
    leaders.put(servers.leader->account());
    helpers.put(decode_running_sum(servers.helpers_store[0]));
  };
  const auto is_on_disk = [&](const prio3::Field& share) {
    std::string all;
    for (const fs::path& each : fs::directory_iterator(scratch.path())) all += read_bytes(each, 1 << 24);
    return all.find(to_hex(prio3::encode(prio3::Vector{share}))) != std::string::npos;
  };

  servers.collect({0, 1});
  store_both();
  // Their shares of *nothing*, which no seal keeps.
  const prio3::Field leaders_share = servers.leader->account().sums[0].values.back();
  const prio3::Field helpers_share = decode_running_sum(servers.helpers_store[0]).waiting_buckets.back();
  ASSERT_TRUE(is_on_disk(leaders_share));
  ASSERT_TRUE(is_on_disk(helpers_share));

  ASSERT_EQ(servers.close().vehicles, 2);
  store_both();
  EXPECT_FALSE(is_on_disk(leaders_share));
  EXPECT_FALSE(is_on_disk(helpers_share));
}

TEST_F(SurveyStores, AHelpersStoreFromBeforeSurveysKeepsItsAnswers) {
  Database::Schema first = kHelperSchema;
  first.versions.resize(1);
  Database(file, first, Database::Access::kWrite)
      .run("INSERT INTO answers VALUES ('r', 'a', 5, 3.0, 1, 0, '00')");
  EXPECT_TRUE(SumStore(file).settle_in(false));
  EXPECT_EQ(AnswerStore(file, Database::Access::kRead).answers({}).size(), 1);
}

TEST_F(SurveyStores, AReleasedDataCentresStoreTakesASurveyAndSaysIfItIsDamaged) {
  copy_atomically(released("releases.db"), file);
  EXPECT_THAT(SurveyStore(file, Database::Access::kRead).list(), testing::IsEmpty());
  SurveyStore store(file, Database::Access::kWrite);
  store.add(survey);
  WindowAccount& account = survey.signals[0].windows[0].account;
  EXPECT_EQ(encode(store.read(1).signals.at(0).windows.at(0).account), encode(account));
  account.sums.emplace_back();
  store.put(account);
  EXPECT_THAT(error_of([&] { return store.read(1); }), HasSubstr("survey 1 is damaged"));
}

TEST_F(SurveyStores, ResultsLeaveOutWhatIsNotReleasedAndItsShareOfTheTime) {
  FieldSurvey::Window& window = survey.signals[0].windows[0];
  const prio3::Vector ones(window.account.window.cells, prio3::Field::of(1));
  window.watch.open_s = 1000;
  window.account.sums = {{.state = Sum::State::kLost, .vehicles = 10}, {.vehicles = 30, .values = ones}};
  EXPECT_THAT(why_unfinished(survey, survey.closes_s - 1).value(), HasSubstr("still open, with 30 reports"));
  EXPECT_THAT(why_unfinished(survey, survey.closes_s).value(), HasSubstr("--seal-late"));
  EXPECT_THAT(results_of(survey).signals[0].tallies[0].sums, testing::Each(0));
  window.account.sums[1].state = Sum::State::kReleased;
  EXPECT_EQ(why_unfinished(survey, survey.closes_s), std::nullopt);
  const Tally tally = results_of(survey).signals[0].tallies[0];
  EXPECT_THAT(tally.sums, testing::Each(1));
  EXPECT_EQ(tally.vehicles, 30);
  EXPECT_EQ(tally.open_s, 750);
}

}  // namespace
}  // namespace greenveil::test
