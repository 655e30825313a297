#include "greenveil/field/programming/draft_text.hpp"

#include <fmt/format.h>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/junction_file.hpp"

namespace greenveil {
namespace {

std::string pattern_line(const StoredPattern& pattern, const Site& site) {
  std::vector<std::string> splits;
  for (const auto& [phase, split] : pattern.splits) {
    if (site.phase(phase) != nullptr)
      splits.push_back(fmt::format("{}{}={}", phase, split.coordinated != 0 ? "*" : "", split.seconds));
  }
  return fmt::format("  pattern {}: cycle {}, offset {}, sequence {}, splits {}", pattern.number,
                     pattern.cycle_s, pattern.offset_s, pattern.sequence.value_or(1), join(splits, " "));
}

std::string callers_line(const char* name, const std::map<int, int>& callers) {
  std::vector<std::string> calls;
  calls.reserve(callers.size());
  for (const auto& [number, phase] : callers) calls.push_back(fmt::format("{} calls {}", number, phase));
  return fmt::format("  {}: {}", name, join(calls, ", "));
}

std::string movement_form(const std::string& of, const std::vector<int>& phases) {
  return fmt::format(
      "\n# [[movement]]  # Of {}.\n# name = ?\n# from = ?\n# to = ?\n# turn = ?\n# lanes = [?]\n# phases = "
      "[{}]\n"
      "# volume_vph = ?\n",
      of, fmt::join(phases, ", "));
}

}  // namespace

std::vector<std::string> draft_remarks(const JunctionDraft& draft) {
  const Site& site = draft.site;
  std::vector<std::string> lines = {fmt::format(
      "Read from the cabinet at {}: {} phases, with the greens of {}.", site.cabinet.address,
      site.phases.size(), is_coordinated(draft.pattern) ? pattern_name(draft.pattern) : "free running")};
  for (const StoredPattern& pattern : draft.patterns) lines.push_back(pattern_line(pattern, site));
  if (!draft.patterns.empty())
    lines.emplace_back("  (Splits are phase=seconds, with clearances; * is coordinated.)");
  for (const auto& [overlap, phases] : draft.overlaps)
    lines.push_back(fmt::format("  overlap {}: phases {}", overlap, fmt::join(phases, ", ")));
  if (!draft.loops.empty()) lines.push_back(callers_line("loops", draft.loops));
  if (!draft.buttons.empty()) lines.push_back(callers_line("push buttons", draft.buttons));

  lines.insert(lines.end(),
               {"Still to add, in the forms at the end of the file, since a cabinet does not know its roads:",
                "  - the legs, with their bearings and exit lanes",
                "  - the movements, with their lanes and phases, and which are permitted or may go on red",
                "  - volumes, and ped_calls_per_hour, if the junction is to be simulated",
                "  - its name, and its latitude and longitude, if vehicles are to find it"});
  if (!draft.loops.empty()) lines.emplace_back("  - where each loop lies, or all count as at the stop line");
  lines.emplace_back("Still to confirm:");
  for (const std::string& doubt : draft.doubts) lines.push_back("  - " + doubt);
  return lines;
}

std::string draft_file_text(const JunctionDraft& draft) {
  std::vector<std::string> remarks = {
      "NOT YET COMPLETE. Its x_m, y_m, zone_m and period_s are only defaults."};
  for (const std::string& remark : draft_remarks(draft)) remarks.push_back(remark);
  std::string text =
      junction_file_text(draft.site, remarks) +
      "\n# TO ADD. Copy each form as often as needed, take off its # marks, and fill in each ?.\n"
      "# A turn is \"left\", \"through\" or \"right\". One that yields has permitted_phases.\n"
      "\n# [[leg]]\n# name = ?\n# bearing_deg = ?\n# exit_lanes = ?\n";
  for (const PhaseTiming& phase : draft.site.phases)
    text += movement_form(fmt::format("phase {}", phase.number), {phase.number});
  for (const auto& [overlap, phases] : draft.overlaps)
    text += movement_form(fmt::format("overlap {}", overlap), phases);
  for (const auto& [loop, phase] : draft.loops) {
    text +=
        fmt::format("\n# [[loop]]\n# number = {}\n# phase = {}\n# leg = ?\n# lanes = [?]\n# setback_m = ?\n",
                    loop, phase);
  }
  return text;
}

}  // namespace greenveil
