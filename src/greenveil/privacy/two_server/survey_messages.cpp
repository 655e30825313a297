#include "greenveil/privacy/two_server/survey_messages.hpp"

#include <algorithm>

#include "greenveil/privacy/two_server/framing.hpp"

namespace greenveil::two_server {
namespace {

constexpr Framing<SurveyType> kSurveyFraming{{'G', 'W', kSurveyVersion},
                                             SurveyType::kOffer,
                                             SurveyType::kShare,
                                             "not the survey's message that was due"};

Bytes with_signature(Writer& writer, const SigningKey& key) {
  return writer.put(key.sign(writer.bytes())).take();
}

ByteView signed_part(ByteView message) {
  expect(message.size() > sizeof(Signature), "cut off");
  return message.first(message.size() - sizeof(Signature));
}

Signature signature_of(ByteView message) { return Reader(message.last(sizeof(Signature))).get<Signature>(); }

Reader body_from_centre(ByteView message, SurveyType type, Trust& trust) {
  const Reader reader = kSurveyFraming.body_of(signed_part(message), type);
  trust.check_from_centre(signed_part(message), signature_of(message));
  return reader;
}

void expect_named(const PublicKey& helper, std::span<const PublicKey> helpers) {
  expect(std::ranges::find(helpers, helper) != helpers.end(), "a helper that the authority has not named");
}

Bytes signed_invitation(const Collection& collection, const SigningKey& centre) {
  Writer writer = kSurveyFraming.begin(SurveyType::kInvitation);
  writer.put(collection.time_s).put(collection.slot).put(collection.leader_key).put(collection.offer);
  put_window(writer, collection.window);
  return with_signature(writer, centre);
}

}  // namespace

std::optional<SurveyType> survey_type_of(ByteView message) { return kSurveyFraming.type_of(message); }

SurveyOffer signed_by(const SigningKey& helper, SurveyOffer offer) {
  offer.helper = helper.public_key();
  offer.signature = helper.sign(signed_part(encode(offer)));
  return offer;
}

void check_offer(const SurveyOffer& offer, std::span<const PublicKey> helpers, uint32_t slot, Trust& trust) {
  expect_named(offer.helper, helpers);
  expect(slot <= offer.last_slot, "a helper's key that has lapsed");
  trust.check_signature(offer.helper, signed_part(encode(offer)), offer.signature);
}

Bytes encode(const SurveyOffer& offer) { return kSurveyFraming.begin(SurveyType::kOffer).put(offer).take(); }

SurveyOffer decode_survey_offer(ByteView message) {
  Reader reader = kSurveyFraming.body_of(message, SurveyType::kOffer);
  const auto offer = reader.get<SurveyOffer>();
  reader.finish();
  return offer;
}

Bytes announce(const Window& window, const SigningKey& centre) {
  Writer writer = kSurveyFraming.begin(SurveyType::kWindow);
  put_window(writer, window);
  return with_signature(writer, centre);
}

Window open_announcement(ByteView message, Trust& trust) {
  Reader reader = body_from_centre(message, SurveyType::kWindow, trust);
  Window window = get_window(reader);
  reader.finish();
  return window;
}

CollectionTerms::CollectionTerms(const Collection& collection, const SigningKey& centre)
    : CollectionTerms(collection, signed_invitation(collection, centre)) {}

CollectionTerms::CollectionTerms(Collection collection, Bytes message)
    : Binding(std::move(message), {collection.leader_key, collection.offer.key}, collection.window.cells),
      collection_(std::move(collection)) {}

CollectionTerms CollectionTerms::open(ByteView message, Trust& trust) {
  Reader reader = body_from_centre(message, SurveyType::kInvitation, trust);
  Collection collection{reader.get<uint32_t>(), reader.get<uint32_t>(), reader.get<PublicKey>(),
                        reader.get<SurveyOffer>(), get_window(reader)};
  reader.finish();
  return {std::move(collection), Bytes(message.begin(), message.end())};
}

Bytes seal_batch(const Batch& batch, const CollectionTerms& terms, BoxKey& leader) {
  Writer writer = kSurveyFraming.begin(SurveyType::kBatch);
  writer.put(static_cast<uint32_t>(terms.message().size())).append(terms.message());
  const Bytes body = Writer().put(batch.onto).append(encode(batch.reports)).take();
  return writer.append(terms.seal_for_peer(kLeader, leader, body)).take();
}

Request decode_batch(ByteView message) {
  Reader reader = kSurveyFraming.body_of(message, SurveyType::kBatch);
  const ByteView invitation = reader.view(reader.get<uint32_t>());
  return {invitation, reader.rest()};
}

Batch open_batch(const Request& request, const CollectionTerms& terms, BoxKey& helper) {
  const Bytes body = terms.open_from_peer(kHelper, helper, request.sealed_reports);
  Reader reader(body);
  const auto onto = reader.get<SumMark>();
  expect(onto.number < kMaxSumsInAWindow, "too many sums in one window");
  return {onto, decode_forwarded(reader.rest(), terms.histogram())};
}

Bytes seal_verdicts(const std::optional<ReportVerdicts>& verdicts, const CollectionTerms& terms,
                    BoxKey& helper) {
  const Bytes body = verdicts ? encode(Verdicts{*verdicts}) : Bytes();
  return kSurveyFraming.begin(SurveyType::kVerdicts)
      .append(terms.seal_for_peer(kHelper, helper, body))
      .take();
}

std::optional<ReportVerdicts> open_verdicts(ByteView message, size_t reports, const CollectionTerms& terms,
                                            BoxKey& leader) {
  const Bytes body =
      terms.open_from_peer(kLeader, leader, kSurveyFraming.body_of(message, SurveyType::kVerdicts).rest());
  return body.empty() ? std::nullopt : std::optional(decode_verdicts(body, reports, 0).messages);
}

Bytes sign_closing(const Closing& closing, const SigningKey& centre) {
  return with_signature(kSurveyFraming.begin(SurveyType::kClosing).put(closing), centre);
}

Closing open_closing(ByteView message, Trust& trust) {
  Reader reader = body_from_centre(message, SurveyType::kClosing, trust);
  const auto closing = reader.get<Closing>();
  reader.finish();
  return closing;
}

Bytes sign_share(const ClosedShare& share, const SigningKey& helper) {
  Writer writer = kSurveyFraming.begin(SurveyType::kShare);
  put_vector(writer.put(helper.public_key()).put(share.of), share.noisy_share);
  return with_signature(writer, helper);
}

ClosedShare open_closed_share(ByteView message, std::span<const PublicKey> helpers, Trust& trust) {
  Reader reader = kSurveyFraming.body_of(signed_part(message), SurveyType::kShare);
  const auto helper = reader.get<PublicKey>();
  expect_named(helper, helpers);
  trust.check_signature(helper, signed_part(message), signature_of(message));
  ClosedShare share{reader.get<Closing>(), get_vector(reader)};
  reader.finish();
  return share;
}

void put_vector(Writer& writer, const prio3::Vector& vector) {
  writer.put_count(vector.size()).append(prio3::encode(vector));
}

prio3::Vector get_vector(Reader& reader) {
  const size_t count = reader.count(kMaxWindowCells + 1);
  try {
    return prio3::decode(reader.view(count * prio3::Field::kBytes), count);
  } catch (const prio3::Rejected& fault) {
    throw BadMessage(fault.what());
  }
}

}  // namespace greenveil::two_server
