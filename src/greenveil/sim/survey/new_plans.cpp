#include "greenveil/sim/survey/new_plans.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/base/text.hpp"
#include "greenveil/sim/site/program_xml.hpp"
#include "greenveil/sim/site/walk_program.hpp"
#include "greenveil/sim/sumo/xml.hpp"

namespace greenveil {
namespace {

std::string hundredths(double value) { return fmt::format("{:g}", std::round(100 * value) / 100); }

void set_parameter(pugi::xml_node logic, const char* key, const std::string& value) {
  pugi::xml_node parameter = logic.find_child_by_attribute("param", "key", key);
  if (!parameter) set_attribute(parameter = logic.append_child("param"), "key", key);
  set_attribute(parameter, "value", value);
}

void retime_line(pugi::xml_node line, const ProgramPhase& old, const RunningPlan& plan, double green_s,
                 double change_s) {
  if (!plan.actuated || plan.offset_s) set_attribute(line, "duration", hundredths(green_s));
  if (!plan.actuated) return;
  if (!plan.offset_s)
    set_attribute(line, "duration",
                  hundredths(old.min_s < old.max_s ? std::min(old.duration_s, green_s) : green_s));
  if (line.attribute("minDur") && old.min_s >= old.max_s) set_attribute(line, "minDur", hundredths(green_s));
  if (line.attribute("maxDur"))
    set_attribute(line, "maxDur", hundredths(plan.offset_s ? old.max_s + change_s : green_s));
}

/// The user's own element, with nothing changed but times.
void retime_lines(pugi::xml_node logic, const Program& program, const PresentSignal& signal,
                  const PlanTimes& timing) {
  const RunningPlan& plan = signal.questions.plan;
  const Phasing& phasing = *signal.phasing;
  const double cycle_s = phasing.plan_with(timing).cycle_s();
  double later_s = 0;
  size_t number = 0;
  for (const pugi::xml_node line : logic.children("phase")) {
    const auto phase = static_cast<size_t>(std::ranges::find(phasing.lines, number) - phasing.lines.begin());
    if (phase < phasing.lines.size()) {
      const double change_s = timing.green_s[phase] - plan.stages[number].duration_s;
      retime_line(line, program.phases[number], plan, timing.green_s[phase], change_s);
      later_s += change_s;
    }
    if (plan.stages[number++].anchor) set_attribute(line, "maxDur", hundredths(cycle_s));
    for (const char* end : {"earliestEnd", "latestEnd"}) {
      if (line.attribute(end))
        set_attribute(line, end, hundredths(line.attribute(end).as_double() + later_s));
    }
  }
  if (!timing.offset_s) return;
  double offset_s = *timing.offset_s;
  for (size_t line = 0; line < phasing.lines.front(); ++line) offset_s -= plan.stages[line].duration_s;
  offset_s -= cycle_s * std::floor(offset_s / cycle_s);
  // An actuated program loses its place in the cycle until its offset has passed.
  set_attribute(logic, "offset", hundredths(plan.actuated ? offset_s - cycle_s : offset_s));
  if (plan.actuated) set_parameter(logic, "cycleTime", hundredths(cycle_s));
}

RingProgram retimed_rings(const Program& program, const Phasing& phasing, const PlanTimes& timing) {
  constexpr double kSumosGapS = 3;
  const auto gap = program.parameters.find("max-gap");
  RingProgram rings{
      ring_phases_from(program.parameters.at(kRingsParameter), program.links.size()),
      phasing.plan_with(timing).stages, timing.offset_s.value_or(0), phasing.actuated,
      gap == program.parameters.end() ? kSumosGapS : parse_number(gap->second).value_or(kSumosGapS)};
  for (size_t phase = 0; phase < rings.phases.size(); ++phase) {
    rings.phases[phase].own_green_s = timing.green_s[phase];
    rings.phases[phase].max_green_s = std::max(rings.phases[phase].max_green_s, timing.green_s[phase]);
  }
  return rings;
}

pugi::xml_node add_program(pugi::xml_node root, const PresentNetwork& network, size_t number,
                           const PlanTimes& timing) {
  const PresentSignal& signal = network.signals[number];
  const bool by_lines = !signal.phasing->lines.empty();
  const std::string xml =
      by_lines ? network.loaded[number].xml
      : network.sites.empty()
          ? program_xml("", retimed_rings(network.loaded[number].program, *signal.phasing, timing))
          : present_program_xml(retimed_site(network.sites[number], timing));
  root.append_buffer(xml.data(), xml.size());
  const pugi::xml_node logic = root.last_child();
  set_attribute(logic, "id", signal.questions.id);
  if (by_lines) retime_lines(logic, network.loaded[number].program, signal, timing);
  return logic;
}

std::string unused_name(const PresentNetwork& network, size_t signal) {
  std::string name = "retimed";
  const auto is_taken = [&](const std::string& id) { return id.starts_with(name); };
  for (int round = 2;
       !network.loaded.empty() && std::ranges::any_of(network.loaded[signal].program_ids, is_taken); ++round)
    name = fmt::format("retimed{}", round);
  return name;
}

/// SUMO waits for the old program to reach this point, and holds the new one there until it is in step. At
/// the start of the same green in both, that cuts nothing short.
void mark_switching_point(pugi::xml_node logic, const std::string& state) {
  if (logic.find_child_by_attribute("param", "key", "GSP")) return;
  double start_s = 0;
  for (const pugi::xml_node line : logic.children("phase")) {
    if (line.attribute("state").value() == state) break;
    start_s += line.attribute("duration").as_double();
  }
  set_parameter(logic, "GSP", hundredths(start_s));
}

void add_timetable(pugi::xml_node root, const std::string& signal, const std::string& name,
                   const std::vector<Period>& periods) {
  pugi::xml_node timetable = root.append_child("WAUT");
  const std::string id = fmt::format("{}-{}", name, signal);
  set_attribute(timetable, "id", id);
  set_attribute(timetable, "refTime", "0");
  set_attribute(timetable, "startProg", name + "-1");
  for (size_t period = 1; period < periods.size(); ++period) {
    const pugi::xml_node change = timetable.append_child("wautSwitch");
    set_attribute(change, "time", hundredths(periods[period].from_s));
    set_attribute(change, "to", fmt::format("{}-{}", name, period + 1));
  }
  const pugi::xml_node junction = root.append_child("wautJunction");
  set_attribute(junction, "wautID", id);
  set_attribute(junction, "junctionID", signal);
  set_attribute(junction, "procedure", "GSP");
  set_attribute(junction, "synchron", "true");
}

}  // namespace

std::string plans_xml(const PresentNetwork& network, const std::vector<Period>& periods,
                      const std::vector<RetimedPeriod>& retimed) {
  pugi::xml_document document;
  const pugi::xml_node root = document.append_child("additional");
  for (size_t signal = 0; signal < network.signals.size(); ++signal) {
    if (std::ranges::none_of(
            retimed, [&](const RetimedPeriod& one) { return one.signals[signal].timing.has_value(); }))
      continue;
    const Phasing& phasing = *network.signals[signal].phasing;
    const std::string name = unused_name(network, signal);
    for (size_t period = 0; period < periods.size(); ++period) {
      const PlanTimes timing = retimed[period].signals[signal].timing.value_or(phasing.own_timing());
      const pugi::xml_node logic = add_program(root, network, signal, timing);
      set_attribute(logic, "programID", periods.size() == 1 ? name : fmt::format("{}-{}", name, period + 1));
      if (periods.size() > 1) mark_switching_point(logic, phasing.plan_with(timing).stages.front().state);
    }
    if (periods.size() > 1) add_timetable(root, network.signals[signal].questions.id, name, periods);
  }
  return "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n" + text_of(root);
}

}  // namespace greenveil
