#pragma once

#include <optional>
#include <utility>

#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/datacentre/intake.hpp"
#include "greenveil/privacy/release.hpp"
#include "greenveil/privacy/two_server/terms.hpp"

namespace greenveil {

/// The data centre in one two-server round. Whoever holds the clock calls `close` when time is up.
class Leader {
 public:
  using Receipt = Intake::Receipt;

  /// `keys` and `trust` must outlive it. It takes as many reports as fit in a request of
  /// `most_request_bytes`. Throws InputError if two servers cannot carry the query, and BadMessage if the
  /// offer's key is unusable.
  Leader(CentreKeys& keys, Trust& trust, RoundId round, Query query, const two_server::Offer& offer,
         size_t most_request_bytes = two_server::kMaxRequestBytes);
  Leader(const Leader&) = delete;
  Leader& operator=(const Leader&) = delete;

  [[nodiscard]] const Bytes& invitation() const { return terms_.message(); }

  Receipt receive(ByteView report) { return intake_.receive(report); }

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
  [[nodiscard]] size_t rejected() const { return intake_.rejected(); }

 private:
  enum class Step { kCollecting, kAsking, kEnded };

  [[nodiscard]] std::optional<Release> release_from(const two_server::Verdicts& verdicts);

  CentreKeys& keys_;
  two_server::Terms terms_;
  Intake intake_;
  Step step_ = Step::kCollecting;
  std::vector<int64_t> noise_;
  std::optional<Bytes> request_;
  std::optional<Release> release_;
};

}  // namespace greenveil
