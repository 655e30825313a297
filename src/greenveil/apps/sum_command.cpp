#include <fmt/format.h>

#include <cmath>
#include <memory>
#include <numeric>

#include "greenveil/apps/commands.hpp"
#include "greenveil/apps/setting_options.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/vectors_file.hpp"
#include "greenveil/privacy/mechanism.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"
#include "greenveil/rounds/secure_rounds.hpp"
#include "greenveil/rounds/two_server_rounds.hpp"

namespace greenveil {
namespace {

struct SumFlags {
  std::string file;
  double epsilon = 0;
  size_t sensitivity = 1;
  size_t rounds = 1;
  std::optional<uint64_t> seed;
  double drop = 0;
  RunSettings shared;  ///< Only its tolerance is used.
  bool skip_crypto = false;
  bool two_server = false;
};

void require_one_hot(const VectorsFile& file, const std::string& path) {
  for (size_t row = 0; row < file.vectors.size(); ++row) {
    const double total = std::accumulate(file.vectors[row].begin(), file.vectors[row].end(), 0.0);
    if (total > 1) {
      reject(
          "{}, line {}: adds up to {}, but two-server takes at most one 1 on a row; use --mechanism secure",
          path, file.lines[row], total);
    }
  }
}

std::vector<std::vector<double>> read_vehicles(const std::string& path, bool two_server) {
  VectorsFile file = read_vectors(Table::read(path));
  if (!file.skipped_lines.empty()) {
    fmt::print(stderr, "Note: {}: skipped {} lines of text, from line {}\n", path, file.skipped_lines.size(),
               file.skipped_lines[0]);
  }
  const size_t most_vehicles = two_server ? kMaxReports : kMaxRoster;
  if (file.vectors.size() > most_vehicles)
    reject("{}: {} vehicles, but the limit is {}", path, file.vectors.size(), most_vehicles);
  if (file.vectors[0].size() > kMaxCells)
    reject("{}: {} columns, but the limit is {}", path, file.vectors[0].size(), kMaxCells);
  if (two_server) require_one_hot(file, path);
  return std::move(file.vectors);
}

void sum(const SumFlags& options) {
  const std::vector<std::vector<double>> vehicles = read_vehicles(options.file, options.two_server);
  Query query{std::vector<Cell>(vehicles[0].size(), {Measure::kCount, {}, Motion::kAny, kLargestVectorValue}),
              options.epsilon};
  query.sensitivity = options.sensitivity;
  const auto stream = [&](const char* purpose) {
    return options.seed ? Random(*options.seed, purpose) : Random::from_system();
  };
  Random noise = stream("noise");
  Random loss = stream("loss");
  SecureRounds secure(options.shared.tolerance, stream("keys"));
  TwoServerRounds two_server(stream("keys"), stream("leader's noise"), stream("helper's noise"));

  size_t aborted = 0;
  for (size_t round = 0; round < options.rounds; ++round) {
    std::vector<Budget> visits(vehicles.size(), Budget(options.epsilon));
    Budget trip;
    std::vector<Participant> participants;
    participants.reserve(vehicles.size());
    for (size_t vehicle = 0; vehicle < vehicles.size(); ++vehicle) {
      participants.push_back(
          {vehicles[vehicle], {visits[vehicle], trip}, noise, draw_cut_off(options.drop, loss)});
    }
    const auto hold = [&](auto& rounds) -> std::optional<Release> {
      return options.skip_crypto ? rounds.emulate(query, participants) : rounds.run(query, participants);
    };
    const std::optional<Release> release = options.two_server ? hold(two_server) : hold(secure);
    if (!release) {
      ++aborted;
      continue;
    }
    std::vector<long long> sums;
    for (const NoisySum& cell : release->sums) sums.push_back(std::llround(cell.value));
    fmt::print("{}\n", fmt::join(sums, ","));
  }
  if (aborted > 0)
    fmt::print(stderr, "{} of {} rounds lost too many vehicles and released nothing\n", aborted,
               options.rounds);
}

}  // namespace

void add_sum_command(CommandLine& line) {
  const auto options = std::make_shared<SumFlags>();
  Command command =
      line.add("sum", "Run a private protocol alone, and print the noisy sum of each completed round.",
               "greenveil sum examples/vehicles.csv --epsilon 3 --rounds 5");
  command.argument("FILE", "One vehicle's whole, non-negative numbers on each row",
                   [options](const std::string& text) { options->file = text; });
  command.required_option("epsilon", "E", "What each round costs each vehicle",
                          number_into(options->epsilon, "epsilon", kLeastEpsilon, kMostEpsilon));
  command.option("mechanism", "NAME",
                 "One of secure, two-server (default secure). Two servers take at most one 1 on a row",
                 [options](const std::string& text) {
                   options->two_server = budgeted_mechanism_named(text) == Mechanism::kTwoServer;
                 });
  command.option("sensitivity", "S", "secure: the L1 bound that each vehicle clips to (default 1)",
                 count_into(options->sensitivity, "sensitivity", 1, kMaxSensitivity));
  command.option("rounds", "R", "Rounds, each with a fresh budget (default 1)",
                 count_into(options->rounds, "rounds", 1, 100'000'000));
  command.option(
      "seed", "N", "Makes the noise repeatable, and so no longer private",
      [options](const std::string& text) { options->seed = count_in_range("seed", text, 0, UINT64_MAX); });
  command.option("drop", "F", "Chance of losing each vehicle at a random step (default 0)",
                 number_into(options->drop, "drop", 0, 1));
  add_setting_options(command, {"colluding", "dropping"}, options->shared);
  command.flag("skip-crypto", "Same noise and same result, without the sharing and encryption",
               options->skip_crypto);
  command.on_run([options] { sum(*options); });
}

}  // namespace greenveil
