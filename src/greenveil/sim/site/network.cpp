#include "greenveil/sim/site/network.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/base/files.hpp"
#include "greenveil/base/process.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/sides.hpp"
#include "greenveil/sim/site/program_xml.hpp"
#include "greenveil/sim/site/walk_network.hpp"

// Every name that goes into this XML is a plain one, which needs no escaping.

namespace greenveil {
namespace {

namespace fs = std::filesystem;

/// How far a road between two sites keeps the bearing of its leg.
constexpr double kStraightM = 40;
constexpr double kSidewalkM = 2;
/// Past the stop line, on the side of a one-way road that has no lanes.
constexpr double kFootwayM = 10;

struct PlainNetwork {
  std::string nodes;
  std::string edges;
  std::string connections;
  std::string signals;
};

std::string node_xml(const std::string& id, Point point, const char* type) {
  return fmt::format(R"(<node id="{}" x="{:.2f}" y="{:.2f}" type="{}"/>)", id, point.x_m, point.y_m, type);
}

std::string edge_xml(const Stretch& stretch, const std::string& from, const std::string& to, const Leg& leg,
                     const std::vector<Point>& shape = {}, const std::string& more = "") {
  std::string points;
  for (const Point& point : shape)
    points += fmt::format("{}{:.2f},{:.2f}", points.empty() ? "" : " ", point.x_m, point.y_m);
  return fmt::format(R"(<edge id="{}" from="{}" to="{}" numLanes="{}" speed="{:.2f}"{}{}{}/>)", stretch.edge,
                     from, to, stretch.lanes(), leg.speed_kmh / 3.6,
                     shape.empty() ? "" : " shape=\"" + points + "\"",
                     stretch.sidewalk ? fmt::format(R"( sidewalkWidth="{}")", kSidewalkM) : "", more);
}

/// The element is left open.
std::string connection_xml(const Stretch& from, size_t lane, const Stretch& to, size_t to_lane) {
  return fmt::format(R"(<connection from="{}" to="{}" fromLane="{}" toLane="{}")", from.edge, to.edge,
                     from.index_of(lane), to.index_of(to_lane));
}

/// The road from a neighbour bends between the two legs' bearings.
std::vector<Point> shape_from(const Corridor& corridor, LegPlace from, LegPlace to, double end_m) {
  const auto along = [&](LegPlace place, double metres) {
    const Site& site = corridor.sites()[place.site];
    return moved(site.centre, site.legs[place.leg].bearing_deg, metres);
  };
  if (corridor.length_m(to) - end_m < 3 * kStraightM) return {};
  return {along(from, 0), along(from, kStraightM), along(to, end_m + kStraightM), along(to, end_m)};
}

void add_outer_end(const Corridor& corridor, LegPlace place, PlainNetwork& network) {
  const Site& site = corridor.sites()[place.site];
  const Leg& leg = site.legs[place.leg];
  const std::string end = corridor.name(place);
  const std::optional<Stretch> run_up = corridor.run_up(place);
  network.nodes += node_xml(end, moved(site.centre, leg.bearing_deg, corridor.length_m(place)),
                            run_up ? "priority" : "dead_end");
  if (leg.exit_lanes > 0) network.edges += edge_xml(corridor.exit(place), site.id, end, leg);
  if (!run_up) return;
  const std::string start = run_up->edge + "_start";
  network.nodes += node_xml(start, moved(site.centre, leg.bearing_deg, run_up->from_m), "dead_end");
  network.edges += edge_xml(*run_up, start, end, leg, {}, R"( allow="emergency")");
  for (size_t lane = run_up->first_lane; lane <= run_up->last_lane; ++lane)
    network.connections += connection_xml(*run_up, lane, corridor.approach(place).front(), lane) + "/>";
}

void add_leg(const Corridor& corridor, LegPlace place, PlainNetwork& network) {
  const Site& site = corridor.sites()[place.site];
  const Leg& leg = site.legs[place.leg];
  const std::optional<LegPlace> other = corridor.far_end(place);
  std::string from = other ? corridor.sites()[other->site].id : corridor.name(place);
  if (!other) add_outer_end(corridor, place, network);
  const std::vector<Stretch> stretches = corridor.approach(place);
  for (size_t index = 0; index < stretches.size(); ++index) {
    const Stretch& stretch = stretches[index];
    const Stretch* next = index + 1 < stretches.size() ? &stretches[index + 1] : nullptr;
    const std::string to = next != nullptr ? next->edge + "_start" : site.id;
    const double end_m = next != nullptr ? next->from_m : 0;
    network.edges +=
        edge_xml(stretch, from, to, leg,
                 other && index == 0 ? shape_from(corridor, *other, place, end_m) : std::vector<Point>());
    if (next == nullptr) break;
    network.nodes += node_xml(from = to, moved(site.centre, leg.bearing_deg, end_m), "priority");
    for (size_t lane = next->first_lane; lane <= next->last_lane; ++lane)
      network.connections +=
          connection_xml(stretch, std::clamp(lane, stretch.first_lane, stretch.last_lane), *next, lane) +
          "/>";
  }
}

/// Turns keep to their own side of the exit. Through lanes leave the spare lanes to the turns across traffic
/// first. `place` is among the movement's lanes, from the middle of the road.
size_t exit_lane(const Site& site, const Movement& movement, size_t place, const Stretch& exit) {
  const size_t spare = exit.lanes() - std::min(exit.lanes(), movement.lanes.size());
  const size_t skipped = turns_across(site, movement.turn)        ? 0
                         : turns_by_the_kerb(site, movement.turn) ? spare
                                                                  : (spare + 1) / 2;
  const size_t outwards = std::min(exit.lanes() - 1, skipped + place);
  return site.keeps_left ? exit.last_lane - outwards : exit.first_lane + outwards;
}

void add_crossing(const Corridor& corridor, LegPlace place, size_t link, PlainNetwork& network) {
  const Site& site = corridor.sites()[place.site];
  const Leg& leg = site.legs[place.leg];
  const bool enters = site.entry_lanes(place.leg) > 0;
  const std::string in = corridor.sidewalk_in(place);
  const std::string out = corridor.sidewalk_out(place);
  std::string crossed = in + " " + out;
  if (!enters || leg.exit_lanes == 0) {
    crossed = enters ? in : out;
    const std::string footway = enters ? out : in;
    const std::string end = footway + "_end";
    network.nodes += node_xml(
        end, moved(site.centre, leg.bearing_deg, site.stop_line_m(place.leg) + kFootwayM), "dead_end");
    network.edges += edge_xml({footway}, enters ? site.id : end, enters ? end : site.id, leg, {},
                              fmt::format(R"( allow="pedestrian" width="{}")", kSidewalkM));
  }
  network.connections += fmt::format(R"(<crossing node="{}" edges="{}" priority="true" linkIndex="{}"/>)",
                                     site.id, crossed, link);
}

void add_site(const Corridor& corridor, size_t number, PlainNetwork& network) {
  const Site& site = corridor.sites()[number];
  network.nodes += node_xml(site.id, site.centre, "traffic_light");
  network.signals += program_xml(site.id, ring_program_of(site));
  for (size_t leg = 0; leg < site.legs.size(); ++leg) add_leg(corridor, {number, leg}, network);
  size_t link = 0;
  for (const Movement& movement : site.movements) {
    const Stretch entry = corridor.approach({number, movement.from}).back();
    const Stretch exit = corridor.exit({number, movement.to});
    const std::string sight = sight_attribute(site, &movement - site.movements.data());
    size_t place = 0;
    for (const size_t lane : lanes_outwards(site, movement)) {
      const std::string connection =
          connection_xml(entry, lane, exit, exit_lane(site, movement, place++, exit));
      network.connections += connection + sight + (movement.signalled() ? "/>" : R"( uncontrolled="true"/>)");
      if (movement.signalled())
        network.signals += fmt::format(R"({} tl="{}" linkIndex="{}"/>)", connection, site.id, link++);
    }
  }
  for (const Crosswalk& crosswalk : crosswalks_of(site))
    add_crossing(corridor, {number, crosswalk.leg}, link++, network);
}

}  // namespace

void write_network(const Corridor& corridor, const fs::path& file) {
  PlainNetwork network;
  for (size_t site = 0; site < corridor.sites().size(); ++site) add_site(corridor, site, network);
  const ScratchDirectory scratch;
  const fs::path& folder = scratch.path();
  write_atomically(folder / "nodes.xml", "<nodes>" + network.nodes + "</nodes>");
  write_atomically(folder / "edges.xml", "<edges>" + network.edges + "</edges>");
  write_atomically(folder / "connections.xml", "<connections>" + network.connections + "</connections>");
  write_atomically(folder / "signals.xml", "<tlLogics>" + network.signals + "</tlLogics>");
  run_tool({"netconvert", "-n", folder / "nodes.xml", "-e", folder / "edges.xml", "-x",
            folder / "connections.xml", "-i", folder / "signals.xml", "-o", folder / "net.xml",
            "--no-turnarounds", "--offset.disable-normalization", "--xml-validation", "never", "--lefthand",
            corridor.sites().front().keeps_left ? "true" : "false"},
           folder / "netconvert.log");
  // Its opening comment holds the time and the scratch folder, so equal sites would give unequal files.
  std::string xml = read_bytes(folder / "net.xml", kMaxTextFileBytes);
  if (const size_t start = xml.find("<!--"); start < xml.find("<net "))
    xml.erase(start, xml.find("<net ") - start);
  add_walks(corridor, xml);
  write_atomically(file, xml);
}

}  // namespace greenveil
