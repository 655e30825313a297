#pragma once

#include <memory>

#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/datacentre/intake.hpp"
#include "greenveil/datacentre/window_account.hpp"

namespace greenveil {

/// The data centre in one window of a survey. Whoever holds the clock runs its collection rounds, one at a
/// time, and calls `seal` when it closes.
class SurveyLeader {
 public:
  /// Must return only once the account is safe from a power cut, or else throw. Then no sum has changed.
  using Store = std::function<void(const WindowAccount&)>;

  /// `account` is the last that `store` was given, or a new window. Throws InputError if that is not valid.
  SurveyLeader(WindowAccount account, const two_server::ServerRun& run, Store store);

  [[nodiscard]] const WindowAccount& account() const { return account_; }

  /// Whether a round with that helper would add to a sum that it has, and so to no more noise.
  [[nodiscard]] bool has_sum_with(const two_server::SurveyOffer& offer) const;

  /// Opens a round, in place of any other, and returns its invitation. `keys` and `trust` must outlive the
  /// round. Throws BadMessage if the window has closed, has no room for another sum, or the offer is
  /// unusable.
  const Bytes& invite(CentreKeys& keys, Trust& trust, const two_server::SurveyOffer& offer, uint32_t now_s,
                      uint32_t slot, size_t most_request_bytes = two_server::kMaxRequestBytes);

  Intake::Receipt receive(ByteView report);

  /// Takes no more reports, and returns the batch for the helper: the same bytes every time. With no reports
  /// there is none, and the round is over.
  [[nodiscard]] std::optional<Bytes> batch();

  /// Ends the round with the helper's verdicts, and returns how many reports it has added. Throws BadMessage
  /// if the message is not that.
  size_t finish_round(ByteView verdicts);

  void abandon_round() { round_.reset(); }
  [[nodiscard]] bool in_a_round() const { return round_ != nullptr; }
  [[nodiscard]] size_t reports_in_round() const { return round_ ? round_->intake.size() : 0; }

  /// Once the window has closed, drops *nothing* from each running sum and adds the noise. Returns false, and
  /// does neither, if it is still open or this run may not seal it.
  bool seal(uint32_t now_s, const two_server::DrawWindowNoise& draw_noise);

  /// One for each sealed sum that lacks the helper's share.
  [[nodiscard]] std::vector<Bytes> closing_requests(const SigningKey& centre) const;

  /// Releases a sealed sum, or gives it up. Returns false if none waits for this share.
  bool take_share(const two_server::ClosedShare& share);

 private:
  struct Round {
    Round(const two_server::Collection& collection, CentreKeys& keys, Trust& trust,
          size_t most_request_bytes);

    BoxKey& key;
    two_server::CollectionTerms terms;
    Intake intake;
    std::optional<Bytes> batch;
  };

  /// The running sum with that store, or a new one.
  [[nodiscard]] WindowAccount::Sum sum_with(const Digest& store) const;
  void keep(WindowAccount::Sum sum);

  WindowAccount account_;
  two_server::ServerRun run_;
  Store store_;
  std::unique_ptr<Round> round_;
};

}  // namespace greenveil
