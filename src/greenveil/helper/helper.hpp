#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "greenveil/privacy/two_server/terms.hpp"

namespace greenveil {

/// One run of the second server. Reports are sealed to a key that only this object holds, and it gives one
/// sum for a junction's round, so no report enters two sums: not after a restart, and not at another
/// instance.
class Helper {
 public:
  struct Answer {
    RoundId round;
    Digest request{};
    double epsilon = 0;
    size_t accepted = 0;
    size_t rejected = 0;
    Bytes message;  ///< For the leader.
  };

  /// Must give `draw_server_noise` for the query. A service wraps that, to hide the time that it takes.
  using DrawNoise = std::function<std::vector<int64_t>(const Query&)>;

  /// `trust` must outlive it. `run_key` must be new, and never stored.
  Helper(SigningKey identity, const KeySeed& run_key, Trust& trust);

  [[nodiscard]] two_server::Offer offer(uint32_t last_slot) const;

  /// Whether a request is for this run, by a look that checks nothing. Throws BadMessage if it is no request.
  [[nodiscard]] bool is_addressed_by(ByteView request) const;

  /// Takes on a round, draws its noise and returns its junction. The same request again changes nothing.
  /// Throws BadMessage for any other request for that round or an earlier one, or for one after `last_round`.
  std::string accept(ByteView request, const DrawNoise& draw_noise, uint64_t last_round);
  std::string accept(ByteView request, Random& noise, uint64_t last_round = UINT64_MAX);

  /// For the junction's latest round: computed once, and the same bytes ever after. Null if it is forgotten.
  [[nodiscard]] const Answer* answer(const std::string& junction);

  /// Forgets the rounds before this one, and refuses them from now on.
  void close_before(uint64_t round);

 private:
  struct Work {
    two_server::Terms terms;
    BoxKey key;  ///< A copy, so that what it shares with vehicles goes with the round.
    std::vector<two_server::Forwarded> reports;
    std::vector<int64_t> noise;
  };

  struct Round {
    Answer answer;
    std::optional<Work> work;  ///< Until the answer is complete.
  };

  static void complete(Work& work, Answer& answer);

  SigningKey identity_;
  BoxKey key_;
  Trust& trust_;
  uint64_t first_round_ = 0;
  std::map<std::string, Round> latest_;
};

}  // namespace greenveil
