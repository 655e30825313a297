#pragma once

#include <set>
#include <utility>

#include "greenveil/privacy/two_server/binding.hpp"

namespace greenveil {

/// The reports that the leader takes in one round, live or of a survey.
class Intake {
 public:
  enum class Receipt {
    kAccepted,  ///< So far: its proof is checked with the helper.
    kDropped,   ///< Malformed, repeated, late, or past the limit.
    kForged,    ///< Found out only by public-key work.
  };

  /// The leader's share of the sum of the reports that held, with no noise.
  struct Sum {
    prio3::Vector buckets;
    size_t vehicles = 0;
  };

  /// The references must outlive it. It takes as many reports as can be passed on in `room_bytes`.
  Intake(const two_server::Binding& terms, uint32_t slot, BoxKey& key, Trust& trust, size_t room_bytes);

  Receipt receive(ByteView report);

  /// Takes no more, and returns what the helper needs of each.
  [[nodiscard]] std::vector<two_server::Forwarded> close();

  /// `verdicts` has one for each report. Throws prio3::Rejected if no honest helper would give them.
  [[nodiscard]] Sum add_up(const std::vector<std::optional<prio3::Seed>>& verdicts);

  [[nodiscard]] size_t size() const { return pending_.size(); }

  /// Reports that were dropped or forged, or whose proofs failed.
  [[nodiscard]] size_t rejected() const { return rejected_; }

 private:
  void authenticate_and_keep(two_server::Report report);

  const two_server::Binding& terms_;
  uint32_t slot_;
  BoxKey& key_;
  Trust& trust_;
  Secret<prio3::kSeedBytes> verify_key_;
  size_t most_reports_;
  std::set<PublicKey> senders_;
  std::vector<two_server::Forwarded> forwarded_;
  std::vector<prio3::Histogram::Pending> pending_;
  size_t rejected_ = 0;
};

}  // namespace greenveil
