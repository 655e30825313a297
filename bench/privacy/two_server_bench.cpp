#include "greenveil/vehicle/answer.hpp"
#include "greenveil/vehicle/private_report.hpp"
#include "support/two_server_round.hpp"
#include "x25519.hpp"

// Rounds of 24 cells, with keys that are new and nothing remembered.

namespace greenveil::test {
namespace {

const Query kQuery = counts_query(24, 3);

/// From making its pseudonym's key and checking both signatures of the invitation, to its one message.
void two_server_vehicle(benchmark::State& state) {
  const auto vehicles = static_cast<size_t>(state.range(0));
  TwoServers servers;
  const PublicKey helper = servers.helpers_identity.public_key();
  double seconds = 0;
  for (uint64_t round = 0; state.KeepRunning(); ++round) {
    Leader leader = servers.lead(kQuery, round);
    for (size_t vehicle = 0; vehicle < vehicles; ++vehicle) {
      Pseudonym pseudonym = servers.vehicle();
      Budget budget;
      Bytes report;
      seconds += seconds_of([&] {
        benchmark::DoNotOptimize(BoxKey(draw_key_seed(servers.random)));
        Trust trust(servers.authority.public_key(), servers.keys.signing.public_key());
        const two_server::Terms terms = accept_terms(leader.invitation(), {&helper, 1}, trust);
        report = private_report(terms, answer(terms.invitation().query, {5}), {budget, budget}, pseudonym,
                                servers.random);
      });
      leader.receive(report);
      state.counters["kB_up"] = static_cast<double>(report.size()) / 1000;
    }
    state.counters["kB_down"] = static_cast<double>(leader.invitation().size()) / 1000;
    if (servers.finish(leader).value().vehicles != vehicles) state.SkipWithError("a report was rejected");
  }
  state.counters["x25519_a_vehicle"] =
      seconds / static_cast<double>(vehicles * state.iterations()) / x25519_multiplication_s();
}
BENCHMARK(two_server_vehicle)->Arg(1)->Iterations(900)->Unit(benchmark::kMillisecond);
BENCHMARK(two_server_vehicle)->Arg(50)->Arg(300)->Iterations(10)->Unit(benchmark::kMillisecond);

/// The seconds that the leader and the helper each spend on a report, over 10,000 in rounds of that size.
std::array<double, 2> seconds_a_report(size_t reports) {
  constexpr size_t kInAll = 10'000;
  TwoServers servers;
  std::vector<int64_t> buckets(kQuery.cells.size() + 1);
  buckets.front() = 1;
  double leaders = 0;
  double helpers = 0;
  for (uint64_t round = 0; round < kInAll / reports; ++round) {
    std::unique_ptr<Leader> leader;
    leaders += seconds_of([&] {
      leader = std::make_unique<Leader>(servers.keys, servers.trust, RoundId{"junction", round, 7}, kQuery,
                                        servers.helper.offer(7));
    });
    std::vector<Bytes> messages;
    while (messages.size() < reports) messages.push_back(servers.report(*leader, buckets));
    leaders += seconds_of([&] {
      for (const Bytes& message : messages) leader->receive(message);
      leader->draw_noise(servers.random);
      leader->close();
    });
    Bytes answer;
    helpers += seconds_of([&] { answer = servers.ask_helper(leader->close().value()); });
    leaders += seconds_of([&] { leader->finish(answer); });
    if (leader->take_release().value().vehicles != reports) throw std::runtime_error("a report was rejected");
  }
  return {leaders / kInAll, helpers / kInAll};
}

void two_server_servers(benchmark::State& state) {
  while (state.KeepRunning()) {
    const std::array<double, 2> small = seconds_a_report(100);
    const std::array<double, 2> large = seconds_a_report(static_cast<size_t>(state.range(0)));
    for (const auto& [server, name] :
         {std::pair{two_server::kLeader, "leader"}, {two_server::kHelper, "helper"}}) {
      state.counters[std::string(name) + "_reports_a_second"] = 1 / large[server];
      state.counters[std::string(name) + "_time_a_report_over_100"] = large[server] / small[server];
    }
  }
}
BENCHMARK(two_server_servers)->Arg(1000)->Arg(10'000)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace greenveil::test
