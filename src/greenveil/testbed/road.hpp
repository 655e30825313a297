#pragma once

#include <map>
#include <string>

#include "greenveil/base/files.hpp"
#include "greenveil/sim/field_conditions.hpp"
#include "greenveil/sim/settings.hpp"
#include "greenveil/sim/sumo/trips.hpp"
#include "greenveil/testbed/road_sensors.hpp"
#include "greenveil/vehicle/priority/public_credential.hpp"
#include "greenveil/vehicle/priority/public_fix.hpp"

namespace greenveil {

/// The traffic of a junction or a corridor in SUMO, in this process, under lights that are given to it.
class Road {
 public:
  /// Takes the seed, the penetration and the conditions from `settings`, so that the traffic is that of a run
  /// with them.
  Road(const std::vector<Site>& sites, const RunSettings& settings);
  ~Road();
  Road(const Road&) = delete;
  Road& operator=(const Road&) = delete;

  /// What the vehicles' sensors tell them, by their ids.
  struct Readings {
    std::map<std::string, Fix> connected;
    std::map<std::string, std::pair<PublicRole, PublicFix>> public_vehicles;  ///< None without priority.
    std::vector<RoadInputs> inputs;                                           ///< By site.
  };

  /// The sites, each with its loops: those that it lists, or else those that a run would give its controller.
  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }

  /// Drives for a second, under each site's lights.
  [[nodiscard]] Readings step(const std::vector<std::string>& lights);

  [[nodiscard]] TripFigures finish();

 private:
  struct Connected {
    std::map<int, Turn> turns;         ///< By the place in its route of the edge before each.
    std::optional<Receiver> receiver;  ///< Under field conditions.
    std::optional<PublicRole> role;    ///< If it asks for priority. It then takes no part in rounds.
  };

  [[nodiscard]] std::map<int, Turn> turns_of(const std::string& vehicle) const;

  ScratchDirectory folder_;
  std::vector<Site> sites_;
  std::vector<RoadSensors> sensors_;
  RunSettings settings_;
  std::filesystem::path trip_file_;
  std::map<std::pair<std::string, std::string>, Turn> turns_;  ///< By entry and exit.
  std::map<std::string, Connected> connected_;
  TripSightings seen_;
};

}  // namespace greenveil
