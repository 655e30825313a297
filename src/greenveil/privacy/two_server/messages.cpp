#include "greenveil/privacy/two_server/messages.hpp"

#include <algorithm>

#include "greenveil/privacy/secure/query_wire.hpp"
#include "greenveil/privacy/two_server/framing.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil::two_server {
namespace {

constexpr Framing<Type> kFraming{
    {'G', 'T', kVersion}, Type::kOffer, Type::kAnswer, "not the two-server message that was due"};

Bytes copy_of(ByteView bytes) { return {bytes.begin(), bytes.end()}; }

size_t box_bytes(const prio3::Histogram& histogram, size_t server) {
  return histogram.input_share_bytes(server) + kSealBytes;
}

Bytes statement_of(const Offer& offer) {
  return Writer().put("greenveil helper's offer 1").put(offer.key).put(offer.last_slot).take();
}

}  // namespace

std::optional<Type> type_of(ByteView message) { return kFraming.type_of(message); }

Offer sign_offer(const SigningKey& helper, const PublicKey& key, uint32_t last_slot) {
  Offer offer{helper.public_key(), key, last_slot};
  offer.signature = helper.sign(statement_of(offer));
  return offer;
}

void check_offer(const Offer& offer, std::span<const PublicKey> helpers, uint32_t slot, Trust& trust) {
  expect(std::ranges::find(helpers, offer.helper) != helpers.end(),
         "a helper that the authority has not named");
  expect(slot <= offer.last_slot, "a helper's key that has lapsed");
  trust.check_signature(offer.helper, statement_of(offer), offer.signature);
}

Bytes encode(const Offer& offer) { return kFraming.begin(Type::kOffer).put(offer).take(); }

Offer decode_offer(ByteView message) {
  Reader reader = kFraming.body_of(message, Type::kOffer);
  const auto offer = reader.get<Offer>();
  reader.finish();
  return offer;
}

Bytes encode(const Invitation& invitation) {
  Writer writer = kFraming.begin(Type::kInvitation);
  put_round(writer, invitation.round);
  put_query(writer.put(invitation.leader_key).put(invitation.offer), invitation.query);
  return writer.take();
}

Invitation decode_invitation(ByteView unsigned_message) {
  Reader reader = kFraming.body_of(unsigned_message, Type::kInvitation);
  Invitation invitation{get_round(reader), reader.get<PublicKey>(), reader.get<Offer>(),
                        get_query(reader, validate_two_server)};
  reader.finish();
  return invitation;
}

Bytes encode(const Report& report) {
  Writer writer = kFraming.begin(Type::kReport);
  writer.put(report.head).put(report.slot).put(report.signature);
  return writer.append(report.boxes[kLeader]).append(report.boxes[kHelper]).take();
}

Report decode_report(ByteView message, const prio3::Histogram& histogram) {
  Reader reader = kFraming.body_of(message, Type::kReport);
  Report report{reader.get<ReportHead>(), reader.get<uint32_t>(), reader.get<Signature>()};
  for (const size_t server : {kLeader, kHelper})
    report.boxes[server] = copy_of(reader.view(box_bytes(histogram, server)));
  reader.finish();
  return report;
}

size_t forwarded_bytes(const prio3::Histogram& histogram) {
  return sizeof(ReportHead) + box_bytes(histogram, kHelper) + histogram.verifier_share_bytes();
}

Bytes encode(const std::vector<Forwarded>& reports) {
  Writer writer;
  for (const Forwarded& report : reports)
    writer.put(report.head).append(report.helper_box).append(report.verifier_share);
  return writer.take();
}

std::vector<Forwarded> decode_forwarded(ByteView body, const prio3::Histogram& histogram) {
  expect(!body.empty() && body.size() <= kMaxReports * forwarded_bytes(histogram), "no reports, or too many");
  std::vector<Forwarded> reports;
  for (Reader reader(body); !reader.empty();) {
    Forwarded& report = reports.emplace_back(Forwarded{reader.get<ReportHead>()});
    report.helper_box = copy_of(reader.view(box_bytes(histogram, kHelper)));
    report.verifier_share = copy_of(reader.view(histogram.verifier_share_bytes()));
  }
  return reports;
}

Bytes encode(const Request& request) {
  Writer writer = kFraming.begin(Type::kRequest);
  writer.put(static_cast<uint32_t>(request.invitation.size())).append(request.invitation);
  return writer.append(request.sealed_reports).take();
}

Request decode_request(ByteView message) {
  Reader reader = kFraming.body_of(message, Type::kRequest);
  const ByteView invitation = reader.view(reader.get<uint32_t>());
  return {invitation, reader.rest()};
}

Bytes encode(const Verdicts& verdicts) {
  Writer writer;
  for (const std::optional<prio3::Seed>& message : verdicts.messages) {
    writer.put(static_cast<uint8_t>(message.has_value()));
    if (message) writer.put(*message);
  }
  return writer.append(prio3::encode(verdicts.noisy_share)).take();
}

Verdicts decode_verdicts(ByteView body, size_t reports, size_t cells) {
  Reader reader(body);
  Verdicts verdicts;
  while (verdicts.messages.size() < reports) {
    const auto accepted = reader.get<uint8_t>();
    expect(accepted <= 1, "an unknown verdict");
    verdicts.messages.push_back(accepted == 1 ? std::optional(reader.get<prio3::Seed>()) : std::nullopt);
  }
  try {
    verdicts.noisy_share = prio3::decode(reader.rest(), cells);
  } catch (const prio3::Rejected& fault) {
    throw BadMessage(fault.what());
  }
  return verdicts;
}

Bytes encode_answer(ByteView sealed_verdicts) {
  return kFraming.begin(Type::kAnswer).append(sealed_verdicts).take();
}

ByteView decode_answer(ByteView message) { return kFraming.body_of(message, Type::kAnswer).rest(); }

}  // namespace greenveil::two_server
