#include "greenveil/study/results_csv.hpp"

#include <fmt/core.h>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr int kFormatVersion = 1;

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
  row["format_version"] = kFormatVersion;
  return row;
}

}  // namespace

std::string results_csv(const std::vector<RunResult>& results) {
  std::string text;
  for (const RunResult& result : results) {
    const Json row = row_of(result);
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

}  // namespace greenveil
