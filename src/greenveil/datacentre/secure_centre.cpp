#include "greenveil/datacentre/secure_centre.hpp"

#include <algorithm>

#include "greenveil/privacy/secure/shamir.hpp"
#include "greenveil/privacy/secure/share_boxes.hpp"

namespace greenveil {

SecureCentre::SecureCentre(Keys& keys, Trust& trust, RoundId round, Query query, const Tolerance& tolerance)
    : keys_(keys),
      trust_(trust),
      tolerance_(tolerance),
      invitation_{std::move(round), keys.box.public_key(), std::move(query)} {
  validate_secure(invitation_.query);
  invitation_message_ = encode_signed(MessageType::kInvitation, encode(invitation_), keys_.signing);
  context_ = digest_of(invitation_message_);
}

bool SecureCentre::receive(ByteView message) {
  try {
    const Envelope envelope = decode_envelope(message);
    expect(envelope.type == awaited_, "out of turn");
    if (envelope.type == MessageType::kJoin) {
      expect(envelope.place == 0, "a place before there is a roster");
      accept_join(envelope.body);
    } else {
      accept_reply(envelope);
    }
    return true;
  } catch (const BadMessage&) {
    ++dropped_messages_;
    return false;
  }
}

void SecureCentre::accept_join(ByteView body) {
  Reader reader(body);
  const auto credential = reader.get<Credential>();
  const ByteView proof = reader.view(kSealBytes);
  reader.finish();
  const uint64_t lot = lot_of(invitation_.round, credential.key);
  expect(!joined_.contains(lot), "repeated");
  expect(joined_.size() < kMaxRoster, "the roster is full");
  trust_.check(credential, invitation_.round.slot);
  (void)keys_.box.open(credential.key, label_of(context_, MessageType::kJoin, 0, kCentrePlace), proof);
  joined_[lot] = credential;
}

size_t SecureCentre::piece_offset(MessageType reply, size_t member) const {
  return reply == MessageType::kShares ? ShareBoxes(invitation_.query, shape_, context_).offset(member)
                                       : member * kSealBytes;
}

void SecureCentre::accept_reply(const Envelope& envelope) {
  const size_t place = envelope.place;
  expect(place < asked_.size() && asked_[place], "not asked for");
  expect(!replies_.contains(place), "repeated");

  Bytes body = keys_.box.open(roster_[place].key, label_of(context_, envelope.type, place, kCentrePlace),
                              envelope.body);
  if (envelope.type == MessageType::kTotal) {
    (void)decode_elements(body, field_for(invitation_.query, shape_), invitation_.query.cells.size());
  } else {
    expect(body.size() == piece_offset(envelope.type, shape_.committee), "the wrong size");
  }
  replies_[place] = std::move(body);
}

bool SecureCentre::step_complete() const {
  if (awaited_ == MessageType::kTotal) return replies_.size() >= shape_.quorum;
  return awaited_ != MessageType::kJoin && std::cmp_equal(replies_.size(), std::ranges::count(asked_, true));
}

std::vector<SecureCentre::Outgoing> SecureCentre::close_step() {
  const std::optional<MessageType> closed = std::exchange(awaited_, std::nullopt);
  std::vector<Outgoing> outgoing;
  if (closed == MessageType::kJoin) outgoing = publish_roster();
  if (closed == MessageType::kShares) {
    survivors_ = replies_.size();
    outgoing = relay(MessageType::kShares, MessageType::kBundle, shape_.least_survivors());
  }
  if (closed == MessageType::kEndorsement)
    outgoing = relay(MessageType::kEndorsement, MessageType::kEndorsements, shape_.quorum);
  if (closed == MessageType::kTotal) open_sum();
  if (!outgoing.empty()) awaited_ = static_cast<MessageType>(static_cast<int>(*closed) + 2);
  replies_.clear();
  return outgoing;
}

std::vector<SecureCentre::Outgoing> SecureCentre::publish_roster() {
  if (joined_.empty()) return {};
  shape_ = shape_for(joined_.size(), tolerance_);
  Roster roster{context_, shape_};
  for (const auto& [lot, credential] : joined_) {
    roster.lots.push_back(lot);
    roster_.push_back(credential);
    if (roster.committee.size() < shape_.committee) roster.committee.push_back(credential);
  }
  asked_.assign(shape_.roster, true);
  Bytes message = encode_signed(MessageType::kRoster, encode(roster), keys_.signing);
  context_ = digest_of(message);
  return {{std::nullopt, std::move(message)}};
}

// Every reply holds one sealed piece for each member. Each member still present gets the pieces meant for it.
std::vector<SecureCentre::Outgoing> SecureCentre::relay(MessageType replied, MessageType type,
                                                        size_t least_replies) {
  asked_.assign(shape_.committee, false);
  for (size_t member = 0; member < shape_.committee; ++member) asked_[member] = replies_.contains(member);
  if (replies_.size() < least_replies || std::cmp_less(std::ranges::count(asked_, true), shape_.quorum))
    return {};

  std::vector<Outgoing> outgoing;
  for (size_t member = 0; member < shape_.committee; ++member) {
    if (!asked_[member]) continue;
    const size_t start = piece_offset(replied, member);
    const size_t size = piece_offset(replied, member + 1) - start;
    std::vector<Relayed> items;
    for (const auto& [place, reply] : replies_) {
      items.push_back({static_cast<uint16_t>(place), roster_[place], ByteView(reply).subspan(start, size)});
    }
    const Bytes sealed = keys_.box.seal(roster_[member].key, label_of(context_, type, kCentrePlace, member),
                                        encode(items, shape_));
    outgoing.push_back({member, encode(Envelope{type, static_cast<uint16_t>(member), sealed})});
  }
  return outgoing;
}

void SecureCentre::open_sum() {
  if (replies_.size() < shape_.quorum) return;
  const Query& query = invitation_.query;
  const PrimeField field = field_for(query, shape_);
  std::map<size_t, Elements> totals;
  for (const auto& [place, reply] : replies_) {
    if (totals.size() < shape_.quorum) totals[place] = decode_elements(reply, field, query.cells.size());
  }
  std::vector<int64_t> sums;
  for (const uint64_t element : shamir_combine(field, totals)) sums.push_back(field.decode(element));
  if (plausible(sums, query, shape_)) release_ = secure_release(sums, query, shape_, survivors_);
}

}  // namespace greenveil
