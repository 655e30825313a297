#pragma once

#include <deque>
#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "greenveil/datacentre/secure_centre.hpp"
#include "greenveil/rounds/participant.hpp"

namespace greenveil {

/// Secure rounds within one process, with an authority and a data centre of their own.
///
/// The nth participant of every round gets the same pseudonym. That saves most of the public-key work and
/// changes no release, but would link rounds in the field.
class SecureRounds {
 public:
  /// Sees each message that a participant sends or is sent.
  using Tap = std::function<void(size_t participant, const Bytes& message)>;

  SecureRounds(const Tolerance& tolerance, Random keys);

  /// Passes real, encrypted messages. None if the round is aborted.
  [[nodiscard]] std::optional<Release> run(const Query& query, const std::vector<Participant>& participants,
                                           const Tap& tap = {});

  /// Gives the release and the charges that `run` would, from the same noise, with no messages.
  [[nodiscard]] std::optional<Release> emulate(const Query& query,
                                               const std::vector<Participant>& participants);

  /// The given participants in the order of the next round's roster.
  [[nodiscard]] std::vector<size_t> next_roster(std::vector<size_t> participants);

  [[nodiscard]] Pseudonym& pseudonym(size_t participant);
  [[nodiscard]] const RoundShape& shape(size_t roster);
  [[nodiscard]] SecureCentre::Keys& centre_keys() { return centre_keys_; }

 private:
  Tolerance tolerance_;
  Random keys_;
  SigningKey authority_;
  SecureCentre::Keys centre_keys_;
  Trust trust_;

  std::deque<Pseudonym> pseudonyms_;
  std::map<size_t, RoundShape> shapes_;
  RoundId next_round_{"simulated"};
};

}  // namespace greenveil
