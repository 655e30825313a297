#include "greenveil/privacy/secure/enrolment.hpp"

#include "greenveil/privacy/topics.hpp"

namespace greenveil {
namespace {

constexpr std::array<uint8_t, 3> kHeader = {'G', 'E', 1};
constexpr size_t kMaxRequestBytes = 256 + kMostKeysInARequest * sizeof(PublicKey);

Digest request_label() { return digest_of(bytes_of("greenveil enrolment request 1")); }
Digest grant_label() { return digest_of(bytes_of("greenveil enrolment grant 1")); }

Bytes request_statement(const PublicKey& one_time, ByteView body) {
  return Writer().put(request_label()).put(one_time).append(body).take();
}

Bytes geometry_statement(std::string_view line) {
  return Writer().append(bytes_of("greenveil geometry 1\n")).append(bytes_of(line)).take();
}

template <typename Item>
Bytes encode_run(uint32_t first_slot, const std::vector<Item>& items) {
  Writer writer;
  writer.put(first_slot).put_count(items.size());
  for (const Item& item : items) writer.put(item);
  return writer.take();
}

template <typename Run, typename Item>
Run decode_run(ByteView body) {
  Reader reader(body);
  const auto first_slot = reader.get<uint32_t>();
  std::vector<Item> items(reader.count(kMostKeysInARequest));
  for (Item& item : items) item = reader.get<Item>();
  reader.finish();
  expect(!items.empty() && first_slot <= UINT32_MAX - kMostKeysInARequest, "no usable slots");
  return {first_slot, std::move(items)};
}

}  // namespace

Bytes seal_request(const EnrolRequest& request, const SigningKey& identity, BoxKey& one_time,
                   const PublicKey& enrolment) {
  const Bytes body = encode_run(request.first_slot, request.keys);
  const Signature signature = identity.sign(request_statement(one_time.public_key(), body));
  const Bytes plain = Writer().put(identity.public_key()).put(signature).append(body).take();
  return Writer()
      .put(kHeader)
      .put(one_time.public_key())
      .append(one_time.seal(enrolment, request_label(), plain))
      .take();
}

OpenedRequest open_request(ByteView message, BoxKey& enrolment) {
  expect(message.size() <= kMaxRequestBytes, "oversized");
  Reader outer(message);
  expect(outer.get<std::array<uint8_t, 3>>() == kHeader, "not an enrolment request of this version");
  const auto one_time = outer.get<PublicKey>();
  const Bytes plain = enrolment.open(one_time, request_label(), outer.rest());
  Reader inner(plain);
  const auto identity = inner.get<PublicKey>();
  const auto signature = inner.get<Signature>();
  const ByteView body = inner.rest();
  expect(signature_holds(identity, request_statement(one_time, body), signature), "wrongly signed");
  return {one_time, identity, decode_run<EnrolRequest, PublicKey>(body)};
}

Bytes seal_grant(const EnrolGrant& grant, BoxKey& enrolment, const PublicKey& one_time) {
  return enrolment.seal(one_time, grant_label(), encode_run(grant.first_slot, grant.signatures));
}

EnrolGrant open_grant(ByteView message, BoxKey& one_time, const PublicKey& enrolment) {
  return decode_run<EnrolGrant, Signature>(one_time.open(enrolment, grant_label(), message));
}

std::string grant_topic(const PublicKey& one_time) {
  return std::string(topics::kEnrolGrants) + to_hex(ByteView(one_time).first(16));
}

Bytes sign_geometry(std::string_view line, const SigningKey& authority) {
  const std::string text = std::string(line) + "\n" + to_hex(authority.sign(geometry_statement(line)));
  return {text.begin(), text.end()};
}

std::string_view open_geometry(ByteView message, const PublicKey& authority) {
  const std::string_view text = text_of(message);
  const size_t end = text.find('\n');
  Signature signature{};
  expect(end != std::string_view::npos && from_hex(text.substr(end + 1), signature), "not signed");
  expect(signature_holds(authority, geometry_statement(text.substr(0, end)), signature), "wrongly signed");
  return text.substr(0, end);
}

}  // namespace greenveil
