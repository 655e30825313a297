#include "greenveil/privacy/notices.hpp"

#include <algorithm>

#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {
namespace {

constexpr std::array<uint8_t, 3> kNoticeHeader = {'G', 'N', 1};
constexpr size_t kBodyStart = kNoticeHeader.size() + sizeof(Notice);

Writer begin(Notice notice) {
  Writer writer;
  writer.put(kNoticeHeader).put(notice);
  return writer;
}

Bytes echo_statement(ByteView invitation) {
  return Writer().put("greenveil echo 1").put(digest_of(invitation)).take();
}

}  // namespace

std::optional<Notice> notice_in(ByteView message) {
  if (message.size() < kBodyStart || !std::ranges::equal(message.first(kNoticeHeader.size()), kNoticeHeader))
    return std::nullopt;
  const auto notice = static_cast<Notice>(message[kNoticeHeader.size()]);
  return notice >= Notice::kDecline && notice <= Notice::kCredentials ? std::optional(notice) : std::nullopt;
}

Bytes encode_decline() { return begin(Notice::kDecline).take(); }

Bytes encode_echo(ByteView invitation, const SigningKey& authority) {
  return begin(Notice::kEcho).put(authority.sign(echo_statement(invitation))).take();
}

bool echoes(ByteView message, ByteView invitation, const PublicKey& authority) {
  return notice_in(message) == Notice::kEcho && message.size() == kBodyStart + sizeof(Signature) &&
         signature_holds(authority, echo_statement(invitation),
                         Reader(message.subspan(kBodyStart)).get<Signature>());
}

Bytes encode_credentials(const std::vector<Credential>& credentials) {
  Writer writer = begin(Notice::kCredentials);
  writer.put_count(credentials.size());
  for (const Credential& credential : credentials) writer.put(credential);
  return writer.take();
}

std::vector<Credential> decode_credentials(ByteView message) {
  expect(notice_in(message) == Notice::kCredentials, "not a list of credentials");
  Reader reader(message.subspan(kBodyStart));
  std::vector<Credential> credentials(reader.count(kMaxRoster));
  for (Credential& credential : credentials) credential = reader.get<Credential>();
  reader.finish();
  return credentials;
}

}  // namespace greenveil
