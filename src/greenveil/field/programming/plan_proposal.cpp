#include "greenveil/field/programming/plan_proposal.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/field/ntcip/differences.hpp"

namespace greenveil {
namespace {

// Values of patternTableType under which neighbouring rows share a cycle and a split.
constexpr long kThreeOffsetTable = 3;
constexpr long kFiveOffsetTable = 4;

/// Which patterns are spoken for.
class PatternUses {
 public:
  PatternUses(SnmpReader& cabinet, const PatternStatus& status)
      : rows(read_pattern_list(cabinet)), status_(status), scheduled_(read_scheduled_patterns(cabinet)) {}

  [[nodiscard]] bool is_live(long number) const {
    return number == status_.running || number == status_.selected;
  }
  [[nodiscard]] bool is_called(long number) const { return is_live(number) || scheduled_.contains(number); }

  /// Another pattern that would change with this one's split.
  [[nodiscard]] std::optional<long> sharer_of(const StoredPattern& row) const {
    for (const StoredPattern& other : rows) {
      if (other.number != row.number && other.split_number == row.split_number &&
          (other.cycle_s != 0 || is_called(other.number)))
        return other.number;
    }
    return std::nullopt;
  }

  const std::vector<StoredPattern> rows;

 private:
  PatternStatus status_;
  std::set<long> scheduled_;
};

bool holds_the_plan(const StoredPattern& row, const PlanProposal& proposal) {
  const StoredPattern& plan = proposal.plan.pattern;
  const auto has_split = [&](const auto& split) { return row.splits.contains(split.first); };
  return std::ranges::all_of(plan.splits, has_split) &&
         written_over(row, proposal.plan, proposal.phases) == row;
}

StoredPattern spare_pattern(SnmpReader& cabinet, const PatternUses& uses, const PlanProposal& proposal) {
  for (const StoredPattern& listed : uses.rows) {
    if (listed.cycle_s != proposal.plan.pattern.cycle_s) continue;
    StoredPattern row = read_pattern(cabinet, listed.number, proposal.phases.rows);
    if (holds_the_plan(row, proposal)) return row;
  }
  for (const StoredPattern& listed : uses.rows) {
    if (listed.cycle_s != 0 || uses.is_called(listed.number) || uses.sharer_of(listed)) continue;
    StoredPattern row = read_pattern(cabinet, listed.number, proposal.phases.rows);
    if (row.is_blank() && !row.splits.empty()) return row;
  }
  reject(
      "none of the cabinet's {} patterns is blank, unscheduled and has a split of its own; "
      "--pattern N --overwrite gives one up",
      uses.rows.size());
}

long scheduled_pattern(const PatternStatus& status) {
  if (status.selected != kStandbyPattern) {
    reject(
        "a manager has selected {}, which hides what the schedule calls; undo that, or name the pattern to "
        "replace with --pattern",
        pattern_name(status.selected));
  }
  if (!is_coordinated(status.running))
    reject("the cabinet's schedule calls no pattern now; name the one to replace with --pattern");
  return status.running;
}

}  // namespace

PlanProposal propose_plan(SnmpReader& cabinet, const PlanRequest& request) {
  const std::vector<std::string> differences = differences_between(cabinet, request.site);
  if (!differences.empty())
    reject("the cabinet is not programmed as junction {}:\n  {}", request.site.id, join(differences, "\n  "));
  PlanProposal proposal{
      read_phase_table(cabinet, {kMinGreen, kMaximum1, kYellowChange, kRedClear, kWalk, kPedClear}),
      read_pattern_status(cabinet)};
  for (const PhaseTiming& phase : request.site.phases) {
    if (std::ranges::count(proposal.phases.in_use, phase.number, &CabinetPhase::number) == 0)
      throw std::runtime_error("the cabinet's phases changed while they were read");
  }
  if (is_coordinated(proposal.status.running))
    proposal.running = read_pattern(cabinet, proposal.status.running, proposal.phases.rows);
  proposal.plan = pattern_for(request.site, proposal.phases, request.offset_point);
  return proposal;
}

StoredPattern target_pattern(SnmpReader& cabinet, const PlanRequest& request, const PlanProposal& proposal) {
  const PatternUses uses(cabinet, proposal.status);
  if (uses.rows.empty()) reject("the cabinet has no pattern table");
  const long kind = integer_in(cabinet.get({ntcip::object({4, 6, 0})}).at(0)).value_or(0);
  if (kind == kThreeOffsetTable || kind == kFiveOffsetTable)
    reject("the cabinet keeps several offsets to a plan, so none of its patterns can be written alone");
  if (!request.pattern && !request.lasting) return spare_pattern(cabinet, uses, proposal);

  const long number = request.pattern ? *request.pattern : scheduled_pattern(proposal.status);
  if (std::ranges::count(uses.rows, number, &StoredPattern::number) == 0)
    reject("the cabinet has no pattern {}: its last is {}", number, uses.rows.back().number);
  StoredPattern row = read_pattern(cabinet, number, proposal.phases.rows);
  if (holds_the_plan(row, proposal)) return row;
  if (const std::optional<long> sharer = uses.sharer_of(row))
    reject("pattern {} shares split {} with pattern {}, which would change too", number, row.split_number,
           *sharer);
  if (request.lasting) return row;
  if (uses.is_live(number))
    reject("pattern {} is running, so it is not spare; --lasting replaces it", number);
  if (!request.overwrite && (!row.is_blank() || uses.is_called(number))) {
    reject("pattern {} is not spare: {}; --overwrite uses it all the same", number,
           row.is_blank() ? "the cabinet's schedule calls it" : "it holds a plan");
  }
  return row;
}

Rows comparison_rows(const PhaseTable& phases, const std::optional<StoredPattern>& present,
                     const StoredPattern& plan) {
  Rows rows = {{"", pattern_name(present ? present->number : kFreePattern), "new plan", "change"}};
  const auto add_seconds = [&](const std::string& name, std::optional<long> old_s, long new_s,
                               const std::string& otherwise = "-") {
    rows.push_back({name, old_s ? std::to_string(*old_s) : otherwise, std::to_string(new_s),
                    old_s && *old_s != new_s ? fmt::format("{:+}", new_s - *old_s) : ""});
  };
  const auto add_words = [&](const std::string& name, const std::string& was, const std::string& becomes) {
    if (was != becomes) rows.push_back({name, was, becomes, "changed"});
  };
  const auto coordinated = [](const StoredPattern& row) {
    std::vector<int> numbers;
    for (const auto& [phase, split] : row.splits) {
      if (split.coordinated != 0) numbers.push_back(phase);
    }
    return numbers.empty() ? "-" : fmt::format("{}", fmt::join(numbers, ", "));
  };
  const StoredPattern old = present.value_or(StoredPattern());
  add_seconds("cycle_s", present ? std::optional(old.cycle_s) : std::nullopt, plan.cycle_s);
  add_seconds("offset_s", present ? std::optional(old.offset_s) : std::nullopt, plan.offset_s);
  for (const CabinetPhase& phase : phases.in_use) {
    const auto split = old.splits.find(phase.number);
    const std::optional<long> most_s = phase.find(kMaximum1);
    add_seconds(fmt::format("phase {} split_s", phase.number),
                split != old.splits.end() ? std::optional(split->second.seconds) : std::nullopt,
                plan.splits.at(phase.number).seconds, most_s ? fmt::format("max green {}", *most_s) : "-");
  }
  add_words("coordinated", coordinated(old), coordinated(plan));
  if (old.sequence && plan.sequence)
    add_words("sequence", std::to_string(*old.sequence), std::to_string(*plan.sequence));
  for (const CabinetPhase& phase : phases.in_use) {
    const auto split = old.splits.find(phase.number);
    add_words(fmt::format("phase {} recall", phase.number),
              recalls_of(phase, split != old.splits.end() ? split->second.mode : kNoSplitMode).text(),
              recalls_of(phase, plan.splits.at(phase.number).mode).text());
  }
  return rows;
}

}  // namespace greenveil
