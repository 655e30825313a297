#include <cstdlib>

#include "support/secure_round.hpp"

namespace greenveil::test {
namespace {

const RoundShape kShape = shape_for(6, {});

/// Valid bodies, so that small changes reach the depths of each decoder.
std::vector<Bytes> valid_bodies() {
  const Bytes sealed(kSealBytes);
  return {encode(Invitation{{"junction", 1, 7}, {}, counts_query(2, 3)}),
          encode(Roster{{}, kShape, {1, 2, 3, 4, 5, 6}, std::vector<Credential>(kShape.committee)}),
          encode(std::vector<Relayed>{{0, {}, sealed}, {5, {}, sealed}}, kShape),
          encode(Elements{1, 2}, PrimeField::narrow()), encode(Envelope{MessageType::kTotal, 3, sealed})};
}

Bytes decode_and_encode(size_t kind, ByteView bytes) {
  if (kind == 0) return encode(decode_invitation(bytes));
  if (kind == 1) return encode(decode_roster(bytes));
  if (kind == 2) return encode(decode_relayed(bytes, kShape, kSealBytes), kShape);
  if (kind == 3) return encode(decode_elements(bytes, PrimeField::narrow(), 2), PrimeField::narrow());
  return encode(decode_envelope(bytes));
}

/// Whatever a decoder accepts has exactly one spelling.
void check(size_t kind, const Bytes& bytes) {
  try {
    if (decode_and_encode(kind, bytes) != bytes) std::abort();
  } catch (const BadMessage&) {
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
    Bytes changed = bodies[kind];
    for (size_t at = 0; at + 2 < size; at += 3)
      changed[(data[at] + 256 * data[at + 1]) % changed.size()] = data[at + 2];
    test::check(kind, changed);
  }
  // Nothing made without the keys may be accepted.
  if (round.centre.receive(input) || round.parties[0].receive(input)) std::abort();
  return 0;
}
