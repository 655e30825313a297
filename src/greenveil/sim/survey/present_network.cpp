#include "greenveil/sim/survey/present_network.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/rings.hpp"
#include "greenveil/sim/run.hpp"
#include "greenveil/sim/sumo/command.hpp"
#include "greenveil/sim/sumo/meters.hpp"
#include "greenveil/sim/sumo/xml.hpp"

namespace greenveil {
namespace {

std::string parameter_of(const Program& program, const char* key) {
  const auto found = program.parameters.find(key);
  return found == program.parameters.end() ? "" : lower_case(found->second);
}

/// NEMA logic lists its phases one by one, so its stages have to be worked out.
RunningPlan plan_of_nema(const Program& program) {
  const Junction junction = junction_from(program);
  std::vector<double> green_s(junction.phases.size());
  std::ranges::transform(junction.phases, green_s.begin(), &Phase::max_green_s);
  return {present_plan(junction, std::vector<PhaseRole>(green_s.size()), green_s), std::nullopt, true};
}

RunningPlan plan_of_lines(const Program& program, const pugi::xml_node& logic) {
  const std::string flag = parameter_of(program, "coordinated");
  const bool actuated = !program.offset_s;
  const bool coordinated = actuated && (flag == "true" || flag == "1" || flag == "yes" || flag == "on");
  RunningPlan plan{{}, coordinated ? logic.attribute("offset").as_double() : program.offset_s, actuated};
  pugi::xml_node element = logic.child("phase");
  for (const ProgramPhase& line : program.phases) {
    const bool flexible = actuated && line.min_s < line.max_s;
    const bool anchor = coordinated && flexible && element.attribute("earliestEnd") &&
                        std::ranges::none_of(plan.stages, &PlanStage::anchor);
    const double duration_s = flexible && !coordinated ? std::min(line.max_s, 3600.0) : line.duration_s;
    plan.stages.push_back(
        {line.state, duration_s, flexible ? std::max(0.0, line.min_s) : duration_s, anchor});
    element = element.next_sibling("phase");
    // A junction file's program lists its cycle with no pedestrian call first.
    if (program.parameters.contains(kRingsParameter) && !line.next.empty() &&
        line.next.back() < plan.stages.size())
      break;
  }
  return plan;
}

void check_retimable(const LoadedSignal& signal, const SurveyedSignal& questions) {
  const RunningPlan& plan = questions.plan;
  refuse_if_a_meter(signal.program, signal.exits);
  if (signal.timetabled) throw Uncontrollable("it switches programs by the time of day");
  if (signal.program.joined &&
      std::ranges::count(questions.onward, questions.id, &SurveyedSignal::Onward::signal) > 0)
    throw Uncontrollable("it has one stop line after another, and a vehicle answers for the first alone");
  if (signal.xml.find("<condition") != std::string::npos)
    throw Uncontrollable("it follows switching rules of its own");
  const double stated_s = parse_number(parameter_of(signal.program, "cycleTime")).value_or(plan.cycle_s());
  if (plan.actuated && plan.offset_s &&
      (std::ranges::none_of(plan.stages, &PlanStage::anchor) || std::abs(stated_s - plan.cycle_s()) > 0.5))
    throw Uncontrollable("it is coordinated, but its phases do not add up to a cycle with a fixed end");
}

PresentSignal present_signal_of(const LoadedSignal& loaded) {
  const Program& program = loaded.program;
  pugi::xml_document document;
  document.load_string(loaded.xml.c_str());
  RunningPlan plan = plan_of_lines(program, document.first_child());
  PresentSignal signal{{}, program.links, loaded.narrowings};
  const auto attempt = [&](const auto& step) {
    try {
      if (signal.why_fixed.empty()) step();
    } catch (const Uncontrollable& reason) {
      signal.why_fixed = reason.what();
    }
  };
  if (program.nema) attempt([&] { plan = plan_of_nema(program); });
  signal.questions = prepare_survey(program.id, program.links, loaded.exits, plan);
  attempt([&] {
    check_retimable(loaded, signal.questions);
    signal.phasing = phasing_of(program, plan);
  });
  return signal;
}

PresentNetwork network_of(std::vector<LoadedSignal> loaded, const std::string& scenario) {
  PresentNetwork network;
  for (LoadedSignal& signal : loaded) {
    PresentSignal present = present_signal_of(signal);
    const Questionnaire& questions = present.questions.questionnaire;
    if (questions.movements.empty() || questions.cells() > kMaxSurveyCells) continue;
    network.signals.push_back(std::move(present));
    network.loaded.push_back(std::move(signal));
  }
  if (network.signals.empty()) reject("{}: it has no signal for road traffic", scenario);
  return network;
}

/// Additional files may give its signals other programs, which only SUMO can tell.
bool is_all_in_junction_files(const RunSettings& settings) {
  return is_junction_file(settings.scenario) && input_files(std::nullopt, settings.sumo_arguments).empty();
}

PresentNetwork network_of_sites(const std::string& scenario) {
  const std::vector<Site> sites = read_sites(scenario);
  return {present_signals_of(sites), sites};
}

}  // namespace

PresentNetwork read_present_network(const RunSettings& settings) {
  check_runnable(settings);
  if (is_all_in_junction_files(settings)) return network_of_sites(settings.scenario);
  const RunRecord record =
      run(settings, {}, [](const RunSettings& own, const std::filesystem::path& scratch, const Progress&) {
        return Json{{"summary", to_json(load_signals(own, scratch))}, {"trace", nullptr}};
      });
  return network_of(loaded_signals_from(record.summary), settings.scenario);
}

PresentNetwork read_present_network_here(const RunSettings& settings, const std::filesystem::path& scratch) {
  if (is_all_in_junction_files(settings)) return network_of_sites(settings.scenario);
  return network_of(load_signals(settings, scratch), settings.scenario);
}

}  // namespace greenveil
