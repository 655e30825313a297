#include "greenveil/sim/site/scenario.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/sim/site/demand.hpp"
#include "greenveil/sim/site/network.hpp"
#include "greenveil/sim/site/pedestrians.hpp"
#include "greenveil/sim/site/public_trips.hpp"

namespace greenveil {
namespace {

/// After the demand ends, for the queues to clear.
constexpr double kRunOnS = 1800;

}  // namespace

std::filesystem::path write_scenario(const std::vector<Site>& sites, const std::filesystem::path& folder,
                                     uint64_t seed) {
  if (sites.front().movements.front().volumes_vph.empty())
    reject("junction {} gives no volume_vph, so there is no traffic to simulate", sites.front().id);
  const Corridor corridor(sites);
  Departures others = buses_of(corridor, seed);
  others.add(emergency_vehicles_of(corridor, seed));
  others.add(pedestrians_of(corridor, seed));
  create_output_directory(folder);
  write_network(corridor, folder / "scenario.net.xml");
  write_atomically(folder / "scenario.rou.xml", demand_xml(corridor));
  if (!others.trips.empty()) write_atomically(folder / kOthersFileName, others.xml());
  std::filesystem::path configuration = folder / "scenario.sumocfg";
  write_atomically(configuration, fmt::format(R"(<configuration>
  <net-file value="scenario.net.xml"/>
  <route-files value="scenario.rou.xml{}"/>
  <end value="{}"/>
  <time-to-teleport value="-1"/>
  <xml-validation value="never"/>
</configuration>
)",
                                              others.trips.empty() ? "" : std::string(",") + kOthersFileName,
                                              corridor.demand_s() + kRunOnS));
  return configuration;
}

std::vector<std::string> notes_on_sites(const std::string& scenario) {
  std::vector<std::string> notes;
  for (const Site& site : is_junction_file(scenario) ? read_sites(scenario) : std::vector<Site>()) {
    for (const std::string& sentence : calls_without_a_crosswalk(site))
      notes.push_back(fmt::format("signal '{}': {}", site.id, sentence));
  }
  return notes;
}

}  // namespace greenveil
