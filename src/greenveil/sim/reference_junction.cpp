#include "greenveil/sim/reference_junction.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <fstream>
#include <map>
#include <numbers>

#include "greenveil/base/process.hpp"
#include "greenveil/privacy/random.hpp"
#include "greenveil/signal/site/reference_legs.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr double kRunS = 10000;
constexpr double kDemandStepS = 600;
constexpr double kDemandPeriodS = 7200;
constexpr double kDemandSwing = 0.3;
constexpr double kSaturationPerHour = 1800;

struct PlacedLeg : ReferenceLeg {
  int x_m;
  int y_m;
  std::array<const char*, 3> exits;  ///< Left, through, right.
};

constexpr PlacedLeg placed(size_t leg) {
  constexpr std::array<int, 4> kEastM = {0, 500, 0, -500};
  const auto onward = [&](size_t legs) { return kReferenceLegs[(leg + legs) % 4].name; };
  return {kReferenceLegs[leg], kEastM[leg], kEastM[(leg + 1) % 4], {onward(1), onward(2), onward(3)}};
}

/// West, east, north and south: the order of the links, and of the demands.
constexpr std::array<PlacedLeg, 4> kLegs = {placed(3), placed(1), placed(0), placed(2)};

using HourlyFlows = std::array<double, 4>;
const std::map<std::string, HourlyFlows> kDemands = {
    {"high", {kReferenceVolumeVph, kReferenceVolumeVph, kReferenceVolumeVph, kReferenceVolumeVph}},
    {"low", {600, 600, 600, 600}},
    {"unbalanced", {1200, 900, 550, 350}}};

/// Each leg has three links: two through lanes, then the left lane.
constexpr std::array<const char*, 4> kStages = {"rrGrrGrrrrrr", "GGrGGrrrrrrr", "rrrrrrrrGrrG",
                                                "rrrrrrGGrGGr"};

void write_file(const fs::path& path, const std::string& text) {
  if (!(std::ofstream(path) << text << std::flush)) throw std::runtime_error("cannot write " + path.string());
}

/// Webster's optimal cycle for the peak flows, split in proportion to each stage's busiest lane.
std::array<double, 4> webster_greens_s(const HourlyFlows& flows, double change_s) {
  std::array<double, 4> ratios{};
  for (size_t leg = 0; leg < kLegs.size(); ++leg) {
    const double peak = flows[leg] * (1 + kDemandSwing) / kSaturationPerHour;
    const size_t stage = leg / 2 * 2;
    ratios[stage] = std::max(ratios[stage], peak * kLegs[leg].shares[0]);
    ratios[stage + 1] = std::max(ratios[stage + 1], peak * kLegs[leg].shares[1] / 2);
  }
  const double total = ratios[0] + ratios[1] + ratios[2] + ratios[3];
  const double lost_s = 4 * change_s;
  const double cycle_s = (1.5 * lost_s + 5) / (1 - total);
  for (double& ratio : ratios) ratio = std::round((cycle_s - lost_s) * ratio / total);
  return ratios;
}

std::string program_xml(const HourlyFlows& flows, const TimingOverrides& timing, const std::string& name) {
  const double yellow_s = timing.yellow_s.value_or(kReferenceYellowS);
  const double red_s = timing.red_clearance_s.value_or(0);
  const double min_s = timing.min_green_s.value_or(kReferenceMinGreenS);
  const double max_s = std::max(min_s, timing.max_green_s.value_or(kReferenceMaxGreenS));
  const std::array<double, 4> greens_s = webster_greens_s(flows, yellow_s + red_s);
  std::string xml = fmt::format(R"(<tlLogic id="centre" type="static" programID="{}" offset="0">)", name);
  for (size_t stage = 0; stage < kStages.size(); ++stage) {
    std::string state = kStages[stage];
    xml += fmt::format(R"(<phase duration="{}" minDur="{}" maxDur="{}" state="{}"/>)",
                       std::clamp(greens_s[stage], min_s, max_s), min_s, max_s, state);
    std::ranges::replace(state, 'G', 'y');
    xml += fmt::format(R"(<phase duration="{}" state="{}"/>)", yellow_s, state);
    if (red_s > 0)
      xml += fmt::format(R"(<phase duration="{}" state="{}"/>)", red_s, std::string(state.size(), 'r'));
  }
  return xml + "</tlLogic>";
}

void write_network(const fs::path& folder) {
  std::string nodes = R"(<node id="centre" x="0" y="0" type="traffic_light"/>)";
  std::string edges;
  std::string connections;
  std::string signalled;
  int link = 0;
  for (const PlacedLeg& leg : kLegs) {
    nodes += fmt::format(R"(<node id="{}" x="{}" y="{}"/>)", leg.name, leg.x_m, leg.y_m);
    edges += fmt::format(R"(<edge id="from_{0}" from="{0}" to="centre" numLanes="4" speed="13.89"/>)"
                         R"(<edge id="to_{0}" from="centre" to="{0}" numLanes="4" speed="13.89"/>)",
                         leg.name);
    for (int lane = 0; lane < 4; ++lane) {
      const std::string connection =
          fmt::format(R"(<connection from="from_{0}" to="to_{1}" fromLane="{2}" toLane="{2}")", leg.name,
                      leg.exits[lane == 0   ? 2
                                : lane == 3 ? 0
                                            : 1],
                      lane);
      connections += connection + (lane == 0 ? R"( uncontrolled="true"/>)" : "/>");
      if (lane > 0) signalled += fmt::format(R"({} tl="centre" linkIndex="{}"/>)", connection, link++);
    }
  }
  write_file(folder / "nodes.xml", "<nodes>" + nodes + "</nodes>");
  write_file(folder / "edges.xml", "<edges>" + edges + "</edges>");
  write_file(folder / "connections.xml", "<connections>" + connections + "</connections>");
  write_file(folder / "links.xml",
             "<tlLogics>" + program_xml(kDemands.at("low"), {}, "0") + signalled + "</tlLogics>");
  run_tool({"netconvert", "-n", folder / "nodes.xml", "-e", folder / "edges.xml", "-x",
            folder / "connections.xml", "-i", folder / "links.xml", "-o", folder / "reference.net.xml",
            "--no-turnarounds", "--xml-validation", "never"},
           folder / "netconvert.log");
}

std::string vehicles_xml(const HourlyFlows& flows, uint64_t seed) {
  std::string xml;
  std::multimap<double, std::string> departures;
  for (size_t number = 0; number < kLegs.size(); ++number) {
    const PlacedLeg& leg = kLegs[number];
    for (const char* exit : leg.exits)
      xml += fmt::format(R"(<route id="{0}_{1}" edges="from_{0} to_{1}"/>)", leg.name, exit);
    Random random(seed, fmt::format("traffic from {}", leg.name));
    for (int step = 0; step * kDemandStepS < kRunS; ++step) {
      const double start_s = step * kDemandStepS;
      const double angle =
          2 * std::numbers::pi * (start_s / kDemandPeriodS + static_cast<double>(number) / 4);
      const double mean_gap_s = 3600 / (flows[number] * (1 + kDemandSwing * std::sin(angle)));
      for (double time_s = start_s;
           (time_s += mean_gap_s * random.exponential()) < std::min(kRunS, start_s + kDemandStepS);) {
        const double draw = random.unit();
        const size_t turn = draw < leg.shares[0] ? 0 : draw < leg.shares[0] + leg.shares[1] ? 1 : 2;
        departures.emplace(time_s, fmt::format("{}_{}", leg.name, leg.exits[turn]));
      }
    }
  }
  size_t id = 0;
  for (const auto& [time_s, route] : departures) {
    xml += fmt::format(R"(<vehicle id="{}" route="{}" depart="{:.2f}" departLane="best" departSpeed="max"/>)"
                       "\n",
                       id++, route, time_s);
  }
  return xml;
}

}  // namespace

bool is_built_in(const std::string& scenario) { return kDemands.contains(scenario); }

fs::path write_reference_scenario(const RunSettings& settings, const fs::path& folder) {
  const HourlyFlows& flows = kDemands.at(settings.scenario);
  fs::create_directories(folder);
  write_network(folder);
  write_file(folder / "reference.add.xml",
             "<additional>" + program_xml(flows, settings.timing, "webster") + "</additional>");
  write_file(folder / "reference.rou.xml", "<routes>" + vehicles_xml(flows, settings.seed) + "</routes>");
  fs::path configuration = folder / "reference.sumocfg";
  write_file(configuration, fmt::format(R"(<configuration>
  <net-file value="reference.net.xml"/>
  <route-files value="reference.rou.xml"/>
  <additional-files value="reference.add.xml"/>
  <end value="{}"/>
  <time-to-teleport value="-1"/>
</configuration>)",
                                        kRunS));
  return configuration;
}

}  // namespace greenveil
