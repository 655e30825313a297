#include "greenveil/field/helper/sum_store.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/field/helper/schema.hpp"
#include "greenveil/field/service/store_home.hpp"
#include "greenveil/field/service/store_upkeep.hpp"
#include "greenveil/field/service/stored_bytes.hpp"

namespace greenveil {

SumStore::SumStore(const std::filesystem::path& file)
    : file_(file), database_(file, kHelperSchema, Database::Access::kWrite) {}

bool SumStore::settle_in(bool has_moved) {
  if (is_at_home(database_, file_)) return true;
  const bool has_sums = !database_.first_row("SELECT 1 FROM survey_sums LIMIT 1").empty();
  if (has_sums && !has_moved) return false;
  database_.transaction([&] {
    // A copy made before any survey is a store of its own.
    if (!has_sums) database_.run("DELETE FROM store_name");
    record_home(database_, file_);
  });
  return true;
}

Digest SumStore::name(Random& random) {
  Digest name{};
  const Database::Values row = database_.first_row("SELECT name FROM store_name");
  if (row.empty()) {
    random.fill(name);
    database_.run("INSERT INTO store_name VALUES (?)", {to_hex(name)});
  } else if (!from_hex(std::get<std::string>(row[0]), name)) {
    reject("{}: its name is damaged", file_.string());
  }
  return name;
}

std::vector<RunningSum> SumStore::sums() {
  std::vector<RunningSum> sums;
  try {
    database_.run("SELECT shares FROM survey_sums", {}, [&](const Database::Values& row) {
      sums.push_back(decode_running_sum(stored_bytes(row[0])));
    });
  } catch (const BadMessage& fault) {
    reject("{}: a survey's sum cannot be read: {}", file_.string(), fault.what());
  }
  return sums;
}

void SumStore::put(const RunningSum& sum) {
  database_.run("INSERT OR REPLACE INTO survey_sums VALUES (?, ?, ?, ?, ?)",
                {to_hex(sum.window.digest()), int64_t{sum.mark.number}, sum.window.junction,
                 int64_t{sum.window.closes_s}, to_hex(encode(sum))});
  if (!sum.sealed_share.empty()) database_.erase_history();
}

bool SumStore::remove_before(int64_t time_s) {
  return database_.run(
             "DELETE FROM survey_sums WHERE rowid IN (SELECT rowid FROM survey_sums WHERE closes < ? LIMIT "
             "?)",
             {time_s, Retention::kMostRemovedAtOnce}) == Retention::kMostRemovedAtOnce;
}

}  // namespace greenveil
