#pragma once

#include <filesystem>
#include <map>
#include <optional>

#include "greenveil/signal/surveyed_traffic.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// What a run that starts from a survey is given.
struct HeadStart {
  std::filesystem::path plans;  ///< An additional file with the retimed ones.
  /// By signal, and then by the time at which each of the survey's periods starts.
  std::map<std::string, std::map<double, SurveyedTraffic>> traffic;

  /// That of the first period, before it starts.
  [[nodiscard]] std::optional<SurveyedTraffic> traffic_for(const std::string& signal, double time_s) const;
};

/// Retimes the scenario from the settings' survey. Call it before the simulation starts. Throws InputError.
[[nodiscard]] HeadStart head_start_for(const RunSettings& settings, const std::filesystem::path& scratch);

}  // namespace greenveil
