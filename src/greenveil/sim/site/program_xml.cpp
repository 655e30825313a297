#include "greenveil/sim/site/program_xml.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {

RingProgram ring_program_of(const Site& site) {
  return {ring_phases_of(site), present_plan(site), site.offset_s, site.actuated, max_gap_s(site)};
}

double max_gap_s(const Site& site) {
  return std::ranges::max(site.phases, {}, &PhaseTiming::passage_s).passage_s;
}

std::string parameter_xml(const std::string& key, const std::string& value) {
  return fmt::format(R"(<param key="{}" value="{}"/>)", key, value);
}

std::string program_xml(const std::string& id, const RingProgram& program) {
  std::vector<PlanStage> stages = program.stages;
  const auto anchor =
      static_cast<size_t>(std::ranges::find(stages, true, &PlanStage::anchor) - stages.begin());
  const bool coordinated = program.actuated && anchor < stages.size();
  // SUMO ends a green at once if it starts before the cycle does, so the anchor goes as late in the cycle as
  // it can.
  const size_t first = coordinated ? (anchor + 2) % stages.size() : 0;
  double cycle_s = 0;
  double offset_s = program.offset_s;
  for (size_t index = 0; index < stages.size(); ++index) {
    cycle_s += stages[index].duration_s;
    if (index < first) offset_s += stages[index].duration_s;
  }
  std::rotate(stages.begin(), stages.begin() + static_cast<std::ptrdiff_t>(first), stages.end());
  std::string xml =
      fmt::format(R"(<tlLogic id="{}" type="{}" programID="present" offset="{:.1f}">)", id,
                  program.actuated ? "actuated" : "static",
                  // An actuated program loses its place in the cycle until its offset has passed.
                  std::fmod(offset_s, cycle_s) - (coordinated ? cycle_s : 0));
  double end_s = 0;
  for (const PlanStage& stage : stages) {
    end_s += stage.duration_s;
    xml += fmt::format(R"(<phase duration="{:.1f}" state="{}")", stage.duration_s, stage.state);
    if (coordinated && stage.anchor) {
      xml += fmt::format(R"( minDur="{:.1f}" maxDur="{:.1f}" earliestEnd="{:.1f}" latestEnd="{:.1f}")",
                         stage.least_s, cycle_s, end_s, end_s);
    } else if (stage.least_s < stage.duration_s - kInstantS) {
      xml += fmt::format(R"( minDur="{:.1f}" maxDur="{:.1f}")", stage.least_s, stage.duration_s);
    }
    xml += "/>";
  }
  const auto parameter = [&](const char* key, const std::string& value) { xml += parameter_xml(key, value); };
  parameter(kRingsParameter, to_parameter(program.phases));
  if (program.actuated) parameter("max-gap", fmt::format("{}", program.max_gap_s));
  if (coordinated) {
    parameter("coordinated", "true");
    parameter("cycleTime", fmt::format("{:.1f}", cycle_s));
  }
  return xml + "</tlLogic>";
}

}  // namespace greenveil
