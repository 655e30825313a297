#include "greenveil/field/datacentre/release_store.hpp"

#include "greenveil/base/files.hpp"
#include "greenveil/field/datacentre/datacentre_role.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"
#include "support/errors.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using enum Database::Access;

EndedRound round_of(const std::string& junction, uint32_t number, int64_t sum) {
  const Query query = western_count(3);
  return {junction, {number, query}, secure_release({sum}, query, shape_for(10, {}), 9)};
}

class Store : public testing::Test {
 protected:
  ScratchDirectory scratch;
  std::filesystem::path file = scratch.path() / "releases.db";
};

TEST_F(Store, KeepsTheFirstReleaseOfARoundAndWithholdsASecond) {
  std::vector<EndedRound> rounds = {round_of("a", 100, 4)};
  ReleaseStore(file, kWrite).add(rounds);
  rounds = {round_of("a", 100, 5), round_of("b", 100, 6)};
  ReleaseStore(file, kWrite).add(rounds);
  EXPECT_FALSE(rounds[0].release);
  EXPECT_TRUE(rounds[1].release);
  EXPECT_EQ(ReleaseStore(file, kRead).releases({.junction = "a"}).at(0)["cells"][0]["sum"], 4);
  EXPECT_NO_THROW(require_private(file));
}

TEST_F(Store, FiltersSummarisesAndForgets) {
  ReleaseStore store(file, kWrite);
  std::vector<EndedRound> rounds = {round_of("a", 86'400, 2), round_of("a", 86'401, 4),
                                    round_of("a", 86'402, 9), round_of("b", 5, 1)};
  store.add(rounds);
  const Json stream = store.statistics(filter_from({{"from", "1970-01-02"}})).at(0)["streams"][0];
  EXPECT_EQ(stream["releases"], 3);
  EXPECT_EQ(stream["mean"], 5);
  EXPECT_NEAR(stream["standard_deviation"].get<double>(), std::sqrt(13), 1e-9);
  EXPECT_EQ(store.releases(filter_from({{"to", "86402"}, {"limit", "1"}})).at(0)["round"], 86'401);
  EXPECT_EQ(store.releases({.junction = "a' OR '1'='1"}).size(), 0);
  EXPECT_THAT(error_of([] { return filter_from({{"from", "noon"}}); }), HasSubstr("YYYY-MM-DD"));
  EXPECT_FALSE(store.remove_before(86'402));
  EXPECT_EQ(store.releases({}).size(), 1);
}

TEST_F(Store, MigratesAnOlderSchemaAndRefusesANewerOrForeignOne) {
  const Database::Schema first = {"test", 7, {"CREATE TABLE t (a)"}};
  const Database::Schema second = {"test", 7, {"CREATE TABLE t (a)", "ALTER TABLE t ADD b DEFAULT 2"}};
  Database(file, first, kWrite).run("INSERT INTO t VALUES (1)");
  EXPECT_EQ(Database(file, second, kWrite).first_row("SELECT a + b FROM t"), Database::Values{int64_t{3}});
  EXPECT_THAT(error_of([&] { return Database(file, first, kWrite); }), HasSubstr("version 2"));
  EXPECT_THAT(error_of([&] { return ReleaseStore(file, kWrite); }),
              HasSubstr("not a Greenveil release store"));
  write_atomically(file, std::string(200, 'x'));
  EXPECT_THAT(error_of([&] { return ReleaseStore(file, kWrite); }),
              HasSubstr("not a Greenveil release store"));
}

TEST(Outcome, ArrivesWithItsNoiseLawAndNeverWithImpossibleSums) {
  const EndedRound round = round_of("a", 100, 4);
  const Release heard = decode_outcome(encode_outcome(100, round.release), round.order).value();
  EXPECT_EQ(heard.vehicles, 9);
  EXPECT_EQ(heard.sums[0].value, 4);
  EXPECT_DOUBLE_EQ(heard.sums[0].noise.variance(), round.release->sums[0].noise.variance());
  EXPECT_FALSE(decode_outcome(encode_outcome(100, std::nullopt), round.order));
  EXPECT_THROW((void)decode_outcome(encode_outcome(99, round.release), round.order), BadMessage);
  EXPECT_THROW((void)decode_outcome(encode_outcome(100, round_of("a", 100, 5000).release), round.order),
               BadMessage);
}

TEST(Outcome, OfTwoServersArrivesFromOneVehicleWithBothServersNoise) {
  const RoundOrder order{100, western_count(1), Mechanism::kTwoServer};
  EXPECT_EQ(decode_order(encode(order)).mechanism, Mechanism::kTwoServer);
  Release release = two_server_release({-3}, order.query, 1).value();
  const Release heard = decode_outcome(encode_outcome(100, release, Mechanism::kTwoServer), order).value();
  EXPECT_EQ(heard.sums[0].value, -3);
  EXPECT_EQ(heard.sums[0].noise.polya_shape, 2);
  release.sums[0].value = 500;
  EXPECT_THROW((void)decode_outcome(encode_outcome(100, release, Mechanism::kTwoServer), order), BadMessage);
}

TEST(Instances, ShareJunctionsEvenlyAndANewOneTakesOnlyItsOwn) {
  std::map<size_t, int> loads;
  for (int junction = 0; junction < 2000; ++junction) {
    const std::string id = std::to_string(junction);
    ++loads[instance_for(id, 10)];
    EXPECT_THAT(instance_for(id, 11), testing::AnyOf(11, instance_for(id, 10)));
  }
  EXPECT_EQ(loads.size(), 10);
  for (const auto& [instance, load] : loads) EXPECT_NEAR(load, 200, 50);
}

}  // namespace
}  // namespace greenveil::test
