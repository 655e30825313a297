#include <fmt/format.h>

#include <array>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/formats/toml_file.hpp"

namespace greenveil {
namespace {

/// A remark may quote a user's file, and must not end its comment.
std::string comment(const std::string& text) { return "# " + printable(text) + "\n"; }

template <typename Number>
std::string list(const std::vector<Number>& numbers) {
  return fmt::format("[{}]", fmt::join(numbers, ", "));
}

std::string head_text(const Site& site) {
  std::string text = fmt::format(
      "format_version = {}\nid = {}\nname = {}\n{}\n"
      "# The centre, in metres east and north of any fixed point. Vehicles that give latitude and longitude\n"
      "# need those here too.\nx_m = {}\ny_m = {}\n",
      kJunctionFileVersion, toml_string(site.id), toml_string(site.name),
      site.keeps_left ? "traffic_keeps = \"left\"\n" : "", site.centre.x_m, site.centre.y_m);
  if (site.coordinates)
    text += fmt::format("latitude = {}\nlongitude = {}\n", site.coordinates->latitude,
                        site.coordinates->longitude);
  if (site.joined)
    text += "joined = true  # Several junctions under one controller, so no phase is skipped.\n";
  const std::string emergency =
      site.emergency_per_hour > 0 ? fmt::format("emergency_per_hour = {}\n", site.emergency_per_hour) : "";
  return text + fmt::format(
                    "zone_m = {}  # Vehicles this near take part in rounds.\n\n"
                    "offset_s = {}  # When the present plan enters its first barrier.\n"
                    "actuated = {}  # Whether detectors may end the present plan's greens early.\n"
                    "period_s = {}  # How long each volume lasts.\n{}\n"
                    "[cabinet]\naddress = {}\nbackup_time_oid = {}\nsequence = {}\n",
                    site.zone_m, site.offset_s, site.actuated, site.period_s, emergency,
                    toml_string(site.cabinet.address), toml_string(site.cabinet.backup_time_oid),
                    site.cabinet.sequence);
}

std::string leg_text(const Leg& leg) {
  std::string text = "[[leg]]\nname = " + toml_string(leg.name) + "\n";
  if (!leg.road.empty()) text += "road = " + toml_string(leg.road) + "\n";
  text += fmt::format("bearing_deg = {}\nlength_m = {}\nspeed_kmh = {}\nexit_lanes = {}\n", leg.bearing_deg,
                      leg.length_m, leg.speed_kmh, leg.exit_lanes);
  for (const auto& [key, bay] :
       {std::pair("left_bay", leg.left_bay), std::pair("right_bay", leg.right_bay)}) {
    if (bay.lanes > 0)
      text += fmt::format("{} = {{ lanes = {}, length_m = {} }}\n", key, bay.lanes, bay.length_m);
  }
  if (leg.stop_line_m) text += fmt::format("stop_line_m = {}\n", *leg.stop_line_m);
  if (!leg.neighbour.empty()) text += "neighbour = " + toml_string(leg.neighbour) + "\n";
  return text + "\n";
}

std::string movement_text(const Site& site, const Movement& movement) {
  std::string text =
      fmt::format("[[movement]]\nname = {}\nfrom = {}\nto = {}\nturn = \"{}\"\nlanes = {}\nphases = {}\n",
                  toml_string(movement.name), toml_string(site.legs[movement.from].name),
                  toml_string(site.legs[movement.to].name), turn_names()[static_cast<size_t>(movement.turn)],
                  list(movement.lanes), list(movement.phases));
  if (!movement.permitted_phases.empty())
    text += "permitted_phases = " + list(movement.permitted_phases) + "\n";
  if (movement.right_on_red) text += fmt::format("{} = true\n", turn_on_red_key(site.keeps_left));
  if (movement.volumes_vph.size() == 1)
    text += fmt::format("volume_vph = {}\n", movement.volumes_vph.front());
  if (movement.volumes_vph.size() > 1) text += "volume_vph = " + list(movement.volumes_vph) + "\n";
  return text + "\n";
}

std::string phase_text(const PhaseTiming& phase) {
  constexpr std::array<const char*, 3> kRecalls = {"none", "min", "max"};
  std::string text = fmt::format(
      "[[phase]]\nnumber = {}\nbarrier = {}\nring = {}\nmin_green_s = {}\nmax_green_s = {}\ngreen_s = {}\n"
      "yellow_s = {}\nred_clearance_s = {}\npassage_s = {}\nrecall = \"{}\"\n",
      phase.number, phase.barrier, phase.ring, phase.min_green_s, phase.max_green_s, phase.green_s,
      phase.yellow_s, phase.red_clearance_s, phase.passage_s, kRecalls[static_cast<size_t>(phase.recall)]);
  if (phase.coordinated) text += "coordinated = true\n";
  if (phase.walk_s + phase.ped_clearance_s > 0 || phase.ped_recall) {
    text += fmt::format("walk_s = {}\nped_clearance_s = {}\nped_recall = {}\n", phase.walk_s,
                        phase.ped_clearance_s, phase.ped_recall);
  }
  if (phase.ped_calls_per_hour > 0)
    text += fmt::format("ped_calls_per_hour = {}\n", phase.ped_calls_per_hour);
  return text + "\n";
}

std::string bus_line_text(const Site& site, const BusLine& line) {
  std::string text =
      fmt::format("[[bus_line]]\nname = {}\nmovement = {}\nheadway_s = {}\n", toml_string(line.name),
                  toml_string(site.movements[line.movement].name), line.headway_s);
  if (line.stop_m) text += fmt::format("stop_m = {}\ndwell_s = {}\n", *line.stop_m, line.dwell_s);
  return text + "\n";
}

std::string loop_text(const Site& site, const SiteLoop& loop) {
  return fmt::format(
      "[[loop]]\nnumber = {}\nleg = {}\nlanes = [{}]\nphase = {}\nsetback_m = {}\nlength_m = {}\n\n",
      loop.number, toml_string(site.legs[loop.leg].name), fmt::join(loop.lanes, ", "), loop.phase,
      loop.setback_m, loop.length_m);
}

}  // namespace

std::string junction_file_text(const Site& site, const std::vector<std::string>& remarks) {
  std::string text = comment("A junction for Greenveil. Try it with: greenveil run THIS_FILE --out DIR");
  for (const std::string& remark : remarks) text += comment(remark);
  text += "\n" + head_text(site) +
          "\n# Roads out of the junction. A bearing is clockwise from north, looking out from the centre.\n"
          "# A bay's lanes are the outermost at the stop line, and begin length_m before it.\n\n";
  for (const Leg& leg : site.legs) text += leg_text(leg);
  text +=
      "# Lanes count from 1 at the left; one listed by two movements is shared. In a permitted phase a "
      "movement\n"
      "# yields. With no phases it has no signal. A list of volumes gives one for each period.\n\n";
  for (const Movement& movement : site.movements) text += movement_text(site, movement);
  text +=
      "# A ring's phases between two barriers run in the order listed. green_s is the present plan's green.\n"
      "# With ped_recall, no green is shorter than its walk and pedestrian clearance.\n\n";
  for (const PhaseTiming& phase : site.phases) text += phase_text(phase);
  for (const BusLine& line : site.bus_lines) text += bus_line_text(site, line);
  for (const SiteLoop& loop : site.loops) text += loop_text(site, loop);
  text.pop_back();
  return text;
}

std::string corridor_file_text(const std::vector<std::string>& files) {
  std::string text =
      comment("A corridor for Greenveil. Two junctions are joined where a leg of each names the other as") +
      comment("its neighbour. Try it with: greenveil run THIS_FILE --out DIR") +
      fmt::format("\nformat_version = {}\ncorridor = [\n", kJunctionFileVersion);
  for (const std::string& file : files) text += "  " + toml_string(file) + ",\n";
  return text + "]\n";
}

}  // namespace greenveil
