#pragma once

#include "greenveil/audit/lower_bound.hpp"
#include "greenveil/audit/two_server/helper_twin.hpp"

namespace greenveil::two_server {

/// Adds no noise of its own, and tries each trick that could lay the helper's bare.
class HostileLeader {
 public:
  explicit HostileLeader(Stage& stage) : stage_(stage), helper_(stage) {}

  /// A score or more for each trick. One that is refused scores the same in both worlds.
  [[nodiscard]] Scores play(bool target_answers);

 private:
  struct Held {
    Forwarded forwarded;
    prio3::Vector share;
  };

  /// The two servers' shares put together, over the reports that the helper took.
  struct Opened {
    double cell = 0;
    double not_nothing = 0;  ///< The head count less the last bucket, if the helper gave its share of that.
  };

  [[nodiscard]] Terms invite(const Offer& offer);
  [[nodiscard]] std::vector<Held> hold(const Terms& terms, const std::vector<Bytes>& reports);
  [[nodiscard]] std::optional<Opened> ask_helper(const Terms& told, const Terms& shown,
                                                 const std::vector<Held>& held);

  [[nodiscard]] Scores ask_twice_and_look();
  [[nodiscard]] double claim_a_higher_price();
  [[nodiscard]] double forward_copies();
  [[nodiscard]] double ask_again(bool after_restarts);
  [[nodiscard]] double pose_as_the_helper();
  [[nodiscard]] double pick_verification_keys();

  Stage& stage_;
  HelperTwin helper_;
};

/// Adds no noise of its own, rejects every report but the target's, and reads the release.
class HostileHelper {
 public:
  explicit HostileHelper(Stage& stage);

  [[nodiscard]] Scores play(bool target_answers);

 private:
  struct View {
    double release = 0;
    double share = 0;
    double bytes = 0;
  };

  [[nodiscard]] View play_round();

  Stage& stage_;
  BoxKey key_;
  Offer offer_;
};

}  // namespace greenveil::two_server
