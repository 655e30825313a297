#include "greenveil/vehicle/secure_party.hpp"

#include <algorithm>

#include "greenveil/privacy/secure/share_boxes.hpp"
#include "greenveil/vehicle/private_answer.hpp"

namespace greenveil {

std::optional<Bytes> SecureParty::receive(ByteView message) {
  try {
    const Envelope envelope = decode_envelope(message);
    expect(envelope.type == awaited_, "out of turn");
    if (envelope.type == MessageType::kInvitation) return join(message);
    if (envelope.type == MessageType::kRoster) return share(message);
    const Bytes body = open_from_centre(envelope);
    return envelope.type == MessageType::kBundle ? endorse(body) : give_total(body);
  } catch (const BadMessage&) {
    ++dropped_messages_;
    return std::nullopt;
  }
}

Bytes SecureParty::join(ByteView message) {
  invitation_ = decode_invitation(open_signed(message, MessageType::kInvitation, means_.trust));
  const Credential& credential = means_.pseudonym.credential;
  expect(invitation_.round.slot == credential.slot, "an invitation for another time");
  const Query& query = invitation_.query;
  expect(!means_.least_price ||
             (query.sensitivity == 1 && to_micro(query.epsilon) >= to_micro(*means_.least_price)),
         "a query outside this vehicle's policy");
  context_ = digest_of(message);
  const Bytes proof = means_.pseudonym.key.seal(invitation_.centre_key,
                                                label_of(context_, MessageType::kJoin, 0, kCentrePlace), {});
  awaited_ = MessageType::kRoster;
  return encode(Envelope{MessageType::kJoin, 0, Writer().put(credential).append(proof).bytes()});
}

void SecureParty::check_listed(const Roster& roster, size_t place, const Credential& credential) {
  expect(lot_of(invitation_.round, credential.key) == roster.lots[place], "a credential in another's place");
  means_.trust.check(credential, invitation_.round.slot);
}

RoundShape SecureParty::proven_shape(const Roster& roster, size_t own_place) {
  const RoundShape& shape = roster.shape;
  if (!means_.checks_every_place) return shape;
  if (others_.size() == shape.roster - shape.committee) {
    for (size_t place = shape.committee; place < shape.roster; ++place)
      check_listed(roster, place, others_[place - shape.committee]);
    return shape;
  }
  // Unproven places may be nobody's, so its noise is sized as if the roster were those that it has checked.
  const size_t checked = shape.committee + static_cast<size_t>(own_place >= shape.committee);
  const RoundShape smaller = shape_for(checked, {means_.policy.colluding, 0});
  return smaller.honest() < shape.honest() ? smaller : shape;
}

Bytes SecureParty::share(ByteView message) {
  Roster roster = decode_roster(open_signed(message, MessageType::kRoster, means_.trust));
  const RoundShape shape = roster.shape;
  expect(roster.invitation == context_, "a roster of another round");
  expect(shape.withstands(means_.policy), "a round too weak for this vehicle's policy");
  const auto own = std::ranges::find(roster.lots, lot_of(invitation_.round, means_.pseudonym.credential.key));
  expect(own != roster.lots.end(), "a roster without this vehicle");
  for (size_t member = 0; member < shape.committee; ++member)
    check_listed(roster, member, roster.committee[member]);
  const RoundShape noise_shape = proven_shape(roster, own - roster.lots.begin());

  // From here on nothing may be tried again: a second answer would be a second draw of noise.
  awaited_.reset();
  place_ = own - roster.lots.begin();
  roster_ = std::move(roster);
  context_ = digest_of(message);

  const Query& query = invitation_.query;
  const PrimeField field = field_for(query, shape);
  Elements secret;
  for (const int64_t value :
       private_answer(query, noise_shape, means_.measure(query), means_.ledger, means_.noise)) {
    secret.push_back(field.encode(value));
  }
  const Bytes boxes =
      ShareBoxes(query, shape, context_).seal(secret, means_.pseudonym.key, *place_, roster_.committee);
  if (*place_ < shape.committee) awaited_ = MessageType::kBundle;
  return seal_for_centre(MessageType::kShares, boxes);
}

Bytes SecureParty::endorse(ByteView bundle) {
  const RoundShape& shape = roster_.shape;
  const PrimeField field = field_for(invitation_.query, shape);
  const ShareBoxes boxes(invitation_.query, shape, context_);
  const std::vector<Relayed> items = decode_relayed(bundle, shape, boxes.box_bytes(*place_));
  expect(items.size() >= shape.least_survivors(), "too few survivors");

  total_.assign(invitation_.query.cells.size(), 0);
  Writer survivors;
  survivors.put(context_);
  for (const Relayed& item : items) {
    const bool member = item.place < shape.committee;
    if (!member) check_listed(roster_, item.place, item.credential);
    const PublicKey& sender = (member ? roster_.committee[item.place] : item.credential).key;
    field.accumulate(total_, boxes.open(item.sealed, sender, item.place, means_.pseudonym.key, *place_));
    survivors.put(item.place);
  }
  survivors_ = digest_of(survivors.bytes());
  awaited_ = MessageType::kEndorsements;

  Writer body;
  for (size_t member = 0; member < shape.committee; ++member) {
    const Digest label = label_of(survivors_, MessageType::kEndorsement, *place_, member);
    body.append(means_.pseudonym.key.seal(roster_.committee[member].key, label, {}));
  }
  return seal_for_centre(MessageType::kEndorsement, body.bytes());
}

Bytes SecureParty::give_total(ByteView endorsements) {
  const std::vector<Relayed> items = decode_relayed(endorsements, roster_.shape, kSealBytes);
  expect(items.size() >= roster_.shape.quorum, "too few endorsements");
  for (const Relayed& item : items) {
    expect(item.place < roster_.shape.committee, "an endorsement from outside the committee");
    const Digest label = label_of(survivors_, MessageType::kEndorsement, item.place, *place_);
    (void)means_.pseudonym.key.open(roster_.committee[item.place].key, label, item.sealed);
  }
  awaited_.reset();
  return seal_for_centre(MessageType::kTotal, encode(total_, field_for(invitation_.query, roster_.shape)));
}

Bytes SecureParty::open_from_centre(const Envelope& envelope) {
  expect(envelope.place == place_, "meant for another member");
  return means_.pseudonym.key.open(invitation_.centre_key,
                                   label_of(context_, envelope.type, kCentrePlace, *place_), envelope.body);
}

Bytes SecureParty::seal_for_centre(MessageType type, ByteView body) {
  const Bytes sealed = means_.pseudonym.key.seal(invitation_.centre_key,
                                                 label_of(context_, type, *place_, kCentrePlace), body);
  return encode(Envelope{type, static_cast<uint16_t>(*place_), sealed});
}

}  // namespace greenveil
