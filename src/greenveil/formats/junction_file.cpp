#include "greenveil/formats/junction_file.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/toml_file.hpp"
#include "greenveil/signal/site/conflicts.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr double kFarthestM = 1e8;
constexpr size_t kMaxBusLines = 64;

/// Each leaves `value` at its default if the key is absent.
template <typename Number>
void take(const TomlValue& table, const std::string& key, Number& value, double low, double high) {
  const TomlValue* given = table.find(key);
  if (given == nullptr) return;
  if constexpr (std::is_integral_v<Number>) {
    value = static_cast<Number>(given->count(static_cast<uint64_t>(low), static_cast<uint64_t>(high)));
  } else {
    value = given->number(low, high);
  }
}

void take(const TomlValue& table, const std::string& key, std::string& value) {
  if (const TomlValue* given = table.find(key)) value = given->text();
}

void take(const TomlValue& table, const std::string& key, bool& value) {
  if (const TomlValue* given = table.find(key)) value = given->flag();
}

std::vector<TomlValue> items_of(const TomlValue& table, const std::string& key, size_t most) {
  const TomlValue* given = table.find(key);
  std::vector<TomlValue> items = given != nullptr ? given->items() : std::vector<TomlValue>();
  if (items.size() > most)
    given->refuse(fmt::format("has {} entries, over the limit of {}", items.size(), most));
  return items;
}

template <typename Number>
std::vector<Number> counts_of(const TomlValue& table, const std::string& key, size_t most) {
  std::vector<Number> counts;
  for (const TomlValue& item : items_of(table, key, most)) {
    const auto count = static_cast<Number>(item.count(1, most));
    if (std::ranges::count(counts, count) > 0) item.refuse(fmt::format("lists {} twice", count));
    counts.push_back(count);
  }
  return counts;
}

std::string plain_name(const TomlValue& value) {
  if (!is_plain_name(value.text())) value.refuse("must be 1 to 48 letters, digits, '_', '.' or '-'");
  return value.text();
}

Bay bay_from(const TomlValue& leg, const std::string& key) {
  const TomlValue* bay = leg.find(key);
  if (bay == nullptr) return {};
  bay->allow_only({"lanes", "length_m"});
  return {(*bay)["lanes"].count(1, kMaxLanes), (*bay)["length_m"].number(1, 2000)};
}

Leg leg_from(const TomlValue& table) {
  table.allow_only({"name", "road", "bearing_deg", "length_m", "speed_kmh", "exit_lanes", "left_bay",
                    "right_bay", "stop_line_m", "neighbour"});
  Leg leg{.name = lower_case(plain_name(table["name"])),
          .bearing_deg = table["bearing_deg"].number(0, 360),
          .exit_lanes = table["exit_lanes"].count(0, kMaxLanes),
          .left_bay = bay_from(table, "left_bay"),
          .right_bay = bay_from(table, "right_bay")};
  take(table, "road", leg.road);
  take(table, "length_m", leg.length_m, 10, 50'000);
  take(table, "speed_kmh", leg.speed_kmh, 5, 200);
  take(table, "stop_line_m", leg.stop_line_m, 0, 200);
  take(table, "neighbour", leg.neighbour);
  return leg;
}

Movement movement_from(const TomlValue& table, const std::vector<std::string>& legs, bool keeps_left) {
  if (const TomlValue* wrong = table.find(turn_on_red_key(!keeps_left))) {
    wrong->refuse(fmt::format("does not go with traffic_keeps = \"{}\", where the key is {}",
                              keeps_left ? "left" : "right", turn_on_red_key(keeps_left)));
  }
  table.allow_only({"name", "from", "to", "turn", "lanes", "phases", "permitted_phases",
                    turn_on_red_key(keeps_left), "volume_vph"});
  Movement movement{plain_name(table["name"]),
                    table["from"].choice(legs),
                    table["to"].choice(legs),
                    static_cast<Turn>(table["turn"].choice(turn_names())),
                    counts_of<size_t>(table, "lanes", kMaxLanes),
                    counts_of<int>(table, "phases", kMaxPhases),
                    counts_of<int>(table, "permitted_phases", kMaxPhases)};
  // Leaving the phases out by mistake must not free a movement from the signal.
  if (table.find("permitted_phases") == nullptr) (void)table["phases"];
  std::ranges::sort(movement.lanes);
  take(table, turn_on_red_key(keeps_left), movement.right_on_red);
  for (const TomlValue& volume : items_of(table, "volume_vph", kMaxPeriods))
    movement.volumes_vph.push_back(volume.number(0, kMaxVolumeVph));
  return movement;
}

PhaseTiming phase_from(const TomlValue& table) {
  table.allow_only({"number", "barrier", "ring", "min_green_s", "max_green_s", "green_s", "yellow_s",
                    "red_clearance_s", "passage_s", "walk_s", "ped_clearance_s", "ped_recall", "recall",
                    "coordinated", "ped_calls_per_hour"});
  PhaseTiming phase{.number = static_cast<int>(table["number"].count(1, kMaxPhases)),
                    .barrier = static_cast<int>(table["barrier"].count(1, kMaxPhases)),
                    .ring = static_cast<int>(table["ring"].count(1, kMaxRings)),
                    .min_green_s = table["min_green_s"].number(1, 255),
                    .max_green_s = table["max_green_s"].number(1, 600),
                    .yellow_s = table["yellow_s"].number(1, 25.5),
                    .red_clearance_s = table["red_clearance_s"].number(0, 25.5)};
  take(table, "passage_s", phase.passage_s, 0, 25.5);
  take(table, "walk_s", phase.walk_s, 0, 255);
  take(table, "ped_clearance_s", phase.ped_clearance_s, 0, 255);
  take(table, "ped_recall", phase.ped_recall);
  take(table, "ped_calls_per_hour", phase.ped_calls_per_hour, 0, kMaxPedCallsPerHour);
  take(table, "coordinated", phase.coordinated);
  phase.green_s = phase.least_green_s();
  take(table, "green_s", phase.green_s, 1, 600);
  if (const TomlValue* recall = table.find("recall"))
    phase.recall = static_cast<Recall>(recall->choice({"none", "min", "max"}));
  return phase;
}

BusLine bus_line_from(const TomlValue& table, const Site& site) {
  table.allow_only({"name", "movement", "headway_s", "stop_m", "dwell_s"});
  std::vector<std::string> movements(site.movements.size());
  std::ranges::transform(site.movements, movements.begin(),
                         [](const Movement& movement) { return lower_case(movement.name); });
  // Two movements may differ in letter case alone.
  const auto exact = std::ranges::find(site.movements, table["movement"].text(), &Movement::name);
  BusLine line{plain_name(table["name"]),
               exact != site.movements.end() ? static_cast<size_t>(exact - site.movements.begin())
                                             : table["movement"].choice(movements),
               table["headway_s"].number(30, 86'400)};
  if (std::ranges::count(site.bus_lines, line.name, &BusLine::name) > 0)
    table["name"].refuse("is given twice: each direction needs a name of its own");
  if (const TomlValue* stop = table.find("stop_m")) line.stop_m = stop->number(0, 2000);
  if (const TomlValue* dwell = table.find("dwell_s"); dwell != nullptr && !line.stop_m)
    dwell->refuse("needs a stop_m");
  take(table, "dwell_s", line.dwell_s, 1, 600);
  return line;
}

SiteLoop loop_from(const TomlValue& table, const std::vector<std::string>& legs, const Site& site) {
  table.allow_only({"number", "leg", "lanes", "phase", "setback_m", "length_m"});
  SiteLoop loop{static_cast<int>(table["number"].count(1, kMaxLoops)), table["leg"].choice(legs),
                counts_of<size_t>(table, "lanes", kMaxLanes),
                static_cast<int>(table["phase"].count(0, kMaxPhases))};
  if (std::ranges::count(site.loops, loop.number, &SiteLoop::number) > 0)
    table["number"].refuse("is given twice");
  if (loop.lanes.empty()) table["lanes"].refuse("lists no lanes");
  std::ranges::sort(loop.lanes);
  if (loop.lanes.back() > site.entry_lanes(loop.leg))
    table["lanes"].refuse(fmt::format("goes past the {} that this leg has", site.entry_lanes(loop.leg)));
  if (loop.phase != 0 && site.phase(loop.phase) == nullptr) table["phase"].refuse("is not one of the phases");
  take(table, "setback_m", loop.setback_m, 0, 150);
  take(table, "length_m", loop.length_m, 0, 100);
  return loop;
}

CabinetSettings cabinet_from(const TomlValue& table) {
  table.allow_only({"address", "backup_time_oid", "sequence"});
  CabinetSettings cabinet;
  take(table, "address", cabinet.address);
  take(table, "backup_time_oid", cabinet.backup_time_oid);
  take(table, "sequence", cabinet.sequence, 1, 255);
  return cabinet;
}

Site site_from(const TomlValue& file, const fs::path& path) {
  file.allow_only({"format_version",
                   "id",
                   "name",
                   "x_m",
                   "y_m",
                   "latitude",
                   "longitude",
                   "zone_m",
                   "offset_s",
                   "actuated",
                   "period_s",
                   "cabinet",
                   "leg",
                   "movement",
                   "phase",
                   "bus_line",
                   "emergency_per_hour",
                   "joined",
                   "loop",
                   "traffic_keeps"});
  Site site{plain_name(file["id"])};
  take(file, "name", site.name);
  if (const TomlValue* side = file.find("traffic_keeps"))
    site.keeps_left = side->choice({"right", "left"}) == 1;
  take(file, "x_m", site.centre.x_m, -kFarthestM, kFarthestM);
  take(file, "y_m", site.centre.y_m, -kFarthestM, kFarthestM);
  if (file.find("latitude") != nullptr || file.find("longitude") != nullptr)
    site.coordinates = Coordinates{file["latitude"].number(-85, 85), file["longitude"].number(-180, 180)};
  take(file, "zone_m", site.zone_m, 10, 5000);
  take(file, "offset_s", site.offset_s, 0, 86'400);
  take(file, "actuated", site.actuated);
  take(file, "joined", site.joined);
  take(file, "period_s", site.period_s, 60, 86'400);
  take(file, "emergency_per_hour", site.emergency_per_hour, 0, 120);
  if (const TomlValue* cabinet = file.find("cabinet")) site.cabinet = cabinet_from(*cabinet);

  std::vector<std::string> legs;
  for (const TomlValue& leg : items_of(file, "leg", kMaxLegs))
    legs.push_back(site.legs.emplace_back(leg_from(leg)).name);
  for (const TomlValue& movement : items_of(file, "movement", kMaxLegs * kMaxLegs))
    site.movements.push_back(movement_from(movement, legs, site.keeps_left));
  for (const TomlValue& phase : items_of(file, "phase", kMaxPhases)) site.phases.push_back(phase_from(phase));
  for (const TomlValue& line : items_of(file, "bus_line", kMaxBusLines))
    site.bus_lines.push_back(bus_line_from(line, site));
  for (const TomlValue& loop : items_of(file, "loop", kMaxLoops))
    site.loops.push_back(loop_from(loop, legs, site));
  try {
    validate(site);
  } catch (const InputError& error) {
    reject("{}: {}", path.string(), error.what());
  }
  return site;
}

}  // namespace

bool is_junction_file(const fs::path& path) { return lower_case(path.extension().string()) == ".toml"; }

std::vector<fs::path> junction_files(const fs::path& path, const std::string& code_page) {
  const TomlValue file = read_toml(path, kJunctionFileVersion, code_page);
  if (file.find("corridor") == nullptr) return {path};
  file.allow_only({"format_version", "corridor"});
  std::vector<fs::path> files;
  for (const TomlValue& name : items_of(file, "corridor", kMaxCorridor))
    files.push_back(path.parent_path() / name.text());
  if (files.empty()) file["corridor"].refuse("lists no files");
  return files;
}

std::vector<Site> read_sites(const fs::path& path, const std::string& code_page) {
  std::vector<Site> sites;
  for (const fs::path& file : junction_files(path, code_page)) {
    Site site = read_site(file, code_page);
    if (std::ranges::count(sites, site.id, &Site::id) > 0)
      reject("{}: junction {} is listed twice", path.string(), site.id);
    sites.push_back(std::move(site));
  }
  return sites;
}

Site read_site(const fs::path& path, const std::string& code_page) {
  const TomlValue file = read_toml(path, kJunctionFileVersion, code_page);
  if (const TomlValue* corridor = file.find("corridor"))
    corridor->refuse("lists several junctions, where one is needed: name one of its files");
  return site_from(file, path);
}

}  // namespace greenveil
