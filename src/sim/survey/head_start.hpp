#pragma once

#include <filesystem>
#include <map>

#include "greenveil/signal/surveyed_traffic.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// What a run that starts from a survey is given.
struct HeadStart {
  std::filesystem::path plans;                     ///< An additional file with the retimed ones.
  std::map<std::string, SurveyedTraffic> traffic;  ///< By signal, in the survey's first period.
};

/// Retimes the scenario from the settings' survey. Call it before the simulation starts. Throws InputError.
[[nodiscard]] HeadStart head_start_for(const RunSettings& settings, const std::filesystem::path& scratch);

}  // namespace greenveil
