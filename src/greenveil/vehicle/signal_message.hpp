#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "greenveil/signal/site/site_map.hpp"

// What a control centre publishes at `j-ID/signal`: JSON with the numbers of SAE J2735's signal phase and
// timing message.

namespace greenveil {

constexpr size_t kMaxSignalMessageBytes = size_t{32} << 10;

/// A crossing's walk, flashing don't walk and don't walk are a protected green, its clearance and red.
enum class HeadState : uint8_t {
  kUnavailable = 0,
  kDark = 1,
  kFlashingRed = 2,
  kRed = 3,
  kPreMovement = 4,
  kPermissiveGreen = 5,
  kProtectedGreen = 6,
  kPermissiveClearance = 7,
  kProtectedClearance = 8,
  kCaution = 9,
};

struct SignalMessage {
  /// A movement's or a crossing's state, and when that will end, in Unix time, if it is known.
  struct Head {
    std::string name;
    HeadState state = HeadState::kUnavailable;
    std::optional<double> earliest_s = {};
    std::optional<double> likely_s = {};
    std::optional<double> latest_s = {};
  };

  std::string junction;
  double time_s = 0;  ///< The heads showed this then, or a moment later. No end is before it.
  std::string mode;
  std::vector<Head> movements;
  std::vector<Head> crossings;  ///< Each is named by the number of its phase.
};

/// Times are rounded outwards to tenths of a second. One that is an hour or more ahead becomes unknown.
[[nodiscard]] std::string to_text(const SignalMessage& message);

/// One from before there were crossings and ends has neither. Throws InputError.
[[nodiscard]] SignalMessage signal_message_from(std::string_view text);

/// The head for a turn from an approach of that junction's geometry. Null if there is none.
[[nodiscard]] const SignalMessage::Head* head_for(const SignalMessage& message,
                                                  const SiteMap::Approach& approach, Turn turn);

}  // namespace greenveil
