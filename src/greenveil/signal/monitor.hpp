#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/signal/safety_rules.hpp"

namespace greenveil {

struct Violation {
  enum class Kind { kMalformed, kConflict, kYellow, kRedClearance, kMinGreen, kLongestRed };
  Kind kind;
  std::string description;
};

/// Checks each state before it is shown. It knows the rules and the clock, and nothing of plans or rings.
class ConflictMonitor {
 public:
  explicit ConflictMonitor(SafetyRules rules);

  /// Call at every tick. A state that is refused must not be shown, and is not remembered.
  [[nodiscard]] std::optional<Violation> check(const std::string& state, double now_s);

  /// The link's yellow, if it shows one, now ends a permissive green. A cabinet's arrow and ball can clear
  /// one after the other, which one letter for both cannot show.
  void clears_permissively(size_t link) {
    if (tracks_[link].right == Right::kProtectedYellow) tracks_[link].right = Right::kPermissiveYellow;
  }

 private:
  struct Track {
    Right right = Right::kNone;
    Right ended = Right::kNone;  ///< The yellow that its last green called for.
    double green_since_s = 0;
    double waiting_since_s = 0;
    double red_since_s = 0;
  };

  [[nodiscard]] std::optional<Violation> check_ending(size_t link, Right right, double now_s) const;
  [[nodiscard]] std::optional<Violation> check_against_others(const std::vector<Track>& next, size_t link,
                                                              double now_s) const;
  [[nodiscard]] std::optional<Violation> check_waits(const std::vector<Track>& tracks, double now_s) const;

  SafetyRules rules_;
  std::vector<Track> tracks_;
  std::string shown_;
};

}  // namespace greenveil
