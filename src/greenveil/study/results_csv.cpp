#include "greenveil/study/results_csv.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "greenveil/base/files.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {
namespace {

constexpr int kResultsVersion = 1;

std::string cell_of(const Json& value) {
  if (value.is_null()) return "";
  if (value.is_number() || value.is_boolean()) return value.dump();
  std::string text =
      value.is_string() ? value.get<std::string>() : join(value.get<std::vector<std::string>>(), " ");
  text = join(split(text, "\r\n"), " ");
  // A spreadsheet would run these as formulas.
  if (text.find_first_of("=+-@\t") == 0) text = fmt::format("'{}", text);
  return text.find_first_of(",;\t\"") == std::string::npos
             ? text
             : fmt::format("\"{}\"", replace_all(text, "\"", "\"\""));
}

Json row_of(const RunResult& result) {
  const Json settings = to_json(result.settings);
  Json summary = result.summary.value_or(Json::object());
  Json row;
  for (const char* key : {"scenario", "controller", "mechanism", "penetration", "epsilon", "seed"})
    row[key] = settings[key];
  row["status"] = result.summary ? "done" : "failed";
  for (const char* key : {"delay_s", "stops", "residual_vehicles", "vehicles", "unfinished", "teleports",
                          "collisions", "signals_controlled"}) {
    row[key] = summary[key];
  }
  for (const char* key :
       {"epsilon_per_visit_max", "epsilon_per_trip_max", "rounds_completed", "rounds_aborted"})
    row[key] = summary["privacy"][key];
  row["error"] = result.error;
  row.update(settings);
  row["format_version"] = kResultsVersion;
  // Newer settings and figures come last, so that no column moves under a script that counts them.
  for (const char* key : {"detectors", "conditions", "survey", "leave_alone", "priority", "occupancy"}) {
    row.erase(key);
    row[key] = settings[key];
  }
  for (const char* key : {"discarded", "person_delay_s"}) row[key] = summary[key];
  for (const std::string_view kind : kRoadUserNames) {
    for (const char* key : {"count", "delay_s", "longest_wait_s"})
      row[fmt::format("{}_{}", kind, key)] = summary["by_class"][std::string(kind)][key];
  }
  return row;
}

}  // namespace

std::string results_csv(const std::vector<RunResult>& results) {
  std::vector<Json> rows(results.size());
  std::ranges::transform(results, rows.begin(), row_of);
  return csv_of(rows);
}

std::string csv_of(const std::vector<Json>& rows) {
  std::string text;
  for (const Json& row : rows) {
    std::vector<std::string> names;
    std::vector<std::string> cells;
    for (const auto& item : row.items()) {
      names.push_back(item.key());
      cells.push_back(cell_of(item.value()));
    }
    if (text.empty()) text = join(names, ",") + "\n";
    text += join(cells, ",") + "\n";
  }
  return text;
}

std::optional<std::filesystem::path> write_results(const std::filesystem::path& folder,
                                                   const std::vector<RunResult>& results) {
  constexpr size_t kLargestFileBytes = 1024 * kMebibyte;
  const std::filesystem::path file = folder / "results.csv";
  const std::string text = results_csv(results);
  const std::string earlier = std::filesystem::exists(file) ? read_bytes(file, kLargestFileBytes) : "";
  const std::vector<std::string> lines = split(text, "\n");
  const std::set<std::string> rows(lines.begin(), lines.end());
  const auto would_be_lost = [&](const std::string& row) {
    return row.find("done") != std::string::npos && !rows.contains(row);
  };
  std::optional<std::filesystem::path> kept;
  if (std::ranges::any_of(split(earlier, "\n"), would_be_lost)) {
    kept = folder / "earlier" / fmt::format("results-{:.8}.csv", to_hex(digest_of(bytes_of(earlier))));
    create_output_directory(kept->parent_path());
    write_atomically(*kept, earlier);
  }
  write_atomically(file, text);
  return kept;
}

}  // namespace greenveil
