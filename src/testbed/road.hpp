#pragma once

#include <map>
#include <string>

#include "greenveil/sim/field_conditions.hpp"
#include "greenveil/sim/settings.hpp"
#include "greenveil/sim/sumo/trips.hpp"
#include "greenveil/vehicle/locator.hpp"

namespace greenveil {

/// One site's traffic in SUMO, in this process, under lights that are given to it.
class Road {
 public:
  /// Takes the seed, the penetration and the conditions from `settings`, so that the traffic is that of a run
  /// with them.
  Road(const Site& site, const RunSettings& settings, const std::filesystem::path& folder);
  ~Road();
  Road(const Road&) = delete;
  Road& operator=(const Road&) = delete;

  /// Drives for a second. Returns what each connected vehicle's sensors then tell it.
  [[nodiscard]] std::map<std::string, Fix> step(const std::string& lights);

  [[nodiscard]] TripFigures finish();

 private:
  struct Connected {
    std::optional<Turn> turn;
    std::optional<Receiver> receiver;  ///< Under field conditions.
  };

  [[nodiscard]] std::optional<Turn> turn_of(const std::string& vehicle) const;

  std::string signal_;
  RunSettings settings_;
  std::filesystem::path trip_file_;
  std::map<std::pair<std::string, std::string>, Turn> turns_;  ///< By entry and exit.
  std::map<std::string, Connected> connected_;
};

}  // namespace greenveil
