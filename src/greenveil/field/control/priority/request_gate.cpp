#include "greenveil/field/control/priority/request_gate.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/control/priority/request_desk.hpp"

namespace greenveil {
namespace {

using enum RefusalCause;

static_assert(RequestGate::kMostRemembered >
              RequestGate::kMostSendersInASecond * static_cast<size_t>(4 * RequestGate::kFreshS + 2));

/// Longer than that of any junction and certificate.
constexpr size_t kLongestTopic = 256;

void require(bool condition, RefusalCause cause, const char* fault) {
  if (!condition) throw RefusedRequest(cause, fault);
}

SignalRequest decoded(ByteView message) {
  require(message.size() <= kMaxSignalRequestBytes, kOversized, "longer than any request");
  try {
    return decode_signal_request(message);
  } catch (const InputError& error) {
    throw RefusedRequest(kMalformed, error.what());
  }
}

}  // namespace

RequestGate::RequestGate(std::string junction, const PublicKey& authority, double started_s)
    : junction_(std::move(junction)), authority_(authority), unknown_until_s_(started_s + kFreshS) {}

SignalRequest RequestGate::admit(const Publication& message, double now_s) {
  charge(message.topic, now_s);
  SignalRequest request = decoded(message.payload);
  require(request.junction == junction_, kOtherJunction, "for another junction");
  check_sender(request, message, now_s);
  check_order(request, now_s);
  return request;
}

/// The broker vouches for the name in a topic, so no sender can use up another's turns.
void RequestGate::charge(const std::string& topic, double now_s) {
  require(topic.size() <= kLongestTopic, kOversized, "on too long a topic");
  if (std::exchange(second_s_, std::floor(now_s)) != std::floor(now_s)) sent_.clear();
  require(sent_.contains(topic) || sent_.size() < kMostSendersInASecond, kFlood, "too many senders");
  require(++sent_[topic] <= kMostFromOneInASecond, kFlood, "too frequent");
}

void RequestGate::check_sender(const SignalRequest& request, const Publication& message, double now_s) const {
  const PublicCredential& credential = request.credential;
  require(message.topic == topics::of_priority_request(junction_, credential.vehicle.user()), kForged,
          "in another vehicle's name");
  require(credential.is_from(authority_), kForged, "its credential is not this authority's");
  require(request_is_signed_by(credential.key, message.payload), kForged, "wrongly signed");
  require(!credential.has_expired(now_s), kExpired, "its credential has expired");
  require(!revoked_.contains(credential.key), kRevoked, "its credential has been revoked");
  require(request.terms.role == role_number_of(credential.vehicle.role), kWrongRole,
          "not the role in its credential");
}

/// It is the time that puts messages in order, since sequence numbers come round again.
void RequestGate::check_order(const SignalRequest& request, double now_s) {
  require(std::abs(request.time_s - now_s) <= kFreshS, kStale, "of another time: check both clocks");
  // A clock that started far ahead, and has been set since, must not shut everyone out.
  if (unknown_until_s_ > now_s + 2 * kFreshS) unknown_until_s_ = now_s + kFreshS;
  require(request.time_s > unknown_until_s_, kStale, "may be from before this service started");

  const std::string vehicle = request.credential.vehicle.name();
  const bool cancels = request.type == RequestType::kCancel;
  if (const auto known = latest_.find(vehicle); known != latest_.end()) {
    const Latest& last = known->second;
    require(request.time_s > last.time_s, kReplayed, "no later than its last");
    // A unit that has restarted numbers its requests afresh.
    const bool continues = request.type != RequestType::kNew && request.terms.request_id == last.request_id &&
                           request.time_s - last.time_s <= RequestDesk::kLapsesAfterS;
    const int ahead = (request.terms.sequence - last.sequence + kSequenceNumbers) % kSequenceNumbers;
    require(!continues || (ahead > 0 && ahead < kSequenceNumbers / 2), kReplayed, "out of sequence");
    require(!continues || cancels || !last.cancelled, kReplayed, "after its cancel");
  }
  latest_[vehicle] = {request.time_s, request.terms.request_id, request.terms.sequence, cancels};
  if (latest_.size() > kMostRemembered)
    latest_.erase(
        std::ranges::min_element(latest_, {}, [](const auto& entry) { return entry.second.time_s; }));
}

void RequestGate::hear_revoked_keys(ByteView message) {
  for (const PublicKey& key : open_revoked_keys(message, authority_)) revoked_.insert(key);
}

}  // namespace greenveil
