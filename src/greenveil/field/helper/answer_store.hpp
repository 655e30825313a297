#pragma once

#include "greenveil/base/json.hpp"
#include "greenveil/field/release_filter.hpp"
#include "greenveil/field/service/database.hpp"
#include "greenveil/helper/helper.hpp"

namespace greenveil {

/// Every answer that the helper has given: a record of what the data centre asked, and the bytes for a retry
/// after a restart. Privacy does not rest on it. Each call may throw StoreFailure.
class AnswerStore {
 public:
  AnswerStore(const std::filesystem::path& file, Database::Access access);

  /// All or none.
  void add(const std::vector<const Helper::Answer*>& answers);

  /// The message that answered the request with that digest.
  [[nodiscard]] std::optional<Bytes> answer_to(const Digest& request);

  /// Removes some of those before that time. Returns whether more may remain.
  bool remove_before(int64_t time_s);

  /// The latest that match, oldest first, without their messages.
  [[nodiscard]] Json answers(const ReleaseFilter& filter);

 private:
  Database database_;
};

}  // namespace greenveil
