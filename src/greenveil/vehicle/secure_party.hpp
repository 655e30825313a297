#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/secure/messages.hpp"

namespace greenveil {

/// One vehicle in one secure round. It answers each step once, and drops whatever else arrives.
///
/// Never give one pseudonym to two parties that could get the same invitation: they would reuse nonces.
class SecureParty {
 public:
  /// Everything referred to must outlive the party.
  struct Means {
    Pseudonym& pseudonym;
    Trust& trust;
    Ledger ledger;
    Random& noise;

    Tolerance policy;  ///< It takes no part in a round that withstands fewer colluders.
    std::function<std::vector<double>(const Query&)> measure;

    /// With this it joins only for a query of sensitivity 1 at this price or more. On a roster that the
    /// centre has made up, a wider or a cheaper query leaks far more than it costs.
    std::optional<double> least_price;

    /// Whether places on the roster count as sharing the noise only once it has checked their credentials.
    bool checks_every_place = false;
  };

  explicit SecureParty(Means means) : means_(std::move(means)) {}

  /// The reply for the data centre, or none if the message was dropped.
  [[nodiscard]] std::optional<Bytes> receive(ByteView message);

  /// The credentials of the places past the committee, in order. Give them before the roster.
  void vouch(std::vector<Credential> others) { others_ = std::move(others); }

  /// On the roster, once it has one.
  [[nodiscard]] std::optional<size_t> place() const { return place_; }
  [[nodiscard]] bool finished() const { return !awaited_; }
  [[nodiscard]] size_t dropped_messages() const { return dropped_messages_; }

 private:
  Bytes join(ByteView message);
  Bytes share(ByteView message);
  Bytes endorse(ByteView bundle);
  Bytes give_total(ByteView endorsements);

  void check_listed(const Roster& roster, size_t place, const Credential& credential);
  [[nodiscard]] RoundShape proven_shape(const Roster& roster, size_t own_place);
  Bytes open_from_centre(const Envelope& envelope);
  Bytes seal_for_centre(MessageType type, ByteView body);

  Means means_;
  std::optional<MessageType> awaited_ = MessageType::kInvitation;
  greenveil::Invitation invitation_;
  std::vector<Credential> others_;
  Roster roster_;
  Digest context_{};  ///< Of the invitation, and then of the roster, which includes it.
  Digest survivors_{};
  std::optional<size_t> place_;
  Elements total_;
  size_t dropped_messages_ = 0;
};

}  // namespace greenveil
