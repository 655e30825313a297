#include "greenveil/privacy/secure/messages.hpp"

#include <algorithm>
#include <functional>

#include "greenveil/privacy/secure/query_wire.hpp"

namespace greenveil {
namespace {

constexpr std::array<uint8_t, 2> kMagic = {'G', 'V'};

}  // namespace

Bytes encode(const Envelope& envelope) {
  return Writer()
      .put(kMagic)
      .put(kProtocolVersion)
      .put(envelope.type)
      .put(envelope.place)
      .append(envelope.body)
      .take();
}

Envelope decode_envelope(ByteView message) {
  expect(message.size() <= kMaxMessageBytes, "oversized");
  Reader reader(message);
  expect(reader.get<std::array<uint8_t, 2>>() == kMagic, "not a Greenveil message");
  expect(reader.get<uint8_t>() == kProtocolVersion, "another version of the protocol");
  const auto type = reader.get<uint8_t>();
  expect(type >= 1 && type <= kMessageTypes, "an unknown type");
  return {static_cast<MessageType>(type), reader.get<uint16_t>(), reader.rest()};
}

Bytes encode_signed(MessageType type, ByteView body, const SigningKey& key) {
  const Bytes message = encode(Envelope{type, 0, body});
  return Writer().append(message).put(key.sign(message)).take();
}

ByteView open_signed(ByteView message, MessageType type, Trust& trust) {
  const Envelope envelope = decode_envelope(message);
  expect(envelope.type == type, "out of turn");
  expect(envelope.body.size() >= sizeof(Signature), "cut off");
  trust.check_from_centre(message.first(message.size() - sizeof(Signature)),
                          Reader(message.last(sizeof(Signature))).get<Signature>());
  return envelope.body.first(envelope.body.size() - sizeof(Signature));
}

Bytes encode(const Invitation& invitation) {
  Writer writer;
  put_round(writer, invitation.round);
  put_query(writer.put(invitation.centre_key), invitation.query);
  return writer.take();
}

Invitation decode_invitation(ByteView body) {
  Reader reader(body);
  Invitation invitation{get_round(reader), reader.get<PublicKey>(), get_query(reader)};
  reader.finish();
  return invitation;
}

uint64_t lot_of(const RoundId& round, const PublicKey& key) {
  Writer writer;
  put_round(writer.put("lot"), round);
  const Digest digest = digest_of(writer.put(key).bytes());
  return Reader(digest).get<uint64_t>();
}

Bytes encode(const Roster& roster) {
  Writer writer;
  const RoundShape& shape = roster.shape;
  writer.put(roster.invitation);
  for (const size_t size : {shape.roster, shape.colluders, shape.dropouts, shape.committee, shape.quorum})
    writer.put_count(size);
  for (const uint64_t lot : roster.lots) writer.put(lot);
  for (const Credential& credential : roster.committee) writer.put(credential);
  return writer.take();
}

Roster decode_roster(ByteView body) {
  Reader reader(body);
  const auto size = [&] { return reader.count(kMaxRoster); };
  Roster roster{reader.get<Digest>(), {size(), size(), size(), size(), size()}};
  expect(roster.shape.withstands({0, 0}), "sizes that do not fit together");
  while (roster.lots.size() < roster.shape.roster) roster.lots.push_back(reader.get<uint64_t>());
  expect(std::ranges::adjacent_find(roster.lots, std::greater_equal()) == roster.lots.end(),
         "lots out of order");
  while (roster.committee.size() < roster.shape.committee)
    roster.committee.push_back(reader.get<Credential>());
  reader.finish();
  return roster;
}

Bytes encode(const std::vector<Relayed>& items, const RoundShape& shape) {
  Writer writer;
  for (const Relayed& item : items) {
    writer.put(item.place);
    if (item.place >= shape.committee) writer.put(item.credential);
    writer.append(item.sealed);
  }
  return writer.take();
}

std::vector<Relayed> decode_relayed(ByteView body, const RoundShape& shape, size_t sealed_bytes) {
  std::vector<Relayed> items;
  for (Reader reader(body); !reader.empty();) {
    Relayed item{reader.get<uint16_t>()};
    expect(item.place < shape.roster && (items.empty() || item.place > items.back().place),
           "places out of order");
    if (item.place >= shape.committee) item.credential = reader.get<Credential>();
    item.sealed = reader.view(sealed_bytes);
    items.push_back(item);
  }
  return items;
}

Bytes encode(const Elements& elements, const PrimeField& field) {
  Bytes bytes(elements.size() * field.element_bytes());
  for (size_t cell = 0; cell < elements.size(); ++cell) {
    std::memcpy(&bytes[cell * field.element_bytes()], &elements[cell], field.element_bytes());
  }
  return bytes;
}

Elements decode_elements(ByteView body, const PrimeField& field, size_t count) {
  expect(body.size() == count * field.element_bytes(), "the wrong number of cells");
  Elements elements(count, 0);
  for (size_t cell = 0; cell < count; ++cell) {
    std::memcpy(&elements[cell], &body[cell * field.element_bytes()], field.element_bytes());
    expect(elements[cell] < field.modulus(), "a value outside the field");
  }
  return elements;
}

Digest label_of(const Digest& context, MessageType type, size_t from, size_t to) {
  return digest_of(Writer().put(context).put(type).put_count(from).put_count(to).bytes());
}

}  // namespace greenveil
