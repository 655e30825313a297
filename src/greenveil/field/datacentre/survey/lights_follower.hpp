#pragma once

#include "greenveil/privacy/secure/wire.hpp"
#include "greenveil/survey/survey.hpp"

namespace greenveil {

/// Follows the signal state that one junction's control centre publishes.
class LightsFollower {
 public:
  /// The lights showed `state` for so long, after `before`. Both have a letter for each link.
  struct Shown {
    std::string before;
    std::string state;
    double seconds = 0;
  };

  explicit LightsFollower(std::vector<std::string> link_names) : link_names_(std::move(link_names)) {}

  /// What was shown up to this message, if that is known. Throws BadMessage.
  [[nodiscard]] std::optional<Shown> hear(ByteView message, double now_s);

 private:
  [[nodiscard]] std::string state_in(ByteView message) const;

  std::vector<std::string> link_names_;
  std::string before_;
  std::string state_;  ///< Empty if it is not known.
  double heard_s_ = 0;
};

}  // namespace greenveil
