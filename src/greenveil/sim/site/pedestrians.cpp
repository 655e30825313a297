#include "greenveil/sim/site/pedestrians.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <pugixml.hpp>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/sim/site/walk_program.hpp"

namespace greenveil {
namespace {

/// How far from the corner a walk starts and ends.
constexpr double kFromCornerM = 1;
constexpr double kLeastCornerM = 6;

/// A place on a sidewalk. SUMO counts a negative position from the edge's end.
struct Kerb {
  std::string edge;
  double position_m = 0;
};

/// SUMO's detectors see somebody who walks a corner forwards only within the corner's stated length, which is
/// a mean over all ways through it. Nothing else depends on that, so it is set past any of them.
void lengthen_corner(const std::string& corner, std::string& network) {
  constexpr std::string_view kKey = "length=\"";
  const size_t start =
      network.find(kKey, network.find(fmt::format(R"(<lane id="{}_0")", corner))) + kKey.size();
  const size_t size = network.find('"', start) - start;
  if (parse_number(network.substr(start, size)) < kLeastCornerM)
    network.replace(start, size, fmt::format("{}", kLeastCornerM));
}

/// They see somebody who walks it backwards only at their own end, so a second one ends at its start.
std::string detector_xml(const std::string& name, const std::string& corner, const std::string& crossing,
                         bool backwards) {
  return fmt::format(R"(  <laneAreaDetector id="{}" lane="{}_0" pos="0" endPos="{}" friendlyPos="true")"
                     R"( detectPersons="walk" nextEdges="{}" period="86400" file="NUL"/>)"
                     "\n",
                     name, corner, backwards ? "0.2" : "-0.01", crossing);
}

}  // namespace

Departures pedestrians_of(const Corridor& corridor, uint64_t seed) {
  Departures people{"  <vType id=\"pedestrian\" vClass=\"pedestrian\" speedFactor=\"1\" speedDev=\"0\"/>\n"};
  double expected = 0;
  for (size_t number = 0; number < corridor.sites().size(); ++number) {
    const Site& site = corridor.sites()[number];
    for (const Crosswalk& crosswalk : crosswalks_of(site)) {
      const LegPlace place{number, crosswalk.leg};
      const double interval_s = 3600 / site.phases[crosswalk.phase].ped_calls_per_hour;
      refuse_too_many(expected += corridor.demand_s() / interval_s, "pedestrians");
      const std::array<Kerb, 2> kerbs = {
          {{corridor.sidewalk_in(place), -kFromCornerM}, {corridor.sidewalk_out(place), kFromCornerM}}};
      const std::string name = "person~" + corridor.name(place);
      Random random = stream_for(corridor, seed, name);
      double time_s = 0;
      for (size_t count = 0; (time_s += interval_s * random.exponential()) < corridor.demand_s(); ++count) {
        const size_t side = random.below(2);
        const Kerb& from = kerbs[side];
        const Kerb& to = kerbs[1 - side];
        people.trips.emplace(
            std::floor(time_s),
            fmt::format(R"(<person id="{}~{}" type="pedestrian" depart="{}" departPos="{}">)"
                        R"(<walk edges="{} {}" arrivalPos="{}"/></person>)",
                        name, count, std::floor(time_s), from.position_m, from.edge, to.edge, to.position_m));
      }
    }
  }
  return people;
}

void add_buttons(const Corridor& corridor, std::string& network) {
  if (std::ranges::all_of(corridor.sites(), [](const Site& site) { return crosswalks_of(site).empty(); }))
    return;
  pugi::xml_document document;
  document.load_buffer(network.data(), network.size());
  std::map<std::pair<std::string, size_t>, pugi::xml_node> by_link;
  std::map<std::string, std::string> leads_to;
  for (const pugi::xml_node connection : document.document_element().children("connection")) {
    by_link[{connection.attribute("tl").value(), connection.attribute("linkIndex").as_uint()}] = connection;
    leads_to[connection.attribute("from").value()] = connection.attribute("to").value();
  }
  std::string xml;
  for (const Site& site : corridor.sites()) {
    size_t link = links_of(site).size();
    for (const Crosswalk& crosswalk : crosswalks_of(site)) {
      const pugi::xml_node onto = by_link[{site.id, link}];
      if (!onto)
        reject("junction {}: SUMO finds no room for a crossing over its {} leg", site.id,
               site.legs[crosswalk.leg].name);
      const std::string crossing = onto.attribute("to").value();
      const std::array<std::string, 2> corners = {onto.attribute("from").value(), leads_to[crossing]};
      for (const std::string& corner : corners) lengthen_corner(corner, network);
      for (size_t detector = 0; detector < kDetectorsACrossing; ++detector)
        xml += detector_xml(button_name(site, link, detector), corners[detector / 2], crossing,
                            detector % 2 == 1);
      ++link;
    }
  }
  network.insert(network.rfind("</net>"), xml);
}

}  // namespace greenveil
