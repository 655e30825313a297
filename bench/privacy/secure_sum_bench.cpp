#include <benchmark/benchmark.h>

#include "greenveil/vehicle/private_answer.hpp"
#include "support/secure_round.hpp"
#include "x25519.hpp"

// What one round of 24 cells costs the mean vehicle, with keys that are new and nothing remembered: bytes
// sent and received, and time as a multiple of one X25519 multiplication.

namespace greenveil::test {
namespace {

constexpr size_t kCells = 24;

void report(benchmark::State& state, double seconds, double bytes) {
  const auto rounds = static_cast<double>(state.iterations());
  state.counters["x25519_a_vehicle"] = seconds / rounds / x25519_multiplication_s();
  state.counters["kB_a_vehicle"] = bytes / rounds / 1000;
}

void secure_sum(benchmark::State& state) {
  const auto vehicles = static_cast<size_t>(state.range(0));
  double seconds = 0;
  size_t bytes = 0;
  while (state.KeepRunning()) {
    SecureRound round(vehicles, counts_query(kCells, 1.5, kCells), 0, {}, true);
    for (size_t vehicle = 0; vehicle < vehicles; ++vehicle) {
      seconds += seconds_of([&] { benchmark::DoNotOptimize(BoxKey(draw_key_seed(round.random))); });
    }
    const auto release = round.run([&](size_t party, const Bytes& message) {
      std::optional<Bytes> reply;
      if (decode_envelope(message).type == MessageType::kRoster) {
        round.parties[party].vouch(round.centre.other_credentials());
        bytes += round.centre.other_credentials().size() * sizeof(Credential);
      }
      seconds += seconds_of([&] { reply = round.parties[party].receive(message); });
      bytes += message.size() + reply.value().size();
      return reply;
    });
    if (!release) state.SkipWithError("the round was aborted");
  }
  report(state, seconds / static_cast<double>(vehicles),
         static_cast<double>(bytes) / static_cast<double>(vehicles));
}
BENCHMARK(secure_sum)->Arg(50)->Arg(300)->Iterations(3)->Unit(benchmark::kMillisecond);

/// One vehicle's part in the paper's sharing over checked, encrypted channels. Every vehicle's is the same.
void all_to_all(benchmark::State& state) {
  const auto vehicles = static_cast<size_t>(state.range(0));
  const Query query = counts_query(kCells, 1.5, kCells);
  const RoundShape shape = shape_for(vehicles, {});
  const PrimeField field = field_for(query, shape);
  double seconds = 0;
  size_t bytes = 0;
  while (state.KeepRunning()) {
    SecureRound round(vehicles, query);
    BoxKey& own = round.pseudonyms[0].key;
    bytes += round.centre.invitation().size() + sizeof(Credential) + kCells * field.element_bytes();
    seconds += seconds_of([&] {
      benchmark::DoNotOptimize(
          private_answer(query, shape, {1}, {round.budgets[0], round.trip}, round.random));
    });
    for (size_t other = 1; other < vehicles; ++other) {
      Pseudonym& peer = round.pseudonyms[other];
      const Bytes incoming = peer.key.seal(own.public_key(), {1}, encode(Elements(kCells, 1), field));
      seconds += seconds_of([&] {
        round.trusts[0].check(peer.credential, peer.credential.slot);
        Elements share(kCells);
        for (uint64_t& element : share) element = field.draw(round.random);
        bytes += sizeof(Credential) + incoming.size() +
                 own.seal(peer.credential.key, {2}, encode(share, field)).size();
        field.accumulate(share, decode_elements(own.open(peer.credential.key, {1}, incoming), field, kCells));
      });
    }
  }
  report(state, seconds, static_cast<double>(bytes));
}
BENCHMARK(all_to_all)->Arg(50)->Arg(300)->Iterations(3)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace greenveil::test
