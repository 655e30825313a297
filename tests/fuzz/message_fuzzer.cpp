#include <cstdlib>

#include "fuzz/edits.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/field/control/news_message.hpp"
#include "greenveil/field/round_orders.hpp"
#include "greenveil/vehicle/locator.hpp"
#include "support/secure_round.hpp"

namespace greenveil::test {
namespace {

const RoundShape kShape = shape_for(6, {});
const RoundOrder kOrder{7, counts_query(2, 3)};

/// Valid bodies, so that small changes reach the depths of each decoder.
std::vector<Bytes> valid_bodies() {
  const Bytes sealed(kSealBytes);
  return {encode(Invitation{{"junction", 1, 7}, {}, counts_query(2, 3)}),
          encode(Roster{{}, kShape, {1, 2, 3, 4, 5, 6}, std::vector<Credential>(kShape.committee)}),
          encode(std::vector<Relayed>{{0, {}, sealed}, {5, {}, sealed}}, kShape),
          encode(Elements{1, 2}, PrimeField::narrow()),
          encode(Envelope{MessageType::kTotal, 3, sealed}),
          encode(kOrder)};
}

Bytes decode_and_encode(size_t kind, ByteView bytes) {
  if (kind == 0) return encode(decode_invitation(bytes));
  if (kind == 1) return encode(decode_roster(bytes));
  if (kind == 2) return encode(decode_relayed(bytes, kShape, kSealBytes), kShape);
  if (kind == 3) return encode(decode_elements(bytes, PrimeField::narrow(), 2), PrimeField::narrow());
  if (kind == 4) return encode(decode_envelope(bytes));
  return encode(decode_order(bytes));
}

void check(size_t kind, const Bytes& bytes) {
  check_one_spelling([kind](ByteView given) { return decode_and_encode(kind, given); }, bytes);
}

/// These are JSON, which has many spellings, so they need only be refused in the proper way.
void check_text(const Bytes& edits) {
  static const Bytes outcome = encode_outcome(kOrder.round, secure_release({1, 2}, kOrder.query, kShape, 6));
  constexpr std::string_view kFix = R"({"latitude": 1.5, "longitude": -2, "speed_mps": 3, "turn": "left"})";
  static const Bytes news = encode(News{7, 2.5, 2, News::Platoons{0.1, 9, {0.5, 0}}, {{"a", {}}}});
  try {
    if (edits.size() % 3 == 0) (void)decode_outcome(changed(outcome, edits), kOrder);
    if (edits.size() % 3 == 1) (void)decode_news(changed(news, edits));
    if (edits.size() % 3 == 2) (void)fix_from(text_of(changed(bytes_of(kFix), edits)));
  } catch (const BadMessage&) {
    return;
  } catch (const InputError&) {
    return;
  }
}

}  // namespace
}  // namespace greenveil::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace greenveil;
  static const std::vector<Bytes> bodies = test::valid_bodies();
  static test::SecureRound round(1, test::counts_query(2, 3));
  const Bytes input(data, data + size);
  for (size_t kind = 0; kind < bodies.size(); ++kind) {
    test::check(kind, input);
    test::check(kind, test::changed(bodies[kind], input));
  }
  test::check_text(input);
  // Nothing made without the keys may be accepted.
  if (round.centre.receive(input) || round.parties[0].receive(input)) std::abort();
  return 0;
}
