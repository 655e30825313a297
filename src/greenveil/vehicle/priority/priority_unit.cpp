#include "greenveil/vehicle/priority/priority_unit.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/vehicle/priority/arrival_estimate.hpp"

namespace greenveil {
namespace {

/// A request that is open outlasts an estimate that slips by this much, so that it does not come and go.
constexpr double kSlipS = 30;
/// A lost cancel would hold a green for nobody, so it is repeated. Much later, the request has lapsed anyway.
constexpr double kCancelRepeatS = 1;
constexpr double kCancelForS = 5;
constexpr double kMillisecondS = 1e-3;

bool is_due(double sent_s, double every_s, double now_s) {
  return std::abs(now_s - sent_s) >= every_s - kMillisecondS;
}

}  // namespace

PriorityUnit::PriorityUnit(SigningKey key, PublicCredential credential, const PublicKey& authority)
    : key_(std::move(key)),
      credential_(std::move(credential)),
      authority_(authority),
      directory_(authority, {}, "") {}

void PriorityUnit::observe(const PublicFix& given, double now_s) {
  given_ = given;
  given_s_ = now_s;
  // At a stop it is still on its way to the line.
  Fix fix = given.fix;
  fix.parked = false;
  whereabouts_.observe(fix, now_s);
}

void PriorityUnit::receive(const Publication& message) {
  try {
    if (topics::junction_in(message.topic, topics::kGeometry)) {
      const Json json = parse_message(open_geometry(message.payload, authority_));
      SiteMap map = site_map_from(json);
      directory_.note(map.id, servers_from(json));
      learn(std::move(map));
    } else if (const auto junction = topics::junction_in(message.topic, topics::kPriorityStatus)) {
      const SignalStatus status = decode_signal_status(message.payload);
      expect(status.junction == *junction, "the status of another junction");
      hear_status(status);
    }
  } catch (const InputError& error) {
    throw BadMessage(error.what());
  } catch (const Json::exception&) {
    throw BadMessage("not geometry");
  }
}

void PriorityUnit::hear_status(const SignalStatus& status) {
  const auto echo =
      std::ranges::find(status.requests, credential_.vehicle.name(), &SignalStatus::Echo::vehicle);
  const auto lists = [&](const Ask& ask) {
    return echo != status.requests.end() && echo->terms.request_id == ask.terms.request_id;
  };
  if (cancelled_ && cancelled_->junction == status.junction && !lists(*cancelled_)) cancelled_.reset();
  if (!open_ || open_->junction != status.junction) return;
  answer_ = lists(*open_) ? std::optional(Answer{status.junction, echo->status, status.mode}) : std::nullopt;
}

std::optional<PriorityUnit::Ask> PriorityUnit::wish(double now_s) const {
  const std::optional<std::string> junction = whereabouts_.junction(now_s);
  if (!junction || !given_.wants_priority || credential_.has_expired(now_s)) return std::nullopt;
  const VehicleState state = whereabouts_.state_at(*junction, now_s);
  if (!state.link || *state.link > UINT8_MAX) return std::nullopt;
  const std::optional<ArrivalEstimate> arrival =
      estimate_arrival(given_, state.distance_m, whereabouts_.approach()->speed_mps);
  const bool is_open = open_ && open_->junction == *junction;
  if (!arrival || arrival->after_s > kMostNoticeS + (is_open ? kSlipS : 0)) return std::nullopt;
  return Ask{*junction,
             {.role = role_number_of(credential_.vehicle.role),
              .in = {AccessPoint::Kind::kConnection, static_cast<uint8_t>(*state.link)},
              .arrival_s = given_s_ + arrival->after_s,
              .duration_s = arrival->window_s}};
}

std::vector<Publication> PriorityUnit::outgoing(double now_s) {
  std::vector<Publication> messages;
  std::optional<Ask> wanted = wish(now_s);
  if (open_ && (!wanted || wanted->junction != open_->junction)) {
    cancelled_ = std::exchange(open_, std::nullopt);
    cancelled_s_ = now_s;
    answer_.reset();
    messages.push_back(send(*cancelled_, RequestType::kCancel, now_s));
  }
  // A new request replaces the old one, and a cancel after it would take it back.
  if (cancelled_ &&
      (std::abs(now_s - cancelled_s_) > kCancelForS || (wanted && wanted->junction == cancelled_->junction)))
    cancelled_.reset();
  if (cancelled_ && is_due(cancelled_->sent_s, kCancelRepeatS, now_s))
    messages.push_back(send(*cancelled_, RequestType::kCancel, now_s));

  if (!wanted || (open_ && !is_due(open_->sent_s, kRequestRepeatS, now_s))) return messages;
  const RequestType type = open_ ? RequestType::kUpdate : RequestType::kNew;
  wanted->terms.request_id = open_ ? open_->terms.request_id : ++last_request_id_;
  wanted->terms.sequence = open_ ? open_->terms.sequence : 0;
  open_ = std::move(wanted);
  messages.push_back(send(*open_, type, now_s));
  return messages;
}

Publication PriorityUnit::send(Ask& ask, RequestType type, double now_s) {
  if (type != RequestType::kNew) ask.terms.sequence = next_in_sequence(ask.terms.sequence);
  ask.sent_s = now_s;
  // A junction takes a message only if it is later than the last, so no two may share a millisecond.
  stamped_s_ = std::abs(now_s - stamped_s_) < 1 ? std::max(now_s, stamped_s_ + 2 * kMillisecondS) : now_s;
  Fix position = *whereabouts_.last_fix();
  position.turn.reset();
  return {topics::of_priority_request(ask.junction, credential_.vehicle.user()),
          sign_request({ask.junction, stamped_s_, type, ask.terms, position, credential_}, key_)};
}

std::set<std::string> PriorityUnit::topics() const {
  std::set<std::string> wanted = {topics::of_every_junction(topics::kGeometry)};
  if (open_) wanted.insert(topics::of(open_->junction, topics::kPriorityStatus));
  if (cancelled_) wanted.insert(topics::of(cancelled_->junction, topics::kPriorityStatus));
  return wanted;
}

}  // namespace greenveil
