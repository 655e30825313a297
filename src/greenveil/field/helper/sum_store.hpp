#pragma once

#include "greenveil/field/service/database.hpp"
#include "greenveil/helper/running_sum.hpp"

namespace greenveil {

/// The helper's shares of surveys' sums. Each call may throw StoreFailure.
class SumStore {
 public:
  explicit SumStore(const std::filesystem::path& file);

  /// Makes this its home. Returns false if it has sums from elsewhere, unless it `has_moved`.
  [[nodiscard]] bool settle_in(bool has_moved);

  /// Drawn the first time that it is asked for. Both throw InputError if what is stored is damaged.
  [[nodiscard]] Digest name(Random& random);
  [[nodiscard]] std::vector<RunningSum> sums();

  void put(const RunningSum& sum);

  /// Removes some of those whose windows closed before that time. Returns whether more may remain.
  bool remove_before(int64_t time_s);

 private:
  std::filesystem::path file_;
  Database database_;
};

}  // namespace greenveil
