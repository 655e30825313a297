#pragma once

#include <array>
#include <map>
#include <set>
#include <string>

#include "greenveil/vehicle/priority/priority_topics.hpp"
#include "greenveil/vehicle/priority/signal_request.hpp"

namespace greenveil {

enum class RefusalCause : uint8_t {
  kFlood,
  kOversized,
  kMalformed,
  kOtherJunction,
  kForged,
  kExpired,
  kRevoked,
  kWrongRole,
  kStale,
  kReplayed,
};

constexpr std::array<const char*, 10> kRefusalCauseNames = {
    "flood",   "oversized", "malformed",  "other_junction", "forged",
    "expired", "revoked",   "wrong_role", "stale",          "replayed"};

class RefusedRequest : public BadMessage {
 public:
  RefusedRequest(RefusalCause its_cause, const std::string& fault) : BadMessage(fault), cause(its_cause) {}

  RefusalCause cause;
};

/// Lets through the requests that public vehicles have truly just made of one junction, each of them once.
class RequestGate {
 public:
  /// For clocks 2 s apart, and a second on the way.
  static constexpr double kFreshS = 3;
  /// A vehicle sends one every 2 s, and at times a cancel and a new request together.
  static constexpr size_t kMostFromOneInASecond = 5;
  /// This bounds a second's checks of signatures.
  static constexpr size_t kMostSendersInASecond = 200;
  /// More than can have been heard while a request is fresh, so none is forgotten that could be replayed.
  static constexpr size_t kMostRemembered = 4096;

  /// It refuses whatever was signed until `kFreshS` after `started_s`, which an earlier run may have taken.
  RequestGate(std::string junction, const PublicKey& authority, double started_s);

  /// Throws RefusedRequest.
  [[nodiscard]] SignalRequest admit(const Publication& message, double now_s);

  /// Adds those of the authority's list. A key is revoked for good, so an old list does no harm. Throws
  /// BadMessage.
  void hear_revoked_keys(ByteView message);

 private:
  struct Latest {
    double time_s = 0;
    uint8_t request_id = 0;
    uint8_t sequence = 0;
    bool cancelled = false;
  };

  void charge(const std::string& topic, double now_s);
  void check_sender(const SignalRequest& request, const Publication& message, double now_s) const;
  void check_order(const SignalRequest& request, double now_s);

  std::string junction_;
  PublicKey authority_;
  double unknown_until_s_;
  std::set<PublicKey> revoked_;
  std::map<std::string, Latest> latest_;  ///< By vehicle.
  double second_s_ = 0;
  std::map<std::string, size_t> sent_;  ///< By topic, in that second.
};

}  // namespace greenveil
