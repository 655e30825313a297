#include <benchmark/benchmark.h>

#include "support/imports.hpp"
#include "support/stopwatch.hpp"

// The time to import from a file of 20 MB, over that for one of 2 MB. Linear time gives about 10.

namespace greenveil::test {
namespace {

/// The example, with junction 1's lines repeated under new ids until it has that size.
std::string grown(const std::string& name, size_t bytes) {
  const std::string text = example(name);
  const std::vector<std::string> lines = split(text, "\n");
  const auto id_at = [&](const std::string& line) {
    const size_t at = line.find(",1,");
    return name == "counts.csv" || (at == line.find(',') && line.front() > '9') ? at : std::string::npos;
  };
  size_t own_bytes = 0;
  for (const std::string& line : lines) own_bytes += id_at(line) == std::string::npos ? 0 : line.size() + 5;
  std::string result;
  for (const std::string& line : lines) {
    result += line + "\n";
    for (size_t copy = 0; id_at(line) != std::string::npos && copy < bytes / own_bytes; ++copy)
      result += std::string(line).replace(id_at(line) + 1, 1, std::to_string(100 + copy)) + "\n";
  }
  return result;
}

void import_growth(benchmark::State& state, const std::string& name) {
  const std::string small = grown(name, 2'000'000);
  const std::string large = grown(name, 20'000'000);
  while (state.KeepRunning()) {
    const double small_s = seconds_of([&] { benchmark::DoNotOptimize(import_text(small)); });
    const double large_s = seconds_of([&] { benchmark::DoNotOptimize(import_text(large)); });
    state.counters["MB"] = static_cast<double>(large.size()) / 1e6;
    state.counters["seconds"] = large_s;
    state.counters["ten_times_the_size"] = large_s / small_s;
  }
}
BENCHMARK_CAPTURE(import_growth, utdf, "synchro.csv")->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK_CAPTURE(import_growth, counts, "counts.csv")->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace greenveil::test
