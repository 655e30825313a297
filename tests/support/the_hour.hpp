#pragma once

#include <map>

#include "support/imports.hpp"

namespace greenveil::test {

using Volumes = std::map<std::string, std::vector<double>>;

/// The count that the cases hold, in veh/h for each quarter from 07:00.
inline Volumes the_hour() {
  return {{"NBL", {72, 88, 108, 84}}, {"NBR", {44, 56, 64, 48}}, {"EBT", {384, 472, 524, 436}},
          {"EBR", {52, 68, 80, 60}},  {"WBL", {36, 48, 60, 40}}, {"WBT", {336, 404, 488, 380}}};
}

inline Volumes volumes_of(const Imported& imported) {
  Volumes volumes;
  for (const Movement& one : imported.site.movements) volumes[one.name] = one.volumes_vph;
  return volumes;
}

inline std::string count_case(const std::string& name) { return PROJECT_DIR "/tests/cases/import/" + name; }

inline Imported import_counts(const std::filesystem::path& file, const CountChoices& reading = {}) {
  return import_from(*open_source(file, kUsualCodePage, reading), file.string(), {}).front();
}

}  // namespace greenveil::test
