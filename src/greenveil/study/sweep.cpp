#include "greenveil/study/sweep.hpp"

#include <map>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/sim/inputs.hpp"

namespace greenveil {
namespace {

constexpr int kSweepVersion = 1;

}  // namespace

Sweep::Sweep(std::vector<RunSettings> runs, const std::filesystem::path& folder)
    : runs_(std::move(runs)), folder_(folder / "runs") {
  create_output_directory(folder_);
  std::map<std::tuple<std::string, std::vector<std::string>, std::filesystem::path>, std::string> inputs;
  for (const RunSettings& run : runs_) {
    std::string& digest = inputs[{run.scenario, run.sumo_arguments, run.survey.value_or("")}];
    if (digest.empty()) digest = inputs_digest(run);
    keys_.push_back(run_key(run, digest));
  }
}

std::filesystem::path Sweep::file_of(size_t run) const { return folder_ / (keys_[run] + ".json"); }

RunResult Sweep::result_of(size_t run) const {
  RunResult result{runs_[run], std::nullopt, "it has not been run"};
  try {
    const Json record = Json::parse(read_bytes(file_of(run), kMaxTextFileBytes));
    if (record.at("format_version") != kSweepVersion || record.at("key") != keys_[run]) return result;
    result.error = record.at("error");
    if (result.error.empty()) result.summary.emplace(record.at("summary"));
  } catch (const std::exception&) {
    // A record that is absent or damaged is a run still to do.
    result.error = "it has not been run";
  }
  return result;
}

std::vector<size_t> Sweep::missing_runs(const Part& part) const {
  std::set<std::string> distinct;
  std::vector<size_t> missing;
  for (size_t run = 0; run < runs_.size(); ++run) {
    if (!distinct.insert(keys_[run]).second || (distinct.size() - 1) % part.count != part.index) continue;
    if (!result_of(run).summary) missing.push_back(run);
  }
  return missing;
}

void Sweep::run_missing(size_t jobs, const Part& part, const Progress& progress) const {
  const std::vector<size_t> missing = missing_runs(part);
  std::vector<RunSettings> settings;
  settings.reserve(missing.size());
  for (const size_t run : missing) settings.push_back(runs_[run]);
  const auto keep = [&](size_t index, const RunOutcome& outcome) {
    const size_t run = missing[index];
    const Json record = {{"format_version", kSweepVersion},
                         {"key", keys_[run]},
                         {"error", outcome.error},
                         {"summary", outcome.summary.value_or(Json())}};
    write_atomically(file_of(run), to_text(record, -1));
  };
  run_all(settings, jobs, keep, progress);
}

std::vector<RunResult> Sweep::results() const {
  std::vector<RunResult> results;
  for (size_t run = 0; run < runs_.size(); ++run) results.push_back(result_of(run));
  return results;
}

}  // namespace greenveil
