#include <benchmark/benchmark.h>
#include <poll.h>

#include <deque>

#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/round_orders.hpp"
#include "greenveil/field/service/service.hpp"
#include "greenveil/privacy/two_server/terms.hpp"
#include "greenveil/testbed/gateway.hpp"
#include "support/secure_round.hpp"
#include "support/sites.hpp"

// Rounds of 24 cells in real time, through a real broker and the two real servers on loopback.

namespace greenveil::test {
namespace {

const Query kLoadQuery = counts_query(24, 3);
constexpr double kWarmUpS = 5;

void wait_for(const BrokerLink& link) {
  pollfd watched{link.descriptor(), POLLIN, 0};
  poll(&watched, 1, 2);
}

/// A control centre that only asks, and times the answers.
struct Asker {
  Asker(const BrokerAccess& access, std::string id) : junction(std::move(id)), link(access) {
    link.subscribe(topics::of(junction, topics::kRelease));
  }

  void ask() {
    asked_s = unix_time_s();
    link.publish({topics::of(junction, topics::kQuery), encode(RoundOrder{slot_at(asked_s), kLoadQuery})});
  }

  /// Adds the time taken by a round that has just ended with all its vehicles in the sum.
  void listen(size_t vehicles, std::vector<double>& took_s) {
    for (const Publication& message : link.poll(unix_time_s())) {
      if (parse_message(text_of(message.payload)).value("vehicles", size_t{0}) == vehicles)
        took_s.push_back(unix_time_s() - asked_s);
    }
  }

  std::string junction;
  BrokerLink link;
  double asked_s = 0;
};

void report_times(benchmark::State& state, std::vector<double> took_s, size_t asked) {
  if (took_s.empty()) return state.SkipWithError("no round was released");
  std::ranges::sort(took_s);
  // The controller allows 1 s, so these are also shares of the time allowed.
  state.counters["median_s"] = took_s[took_s.size() / 2];
  state.counters["slowest_s"] = took_s.back();
  state.counters["whole_and_in_time"] =
      static_cast<double>(std::ranges::lower_bound(took_s, 1.0) - took_s.begin()) /
      static_cast<double>(asked);
}

/// Real on-board units, with a new pseudonym for each round, all on one core.
void field_round(benchmark::State& state) {
  constexpr size_t kRounds = 20;
  const auto vehicles = static_cast<size_t>(state.range(0));
  Deployment deployment(reference_site(), Deployment::Time::kReal);
  deployment.start_servers();
  Gateway gateway(deployment, {}, 1);
  std::vector<OnBoardUnit*> units;
  while (units.size() < vehicles) units.push_back(&gateway.add(std::to_string(units.size())));
  Asker asker(deployment.access("control"), "reference");
  std::vector<double> took_s;
  const auto run_for = [&](double seconds) {
    for (OnBoardUnit* unit : units) unit->observe(queued_from_the_west(20), unix_time_s());
    for (const double end_s = unix_time_s() + seconds; unix_time_s() < end_s; wait_for(gateway.link())) {
      gateway.step(unix_time_s());
      asker.listen(vehicles, took_s);
    }
  };
  while (state.KeepRunning()) {
    for (int second = 0; second < kWarmUpS; ++second) run_for(1);
    for (size_t round = 0; round < kRounds; ++round) {
      asker.ask();
      run_for(1.25);
    }
  }
  report_times(state, took_s, kRounds);
}
BENCHMARK(field_round)->Arg(50)->Arg(100)->Iterations(1)->Unit(benchmark::kSecond);

/// The vehicles of every junction. They keep their keys, so that one core can play them all. The servers
/// remember nothing between rounds, so they save nothing by that.
class Crowd {
 public:
  Crowd(Deployment& deployment, size_t vehicles)
      : link(deployment.access("vehicle")),
        authority_(deployment.authority().signing_key()),
        trust_(authority_.public_key(), read_anchors(deployment.access("vehicle").keys).centre) {
    while (pseudonyms_.size() < vehicles) pseudonyms_.push_back(enrol_locally(authority_, 0, random_));
    link.subscribe(topics::of_every_junction("round"));
  }

  void step() {
    for (const Publication& message : link.poll(unix_time_s())) {
      const two_server::Terms terms = two_server::Terms::open(message.payload, trust_);
      const RoundId& round = terms.invitation().round;
      for (Pseudonym& pseudonym : pseudonyms_) {
        if (pseudonym.credential.slot != round.slot)
          pseudonym.credential = issue_credential(authority_, pseudonym.credential.key, round.slot);
        link.publish({topics::of(round.junction, topics::kReply),
                      encode(terms.report(terms.histogram().one_hot(0), pseudonym, random_))});
      }
    }
  }

  BrokerLink link;

 private:
  SigningKey authority_;
  Trust trust_;
  Random random_{1, "crowd"};
  std::deque<Pseudonym> pseudonyms_;
};

/// Junctions of 50 vehicles, each with a round every 5 s, for a given number of rounds in all.
void datacentre_load(benchmark::State& state) {
  constexpr size_t kVehicles = 50;
  constexpr double kRoundEveryS = 5;
  const auto junctions = static_cast<size_t>(state.range(0));
  const auto rounds = static_cast<size_t>(state.range(1));
  Deployment deployment(reference_site(), Deployment::Time::kReal);
  deployment.start_servers();
  Crowd crowd(deployment, kVehicles);
  std::deque<Asker> askers;
  while (askers.size() < junctions) {
    const std::string id = std::to_string(askers.size());
    deployment.authority().issue({Party::kControl, deployment.access(id).keys, id});
    askers.emplace_back(deployment.access(id), id);
  }
  std::vector<double> took_s;
  double sweep_s = 0;
  const auto run_until = [&](double end_s) {
    for (; unix_time_s() < end_s; wait_for(crowd.link)) {
      crowd.step();
      const bool all = unix_time_s() > sweep_s;
      if (all) sweep_s = unix_time_s() + 1;
      for (Asker& asker : askers) {
        if (all || unix_time_s() < asker.asked_s + 1) asker.listen(kVehicles, took_s);
      }
    }
  };
  const auto metric = [&](const char* name) { return deployment.metric("datacentre", name); };
  while (state.KeepRunning()) {
    run_until(unix_time_s() + kWarmUpS);
    const double start_s = unix_time_s();
    const double start_cpu_s = metric("process_cpu_seconds_total");
    const double helpers_start_s = deployment.metric("helper", "process_cpu_seconds_total");
    double early_bytes = 0;
    for (size_t round = 0; round < rounds; ++round) {
      run_until(start_s + kRoundEveryS * static_cast<double>(round) / static_cast<double>(junctions));
      askers[round % junctions].ask();
      if (round == rounds / 4) early_bytes = metric("process_resident_memory_bytes");
    }
    run_until(unix_time_s() + 1);
    const double cores = (metric("process_cpu_seconds_total") - start_cpu_s) / (unix_time_s() - start_s);
    state.counters["cores"] = cores;
    state.counters["helper_cores"] =
        (deployment.metric("helper", "process_cpu_seconds_total") - helpers_start_s) /
        (unix_time_s() - start_s);
    state.counters["helper_MB"] = deployment.metric("helper", "process_resident_memory_bytes") / 1e6;
    state.counters["helper_store_kB_a_round"] =
        static_cast<double>(std::filesystem::file_size(deployment.path("answers.db"))) / 1000 /
        static_cast<double>(rounds);
    state.counters["junctions_a_core"] = static_cast<double>(junctions) / cores;
    state.counters["MB"] = metric("process_resident_memory_bytes") / 1e6;
    state.counters["memory_end_over_quarter"] = metric("process_resident_memory_bytes") / early_bytes;
    state.counters["store_kB_a_round"] =
        static_cast<double>(std::filesystem::file_size(deployment.path("releases.db"))) / 1000 /
        static_cast<double>(rounds);
  }
  report_times(state, took_s, rounds);
}
BENCHMARK(datacentre_load)->Args({200, 10'000})->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace greenveil::test
