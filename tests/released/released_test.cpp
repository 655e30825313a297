#include "support/released.hpp"

#include <gmock/gmock.h>

#include "greenveil/field/datacentre/release_store.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/vehicle/budget_book.hpp"
#include "released/transcript.hpp"

namespace greenveil::test {
namespace {

TEST(Released, TheSecureProtocolsMessagesAreUnchanged) {
  EXPECT_EQ(secure_transcript(), read_text(released("messages.txt")));
}

TEST(Released, AProgramWithAnOnBoardUnitStillWorksAndItsBudgetOpensWhole) {
  const Json before = read_json(released("budget.json"));
  for (const std::string& stored : {std::string(), to_text(before)}) {
    const Json after = Json::parse(budget_after_two_rounds(stored));
    for (const char* key : {"trip_micro_epsilon", "visit_micro_epsilon"}) EXPECT_EQ(after[key], before[key]);
  }
  BudgetBook book(3, 6, to_text(before));
  EXPECT_FALSE(book.ledger("reference").try_spend(1));
  EXPECT_TRUE(book.ledger("second").try_spend(to_micro(3)));
  EXPECT_FALSE(book.ledger("third").try_spend(1));
}

TEST(Released, TheReleaseStoreReadsTheSameBeforeAndAfterItIsMigrated) {
  const ScratchDirectory scratch;
  const std::filesystem::path file = scratch.path() / "releases.db";
  copy_atomically(released("releases.db"), file);
  const Json statistics = read_json(released("statistics.json"));
  ASSERT_GT(statistics.at(0)["vehicles"]["releases"], 2);
  for (const Database::Access access : {Database::Access::kRead, Database::Access::kWrite}) {
    ReleaseStore store(file, access);
    EXPECT_EQ(store.statistics({}), statistics);
    for (const Json& release : store.releases({})) EXPECT_EQ(release["mechanism"], "secure");
  }
}

TEST(Released, TheJunctionFileIsTheSameJunction) {
  Site site = read_site(released("junction.toml"));
  site.cabinet = reference_site().cabinet;
  EXPECT_EQ(junction_file_text(site), junction_file_text(reference_site()));
}

}  // namespace
}  // namespace greenveil::test
