#pragma once

#include "greenveil/privacy/two_server/binding.hpp"

namespace greenveil {

/// The helper's work on the reports of one round.
struct Verified {
  std::vector<std::optional<prio3::Seed>> messages;  ///< Prio3's for each report, or none if it is rejected.
  prio3::Vector buckets;                             ///< Its share of the sum of the others, with no noise.
  size_t accepted = 0;
};

/// Takes one report from each credential.
[[nodiscard]] Verified verify_reports(const two_server::Binding& terms, BoxKey& key,
                                      const std::vector<two_server::Forwarded>& reports);

}  // namespace greenveil
