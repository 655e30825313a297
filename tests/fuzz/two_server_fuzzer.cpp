#include <cstdlib>

#include "fuzz/edits.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/field/round_orders.hpp"
#include "greenveil/privacy/notices.hpp"
#include "greenveil/vehicle/budget_book.hpp"
#include "greenveil/vehicle/directory.hpp"
#include "support/two_server_round.hpp"

namespace greenveil::test {
namespace {

using namespace two_server;

/// A valid message of each kind, so that small changes reach the depths of each decoder.
struct Samples : TwoServers {
  Samples() {
    const Bytes one_report = report(leader, {1, 0, 0});
    const Report decoded = decode_report(one_report, terms.histogram());
    const Forwarded forwarded{decoded.head, decoded.boxes[kHelper],
                              Bytes(terms.histogram().verifier_share_bytes())};
    add(encode(helper.offer(7)), [](ByteView bytes) { return encode(decode_offer(bytes)); });
    add(encode(terms.invitation()),
        [](ByteView bytes) { return encode(two_server::decode_invitation(bytes)); });
    add(one_report, [this](ByteView bytes) { return encode(decode_report(bytes, terms.histogram())); });
    add(encode(std::vector{forwarded}),
        [this](ByteView bytes) { return encode(decode_forwarded(bytes, terms.histogram())); });
    add(encode(Request{terms.message(), one_report}),
        [](ByteView bytes) { return encode(decode_request(bytes)); });
    add(encode(Verdicts{{prio3::Seed{}, std::nullopt}, prio3::Vector(2)}),
        [](ByteView bytes) { return encode(decode_verdicts(bytes, 2, 2)); });
    add(encode_answer(one_report), [](ByteView bytes) { return encode_answer(decode_answer(bytes)); });
    add(encode_credentials({decoded.credential()}),
        [](ByteView bytes) { return encode_credentials(decode_credentials(bytes)); });
    add(encode(RoundOrder{7, counts_query(2, 3), Mechanism::kTwoServer}),
        [](ByteView bytes) { return encode(decode_order(bytes)); });

    shares = terms.histogram().shard(terms.histogram().one_hot(0), {},
                                     Bytes(terms.histogram().randomness_bytes(), 1));
    Directory directory({}, {1, {PublicKey{}}}, "");
    (void)directory.note("a", {2, {}, {PublicKey{}}});
    BudgetBook book(3, 9, "");
    (void)book.ledger("a").try_spend(5);
    Json json = book.to_json();
    json.update(directory.to_json());
    stored = to_text(json, -1);
  }

  void add(Bytes valid, Respell respell) { kinds.emplace_back(std::move(valid), std::move(respell)); }

  Leader leader = lead(counts_query(2, 3));
  Terms terms = Terms::open(leader.invitation(), trust);
  std::vector<std::pair<Bytes, Respell>> kinds;
  prio3::Histogram::Shares shares;
  std::string stored;
};

/// A vehicle holds a real key, so whatever it likes reaches Prio3. No changed share may verify.
void check_shares(const Samples& samples, const Bytes& edits) {
  const prio3::Histogram& histogram = samples.terms.histogram();
  const prio3::Histogram::Shares& valid = samples.shares;
  const Bytes share = changed(valid.input_shares[kLeader], edits);
  try {
    const prio3::Histogram::Pending leader = histogram.start({}, kLeader, {}, valid.public_share, share);
    const prio3::Histogram::Pending helper =
        histogram.start({}, kHelper, {}, valid.public_share, valid.input_shares[kHelper]);
    prio3::Histogram::finish(
        helper, histogram.combine(std::array<ByteView, 2>{leader.verifier_share, helper.verifier_share}));
    if (!std::ranges::equal(share, valid.input_shares[kLeader])) std::abort();
  } catch (const prio3::Rejected&) {
    return;
  }
}

void check_stored_text(const std::string& text) {
  try {
    (void)Directory({}, {}, text).to_json();
    (void)BudgetBook(3, 9, text).ledger("b");
  } catch (const InputError&) {
    return;
  }
}

void check_refused(const std::function<void()>& receive) {
  try {
    receive();
    std::abort();
  } catch (const BadMessage&) {
    return;
  }
}

}  // namespace
}  // namespace greenveil::test

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  using namespace greenveil;
  static test::Samples samples;
  const Bytes input(data, data + size);
  for (const auto& [valid, respell] : samples.kinds) {
    test::check_one_spelling(respell, input);
    test::check_one_spelling(respell, test::changed(valid, input));
  }
  test::check_shares(samples, input);
  test::check_stored_text(std::string(text_of(test::changed(bytes_of(samples.stored), input))));
  // Nothing made without the keys may be accepted.
  if (samples.leader.receive(input) == Leader::Receipt::kAccepted) std::abort();
  if (echoes(input, samples.terms.message(), samples.authority.public_key())) std::abort();
  test::check_refused([&] { (void)samples.helper.accept(input, samples.random); });
  test::check_refused([&] { (void)two_server::Terms::open(input, samples.trust); });
  return 0;
}
