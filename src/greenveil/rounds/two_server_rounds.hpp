#pragma once

#include <deque>

#include "greenveil/datacentre/leader.hpp"
#include "greenveil/helper/helper.hpp"
#include "greenveil/rounds/participant.hpp"

namespace greenveil {

/// Two-server rounds within one process, with an authority, a leader and a helper of their own.
///
/// The nth participant of every round gets the same pseudonym. That changes no release, but would link rounds
/// in the field.
class TwoServerRounds {
 public:
  TwoServerRounds(Random keys, Random leader_noise, Random helper_noise);
  TwoServerRounds(const TwoServerRounds&) = delete;
  TwoServerRounds& operator=(const TwoServerRounds&) = delete;

  /// Passes real, encrypted messages. The sum is of whoever gets through, so no round is aborted.
  [[nodiscard]] Release run(const Query& query, const std::vector<Participant>& participants);

  /// Gives the release and the charges that `run` would, from the same noise, with no messages.
  [[nodiscard]] Release emulate(const Query& query, const std::vector<Participant>& participants);

 private:
  RoundId next_round_{"simulated"};
  Random keys_;
  Random leader_noise_;
  Random helper_noise_;
  SigningKey authority_;
  CentreKeys centre_keys_;
  Trust trust_;
  Helper helper_;
  two_server::Offer offer_;
  std::deque<Pseudonym> pseudonyms_;
};

}  // namespace greenveil
