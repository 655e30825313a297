#include "greenveil/study/study.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/formats/toml_file.hpp"
#include "greenveil/sim/reference_junction.hpp"
#include "greenveil/sim/run.hpp"

namespace greenveil {
namespace {

constexpr int kStudyFileVersion = 1;

void refuse_if_too_many(size_t runs) {
  if (runs > kMaxStudyRuns) reject("the study has more runs than the limit of {}", kMaxStudyRuns);
}

std::vector<RunSettings> multiplied(const std::vector<RunSettings>& runs, const Setting& setting,
                                    const std::vector<std::string>& values) {
  if (values.empty()) reject("{} has no value", setting.name);
  refuse_if_too_many(runs.size() * values.size());
  std::vector<RunSettings> product;
  for (const RunSettings& run : runs) {
    for (const std::string& value : values) setting.set(product.emplace_back(run), value);
  }
  return product;
}

void read_entry(const TomlValue& entry, const std::filesystem::path& folder, Study& study) {
  const std::string name = replace_all(entry.key(), "_", "-");
  if (name == "scenarios" || name == "scenario") {
    for (const std::string& scenario : entry.texts())
      study.scenarios.push_back(is_built_in(scenario) ? scenario : (folder / scenario).string());
  } else if (name == "seeds") {
    study.seeds = entry.count(1, kMaxStudyRuns);
  } else if (name == "crypto") {
    study.crypto = entry.flag();
  } else if (name == "sumo-arguments") {
    study.sumo_arguments = entry.texts();
  } else if (name != "format-version") {
    const auto setting = std::ranges::find_if(
        all_settings(), [&](const Setting& known) { return known.name == name || known.name + "s" == name; });
    if (setting == all_settings().end()) entry.refuse("is not a setting; see greenveil sweep --help");
    std::vector<std::string>& values = study.values[setting->name] = entry.texts();
    if (setting->name == "survey") {
      for (std::string& file : values) file = (folder / file).string();
    }
    if (setting->name == "leave-alone") values = {join(values, ",")};
    entry.blame([&] { (void)multiplied({{}}, *setting, values); });
  }
}

}  // namespace

std::vector<RunSettings> runs_of(const Study& study) {
  if (study.scenarios.empty()) reject("a sweep needs a scenario");
  std::vector<RunSettings> runs;
  for (const std::string& scenario : study.scenarios) {
    runs.push_back({.scenario = scenario,
                    .skip_crypto = !study.crypto,
                    .sumo_arguments = study.sumo_arguments,
                    .keep_sumo_outputs = false});
  }
  std::vector<const Setting*> order;
  for (const Setting& setting : all_settings()) order.push_back(&setting);
  std::stable_partition(order.begin(), order.end(),
                        [](const Setting* setting) { return setting->name != "seed"; });
  for (const Setting* setting : order) {
    if (study.values.contains(setting->name))
      runs = multiplied(runs, *setting, study.values.at(setting->name));
  }
  refuse_if_too_many(runs.size() * study.seeds);

  std::vector<RunSettings> seeded;
  std::set<std::string> seen;
  for (RunSettings& run : runs) {
    for (size_t count = 0; count < study.seeds; ++count, ++run.seed) {
      check_runnable(run);
      // A repeat would pass for a second sample, and narrow the intervals.
      if (seen.insert(to_text(to_json(run), -1)).second) seeded.push_back(run);
    }
  }
  return seeded;
}

bool is_study_file(const std::filesystem::path& path) {
  if (!is_junction_file(path)) return false;
  const TomlValue file = read_toml(path, INT32_MAX);
  return std::ranges::none_of(std::array{"id", "leg", "movement", "phase", "corridor"},
                              [&](const char* key) { return file.find(key) != nullptr; });
}

Study read_study(const std::filesystem::path& path) {
  const TomlValue file = read_toml(path, kStudyFileVersion);
  Study study;
  for (const TomlValue& entry : file.entries()) read_entry(entry, path.parent_path(), study);
  return study;
}

}  // namespace greenveil
