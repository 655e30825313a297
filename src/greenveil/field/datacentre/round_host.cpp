#include "greenveil/field/datacentre/round_host.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/field/datacentre/hosted_round.hpp"
#include "greenveil/privacy/notices.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {
namespace {

constexpr size_t kMaxReplyBytes = size_t{512} << 10;

}  // namespace

struct RoundHost::Round {
  RoundOrder order;
  Mechanism mechanism;
  double opened_s;
  CentreKeys keys;
  Trust trust;
  std::unique_ptr<HostedRound> hosted;  ///< Null if it could not be held.
  bool invited = false;
  bool echoed = false;
  bool heard_someone = false;  ///< Besides the echo, and whether or not it could be used.
};

RoundHost::RoundHost(SigningKey centre, const PublicKey& authority, const Tolerance& tolerance, Random random)
    : centre_(std::move(centre)), authority_(authority), tolerance_(tolerance), random_(std::move(random)) {}

void RoundHost::note_start(double now_s) {
  // An earlier run of this service may have held any round before this one.
  if (!first_round_) first_round_ = slot_at(now_s) + kClockLeewaySlots + 1;
}

void RoundHost::name_helpers(std::vector<PublicKey> helpers) {
  if (std::exchange(helpers_, std::move(helpers)) != helpers_) offers_ = {};
}

Mechanism RoundHost::mechanism_for(const RoundOrder& order) const {
  const Mechanism mechanism =
      order.mechanism.value_or(helpers_.empty() ? Mechanism::kSecure : Mechanism::kTwoServer);
  if (mechanism == Mechanism::kSecure) return mechanism;
  expect(!helpers_.empty(), "two-server was asked for, but the authority names no helper");
  try {
    validate_two_server(order.query);
  } catch (const InputError& error) {
    throw BadMessage(error.what());
  }
  return mechanism;
}

void RoundHost::open(const std::string& junction, ByteView message, double now_s) {
  note_start(now_s);
  RoundOrder order = decode_order(message);
  expect(is_current(order.round, now_s), "for another time");
  expect(order.round >= first_round_.value(), "from before this service started");
  expect(order.round > last_rounds_[junction] && !rounds_.contains(junction), "repeated or too frequent");
  const Mechanism mechanism = mechanism_for(order);
  last_rounds_[junction] = order.round;

  const auto round = std::make_shared<Round>(Round{std::move(order),
                                                   mechanism,
                                                   now_s,
                                                   {centre_, BoxKey(draw_key_seed(random_))},
                                                   {authority_, centre_.public_key()}});
  const HostedRound::Setup setup{
      round->keys, round->trust, {junction, round->order.round, round->order.round}, round->order.query};
  offers_.expire(now_s);
  if (mechanism == Mechanism::kSecure) {
    round->hosted = host_secure(setup, tolerance_);
  } else if (const std::optional<two_server::Offer> offer = offers_.for_junction(junction)) {
    round->hosted = host_two_server(setup, *offer, random_);
  }
  rounds_[junction] = round;
}

void RoundHost::receive(const std::string& junction, ByteView reply) {
  expect(reply.size() <= kMaxReplyBytes, "oversized");
  const auto found = rounds_.find(junction);
  if (found == rounds_.end() || !found->second->hosted) {
    // Notices, and totals past the quorum, can come after the round has ended. That is no fault.
    expect(notice_in(reply) ||
               (!two_server::type_of(reply) && decode_envelope(reply).type == MessageType::kTotal),
           "no round is open");
    return;
  }
  Round& round = *found->second;
  if (notice_in(reply)) return hear_notice(round, reply);
  round.heard_someone = true;
  round.hosted->receive(reply);
}

void RoundHost::hear_notice(Round& round, ByteView notice) const {
  // Once someone has been heard an echo changes nothing, so a flood costs one signature check.
  if (round.heard_someone || (round.echoed && notice_in(notice) == Notice::kEcho)) return;
  (echoes(notice, round.hosted->invitation(), authority_) ? round.echoed : round.heard_someone) = true;
}

void RoundHost::hear_offer(ByteView offer, double now_s) {
  Trust trust(authority_, centre_.public_key());
  offers_.hear(offer, helpers_, trust, now_s);
}

void RoundHost::hear_helper(const std::string& junction, ByteView answer) {
  // The answer to a repeated request can come after the first has ended the round.
  const auto found = rounds_.find(junction);
  if (found != rounds_.end() && found->second->hosted) found->second->hosted->hear_helper(answer);
}

EndedRound RoundHost::end(const std::string& junction, Round& round, double now_s) {
  EndedRound ended{junction, round.order, std::nullopt, now_s - round.opened_s, round.mechanism};
  if (!round.hosted) {
    ended.failure = "no helper has been heard from";
    return ended;
  }
  ended.release = round.hosted->take_release();
  ended.rejected = round.hosted->rejected();
  if (!ended.release) ended.failure = round.hosted->failure();
  // Silence is an empty road only if a vehicle would have been heard.
  if (ended.release && ended.release->vehicles == 0) {
    if (round.heard_someone) ended.fail("vehicles are there, but none could take part");
    if (!round.echoed) ended.fail("nobody was heard, not even the authority's echo");
  }
  return ended;
}

std::vector<EndedRound> RoundHost::advance(double now_s, std::vector<Publication>& outgoing) {
  note_start(now_s);
  offers_.expire(now_s);
  std::vector<EndedRound> ended;
  std::erase_if(rounds_, [&](const auto& entry) {
    const auto& [junction, round] = entry;
    if (round->hosted && !std::exchange(round->invited, true))
      outgoing.push_back({topics::of(junction, topics::kRound), round->hosted->invitation()});
    if (round->hosted && round->hosted->advance(std::abs(now_s - round->opened_s), outgoing)) return false;
    ended.push_back(end(junction, *round, now_s));
    return true;
  });
  return ended;
}

}  // namespace greenveil
