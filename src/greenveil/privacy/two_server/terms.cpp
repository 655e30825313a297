#include "greenveil/privacy/two_server/terms.hpp"

#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil::two_server {
namespace {

Bytes signed_message(const Invitation& invitation, const SigningKey& centre) {
  validate_two_server(invitation.query);
  const Bytes text = encode(invitation);
  return Writer().append(text).put(centre.sign(text)).take();
}

}  // namespace

Terms::Terms(const Invitation& invitation, const SigningKey& centre)
    : Terms(invitation, signed_message(invitation, centre)) {}

Terms::Terms(Invitation invitation, Bytes message)
    : Binding(std::move(message), {invitation.leader_key, invitation.offer.key},
              invitation.query.cells.size()),
      invitation_(std::move(invitation)) {}

Terms Terms::open(ByteView message, Trust& trust) {
  expect(type_of(message) == Type::kInvitation && message.size() > sizeof(Signature), "not an invitation");
  const ByteView text = message.first(message.size() - sizeof(Signature));
  trust.check_from_centre(text, Reader(message.last(sizeof(Signature))).get<Signature>());
  return {decode_invitation(text), Bytes(message.begin(), message.end())};
}

}  // namespace greenveil::two_server
