#pragma once

#include "greenveil/base/json.hpp"
#include "greenveil/field/datacentre/round_host.hpp"
#include "greenveil/field/release_filter.hpp"
#include "greenveil/field/service/database.hpp"

namespace greenveil {

/// Every release, and nothing else. Each call may throw StoreFailure.
class ReleaseStore {
 public:
  ReleaseStore(const std::filesystem::path& file, Database::Access access);

  /// Stores the rounds' releases, all or none. One that is there already is taken out of its round instead.
  void add(std::vector<EndedRound>& rounds);

  /// Removes some of those before that time, so as never to hold up a round. Returns whether more may remain.
  bool remove_before(int64_t time_s);

  /// The latest that match, oldest first.
  [[nodiscard]] Json releases(const ReleaseFilter& filter);

  /// For each junction, and each stream that was asked about: the mean, spread and range of its releases.
  [[nodiscard]] Json statistics(const ReleaseFilter& filter);

 private:
  void each_release(const ReleaseFilter& filter, int64_t limit, const std::function<void(Json)>& take);

  Database database_;
};

}  // namespace greenveil
