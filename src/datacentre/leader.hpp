#pragma once

#include <optional>
#include <set>
#include <utility>

#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/privacy/release.hpp"
#include "greenveil/privacy/two_server/terms.hpp"

namespace greenveil {

/// The data centre in one two-server round. Whoever holds the clock calls `close` when time is up.
class Leader {
 public:
  enum class Receipt {
    kAccepted,  ///< So far: its proof is checked with the helper.
    kDropped,   ///< Malformed, repeated, late, or past the limit.
    kForged,    ///< Found out only by public-key work.
  };

  /// `keys` and `trust` must outlive it. It takes as many reports as fit in a request of
  /// `most_request_bytes`. Throws InputError if two servers cannot carry the query, and BadMessage if the
  /// offer's key is unusable.
  Leader(CentreKeys& keys, Trust& trust, RoundId round, Query query, const two_server::Offer& offer,
         size_t most_request_bytes = two_server::kMaxRequestBytes);

  [[nodiscard]] const Bytes& invitation() const { return terms_.message(); }

  Receipt receive(ByteView report);

  /// Call once, before `finish`. The time that it takes tells of the noise, and must be kept from the helper.
  void draw_noise(Random& random);

  /// Takes no more reports, and returns the request for the helper: the same bytes every time. With no
  /// reports there is none, and the round has ended in a release over no vehicles.
  const std::optional<Bytes>& close();

  /// Ends the round with the helper's answer, and in a release unless that is impossible. Throws BadMessage,
  /// and stays open, if the message is not the helper's.
  void finish(ByteView answer);

  [[nodiscard]] bool ended() const { return step_ == Step::kEnded; }
  [[nodiscard]] std::optional<Release> take_release() { return std::exchange(release_, std::nullopt); }

  /// Reports that were dropped or forged, or whose proofs failed.
  [[nodiscard]] size_t rejected() const { return rejected_; }

 private:
  enum class Step { kCollecting, kAsking, kEnded };

  void authenticate_and_keep(two_server::Report report);
  [[nodiscard]] std::optional<Release> release_from(const two_server::Verdicts& verdicts);

  CentreKeys& keys_;
  Trust& trust_;
  two_server::Terms terms_;
  Secret<prio3::kSeedBytes> verify_key_;
  size_t most_reports_;
  Step step_ = Step::kCollecting;
  std::set<PublicKey> senders_;
  std::vector<two_server::Forwarded> forwarded_;
  std::vector<prio3::Histogram::Pending> pending_;
  std::vector<int64_t> noise_;
  std::optional<Bytes> request_;
  std::optional<Release> release_;
  size_t rejected_ = 0;
};

}  // namespace greenveil
