#include "greenveil/sim/sumo/timetables.hpp"

#include <libsumo/Simulation.h>

#include <algorithm>
#include <cmath>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/junction.hpp"
#include "greenveil/sim/sumo/scenario_xml.hpp"
#include "greenveil/sim/sumo/times.hpp"

namespace greenveil {
namespace {

using libsumo::Simulation;

double seconds_or_zero(const pugi::xml_node& element, const char* name) {
  return parse_sumo_time(element.attribute(name).value()).value_or(0);
}

std::vector<ProgramSwitch> switches_of(const pugi::xml_node& timetable) {
  const double period_s = seconds_or_zero(timetable, "period");
  std::vector<ProgramSwitch> switches;
  for (const pugi::xml_node element : timetable.children("wautSwitch")) {
    const double at_s = seconds_or_zero(timetable, "refTime") + seconds_or_zero(element, "time");
    switches.push_back(
        {period_s > 0 ? std::fmod(at_s, period_s) : at_s, element.attribute("to").value(), period_s});
  }
  // SUMO never starts a timetable whose first round is over when the run begins.
  if (std::ranges::none_of(switches,
                           [](const ProgramSwitch& one) { return one.at_s > Simulation::getTime(); }))
    return {};
  return switches;
}

}  // namespace

std::optional<ProgramSwitch> Timetable::next_after(double time_s) const {
  const double after_s = time_s + kInstantS;
  std::optional<ProgramSwitch> next;
  for (ProgramSwitch one : switches) {
    if (one.period_s > 0 && one.at_s <= after_s)
      one.at_s += one.period_s * (1 + std::floor((after_s - one.at_s) / one.period_s));
    if (one.at_s > after_s && (!next || one.at_s <= next->at_s)) next = one;
  }
  return next;
}

std::map<std::string, Timetable> read_timetables() {
  const std::vector<std::string> files =
      split(Simulation::getOption("net-file") + "," + Simulation::getOption("additional-files"), ",");
  std::map<std::string, std::vector<ProgramSwitch>> by_name;
  std::map<std::string, Timetable> timetables;
  for_each_element({files.begin(), files.end()}, [&](const pugi::xml_node& element) {
    const std::string_view name = element.name();
    if (name == "WAUT") by_name[element.attribute("id").value()] = switches_of(element);
    if (name != "wautJunction") return;
    const std::vector<ProgramSwitch>& switches = by_name[element.attribute("wautID").value()];
    Timetable& timetable = timetables[element.attribute("junctionID").value()];
    timetable.switches.insert(timetable.switches.end(), switches.begin(), switches.end());
    timetable.in_order = timetable.in_order && std::ranges::is_sorted(switches, {}, &ProgramSwitch::at_s);
  });
  std::erase_if(timetables, [](const auto& entry) {
    const std::optional<ProgramSwitch> first = entry.second.next_after(Simulation::getTime());
    return !first || (Simulation::getEndTime() >= 0 && first->at_s >= Simulation::getEndTime());
  });
  return timetables;
}

}  // namespace greenveil
