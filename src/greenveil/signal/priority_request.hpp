#pragma once

#include <cstdint>
#include <string>

#include "greenveil/signal/road_users.hpp"

namespace greenveil {

/// A vehicle repeats its request this often, for as long as it holds.
constexpr double kRequestRepeatS = 2;
/// It starts to ask when it expects to reach the line within this time.
constexpr double kMostNoticeS = 90;

/// A public vehicle's open request for green.
struct PriorityRequest {
  std::string vehicle;
  RoadUser kind = RoadUser::kBus;
  uint16_t link = 0;
  double arrival_s =
      0;                ///< At the line, were nothing in its way, and after any stop that it will make first.
  double window_s = 0;  ///< By how much later it may be.
};

/// The numbers are those of SAE J2735's signal status message.
enum class RequestStatus : uint8_t {
  kRequested = 1,
  kProcessing,
  kWatchOtherTraffic,
  kGranted,
  kRejected,
  kPresentTooLong,
  kLockedOut,
};

}  // namespace greenveil
