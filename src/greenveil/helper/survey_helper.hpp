#pragma once

#include <map>
#include <set>

#include "greenveil/helper/running_sum.hpp"

namespace greenveil {

/// One run of the second server, in surveys. Reports are sealed to a key that only this object holds, and it
/// takes one batch for each invitation, so a report enters one running sum. A sum leaves once, with noise.
class SurveyHelper {
 public:
  /// A batch is refused once its invitation is this much older or newer than the helper's clock.
  static constexpr uint32_t kRoundLastsS = 6;
  static constexpr size_t kMostSums = 20'000;

  struct Setup {
    SigningKey identity;
    KeySeed run_key;  ///< Must be new, and never stored.
    Digest store_name{};
    two_server::ServerRun run;
    std::vector<RunningSum> stored;  ///< The last that `store` was given of each sum.
    /// Must return only once the sum is safe from a power cut, or else throw. Then nothing has changed.
    std::function<void(const RunningSum&)> store;
    two_server::DrawWindowNoise draw_noise;
    std::set<std::string> junctions;  ///< With none, any.
  };

  struct Answer {
    Bytes message;  ///< For the leader.
    size_t accepted = 0;
    size_t rejected = 0;
    bool is_repeated = false;
    bool lacks_the_sum = false;  ///< One of the two servers has a restored store.
  };

  /// `trust` must outlive it.
  SurveyHelper(Setup setup, Trust& trust);

  [[nodiscard]] two_server::SurveyOffer offer(uint32_t last_slot) const;

  /// Answers a batch, or a request to close a sum. The same request again gets the same bytes. None if it is
  /// for another run or store. Throws BadMessage if it is refused.
  [[nodiscard]] std::optional<Answer> answer(ByteView request, uint32_t now_s);

  /// After the clock has been set back, closed rounds come again. Only under a new key may it take them.
  void change_key(const KeySeed& run_key);

  /// Forgets the sums of windows that closed before then.
  void forget_before(uint32_t time_s);

  [[nodiscard]] size_t sums() const { return sums_.size(); }

 private:
  using SumName = std::pair<Digest, uint8_t>;

  struct Answered {
    uint32_t round_s = 0;
    Digest batch{};
    Bytes message;
  };

  [[nodiscard]] std::optional<Answer> take_batch(ByteView message, uint32_t now_s);
  [[nodiscard]] Answer add_batch(const two_server::CollectionTerms& terms, const two_server::Request& request,
                                 const Digest& name);
  [[nodiscard]] std::optional<Answer> close(ByteView message, uint32_t now_s);
  void keep(RunningSum sum);

  Setup setup_;
  BoxKey key_;
  Trust& trust_;
  uint32_t first_round_s_ = 0;
  std::map<Digest, Answered> answered_;  ///< By invitation, from the first round on.
  std::map<SumName, RunningSum> sums_;
};

}  // namespace greenveil
