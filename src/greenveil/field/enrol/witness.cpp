#include "greenveil/field/enrol/witness.hpp"

#include "greenveil/privacy/notices.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/two_server/terms.hpp"

namespace greenveil {

std::optional<Publication> echo_of(const Publication& message, const SigningKey& authority, Trust& trust,
                                   double now_s) {
  const bool two_servers = two_server::type_of(message.payload).has_value();
  if (!two_servers && decode_envelope(message.payload).type != MessageType::kInvitation) return std::nullopt;
  const RoundId round =
      two_servers ? two_server::Terms::open(message.payload, trust).invitation().round
                  : decode_invitation(open_signed(message.payload, MessageType::kInvitation, trust)).round;
  expect(topics::junction_in(message.topic, topics::kRound) == round.junction, "for another junction");
  expect(is_current(round.slot, now_s), "for another time");
  return Publication{topics::of(round.junction, topics::kReply), encode_echo(message.payload, authority)};
}

}  // namespace greenveil
