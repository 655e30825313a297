#include "greenveil/formats/import/utdf_plan.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/default_plan.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/junction_file.hpp"

namespace greenveil {
namespace {

constexpr int kPedRecall = 2;
constexpr int kMaxRecall = 3;
constexpr int kMostUtdfRings = 4;
constexpr int kMostNodesOfAController = 16;
/// Two phases are written as one number: 206 is phases 2 and 6.
constexpr int kUsualReference = 206;
constexpr std::array<const char*, 5> kMomentNames = {
    "the later of the reference greens begins", "the earlier of the reference yellows begins",
    "the earlier of the reference splits ends", "the earlier of the reference greens begins",
    "the earlier of the reference phases' pedestrian clearances begins"};

class UtdfPlanReader {
 public:
  UtdfPlanReader(const UtdfFile& file, const std::string& controller, Remarks& remarks)
      : network_(file.of("network", "")),
        settings_(file.of("timeplans", controller)),
        phases_(file.of("phases", controller)),
        timing_(file.of("timing", controller)),
        separate_(file.is_separate()),
        remarks_(remarks) {}

  [[nodiscard]] UtdfPlan read(const std::optional<std::string>& plan_id) {
    plan_.cycle_s = settings_.number("cyclelength", "data", 0, kLongestUtdfCycleS).value_or(0);
    choose_timing_row(plan_id);
    for (int number = 1; number <= kMaxPhases; ++number) read_phase(number);
    sort_phases();
    if (plan_.timing_row) lay_timing_over(*plan_.timing_row);
    read_control();
    if (plan_.phases.empty()) {
      if (!settings_.empty() && plan_.control <= UtdfControl::kCoordinated)
        reject("it has a timing plan but no [Phases] records; the file may be cut off");
      return plan_;
    }
    for (UtdfPhase& phase : plan_.phases) read_recall(phase.timing);
    plan_.timing_row ? read_offset_of_row(*plan_.timing_row) : read_offset_of_settings();
    return plan_;
  }

 private:
  static std::string column_of(int number) { return "d" + std::to_string(number); }

  void choose_timing_row(const std::optional<std::string>& plan_id) {
    std::vector<std::string> names = timing_.names();
    if (names.empty()) return;
    const std::string chosen = plan_id ? id_of(*plan_id) : names.front();
    for (std::string& name : names) name = timing_.spelled_record(name);
    if (!timing_.has(chosen)) reject("it has no plan {}; --plan picks among {}", chosen, join(names, ", "));
    if (names.size() > 1)
      remarks_.warn("of its plans {}, {} is read; --plan picks another", join(names, ", "),
                    timing_.spelled_record(chosen));
    plan_.timing_row = chosen;
  }

  [[nodiscard]] double split_in_row_s(int number) const {
    if (!plan_.timing_row) return 0;
    return timing_.number(*plan_.timing_row, "s" + std::to_string(number), 0, 600).value_or(0);
  }

  void read_phase(int number) {
    const auto seconds = [&](const char* record, double most) {
      return phases_.number(record, column_of(number), 0, most);
    };
    const std::optional<double> max_s = seconds("maxgreen", 600);
    if (!(max_s > 0) && !(seconds("mingreen", 255) > 0) && split_in_row_s(number) == 0) return;
    UtdfPhase& column =
        plan_.phases.emplace_back(UtdfPhase{{.number = number}, 0, seconds("start", kLongestUtdfCycleS)});
    PhaseTiming& phase = column.timing;
    place(column);
    const auto or_default = [&](const char* what, std::optional<double> value, double least,
                                double standard) {
      if (!(value >= least)) remarks_.assume("phase {} has a {} of {:g} s", number, what, standard);
      return value >= least ? *value : standard;
    };
    phase.min_green_s = or_default("minimum green", seconds("mingreen", 255), 1, kAssumedMinGreenS);
    phase.yellow_s = or_default("yellow", seconds("yellow", 25.5), 1,
                                network_.number("yellowtime", "data", 1, 25.5).value_or(3.5));
    phase.red_clearance_s =
        or_default("red clearance", seconds("allred", 25.5), 0,
                   network_.number("allredtime", "data", 0, 25.5).value_or(kAssumedRedClearanceS));
    phase.green_s = phase.max_green_s =
        split_in_row_s(number) > 0 ? max_s.value_or(0) : or_default("maximum green", max_s, 1, 30);
    if (const std::optional<double> end_s = seconds("end", kLongestUtdfCycleS);
        end_s && column.start_s && plan_.cycle_s > 0) {
      const double split_s = within_cycle_s(*end_s - *column.start_s, plan_.cycle_s);
      if (split_s > 0) phase.green_s = std::min(600.0, to_tenths(split_s - clearance_s(phase)));
    }
    phase.passage_s = seconds("vehext", 25.5).value_or(phase.passage_s);
    phase.walk_s = seconds("walk", 255).value_or(0);
    phase.ped_clearance_s = seconds("dontwalk", 255).value_or(0);
  }

  void place(UtdfPhase& column) {
    PhaseTiming& phase = column.timing;
    const int index = phase.number - 1;
    const int usual = 100 * (index / 8 * 2 + index / 2 % 2 + 1) + 10 * (index / 4 % 2 + 1) + index % 2 + 1;
    const std::optional<int> given = phases_.whole("brp", column_of(phase.number), 111, 999);
    if (!given) remarks_.assume("phase {} has its usual barrier, ring and position", phase.number);
    const int digits = given.value_or(usual);
    phase.barrier = digits / 100;
    phase.ring = digits / 10 % 10;
    column.position = digits % 10;
    if (phase.ring < 1 || phase.ring > kMostUtdfRings)
      phases_.refuse("brp", column_of(phase.number), "its ring must be from 1 to 4");
  }

  void sort_phases() {
    std::ranges::stable_sort(plan_.phases, {}, [](const UtdfPhase& phase) {
      return std::tuple(phase.timing.barrier, phase.timing.ring, phase.position);
    });
  }

  /// A row of TIMING overrules the splits and the order of PHASING, which holds just one plan.
  void lay_timing_over(const std::string& row) {
    plan_.cycle_s = timing_.number(row, "cl", 0, kLongestUtdfCycleS).value_or(0);
    std::erase_if(plan_.phases, [&](const UtdfPhase& phase) {
      const bool left_out = split_in_row_s(phase.timing.number) == 0;
      if (left_out) remarks_.warn("phase {} has no split in TIMING, so it is left out", phase.timing.number);
      plan_.is_in_phases &= !left_out;
      return left_out;
    });
    for (UtdfPhase& column : plan_.phases) {
      PhaseTiming& phase = column.timing;
      const double green_s = to_tenths(split_in_row_s(phase.number) - clearance_s(phase));
      plan_.is_in_phases &= std::abs(green_s - phase.green_s) < kSameTimeS;
      phase.green_s = green_s;
    }
    put_leading_phases_first(id_of(timing_.text(row, "ld")));
    if (plan_.is_in_phases) return;
    if (!phases_.empty())
      remarks_.warn("PHASING has other splits or another order than TIMING, whose are read");
    for (UtdfPhase& column : plan_.phases) {
      column.timing.max_green_s = column.timing.green_s;
      column.start_s.reset();
    }
  }

  /// `digits` names the phases that lead their pairs, which are 1 and 2, 3 and 4, and so on.
  void put_leading_phases_first(const std::string& digits) {
    const auto leads = [&](const PhaseTiming& phase) {
      return phase.number < 10 && digits.find(std::to_string(phase.number)) != std::string::npos;
    };
    for (size_t index = 1; index < plan_.phases.size(); ++index) {
      const PhaseTiming& first = plan_.phases[index - 1].timing;
      const PhaseTiming& second = plan_.phases[index].timing;
      if (first.barrier != second.barrier || first.ring != second.ring ||
          (first.number + 1) / 2 != (second.number + 1) / 2 || leads(first) || !leads(second))
        continue;
      std::swap(plan_.phases[index - 1].timing, plan_.phases[index].timing);
      plan_.is_in_phases = false;
    }
  }

  void read_control() {
    if (const std::optional<int> type = settings_.whole("controltype", "data", 0, 5)) {
      plan_.control = static_cast<UtdfControl>(*type);
      return;
    }
    // Synchro puts every phase of a pretimed plan on maximum recall.
    const bool actuated = separate_ && std::ranges::any_of(plan_.phases, [&](const UtdfPhase& phase) {
                            const std::string column = column_of(phase.timing.number);
                            return phases_.whole("recall", column, 0, 9).value_or(kMaxRecall) != kMaxRecall;
                          });
    if (actuated) {
      plan_.control = UtdfControl::kCoordinated;
      remarks_.assume("the plan is actuated and coordinated, since not every phase is on maximum recall");
    } else if (!plan_.phases.empty()) {
      remarks_.assume("the plan is pretimed");
    }
  }

  void read_recall(PhaseTiming& phase) {
    const std::string column = column_of(phase.number);
    const int recall = phases_.whole("recall", column, 0, 9).value_or(0);
    phase.recall = recall == 0 ? Recall::kNone : recall == kMaxRecall ? Recall::kMaximum : Recall::kMinimum;
    const double walk_s = phase.walk_s + phase.ped_clearance_s;
    const double calls = phases_.number("pedcalls", column, 0, 100'000).value_or(0);
    phase.ped_calls_per_hour = std::min(calls, kMaxPedCallsPerHour);
    if (calls > kMaxPedCallsPerHour)
      remarks_.warn("phase {}: its {:g} pedestrian calls an hour are cut to the limit of {:g}", phase.number,
                    calls, kMaxPedCallsPerHour);
    phase.ped_recall = walk_s > 0 && (recall == kPedRecall ||
                                      (plan_.control == UtdfControl::kPretimed && walk_s <= phase.green_s));
    if (phase.ped_recall && recall != kPedRecall)
      remarks_.assume("phase {} gives its walk in every cycle", phase.number);
  }

  [[nodiscard]] double first_barrier_s(OffsetMoment moment, double offset_s) const {
    const std::vector<PhaseTiming> timings = timings_of(plan_);
    return within_cycle_s(offset_s - moment_s(moment, plan_.reference_phases, split_times(timings)),
                          cycle_length_s(timings));
  }

  [[nodiscard]] bool fits_starts(OffsetMoment moment, double offset_s) const {
    const std::optional<double> start_s = plan_.phases.front().start_s;
    return start_s &&
           is_same_moment(first_barrier_s(moment, offset_s), *start_s, cycle_length_s(timings_of(plan_)));
  }

  [[nodiscard]] std::optional<OffsetMoment> moment_shown_by_starts(double offset_s) const {
    for (size_t value = 0; value < kMomentNames.size(); ++value) {
      if (fits_starts(static_cast<OffsetMoment>(value), offset_s)) return static_cast<OffsetMoment>(value);
    }
    return std::nullopt;
  }

  void start_from(OffsetMoment moment, double offset_s) {
    plan_.moment = moment;
    plan_.first_barrier_s = first_barrier_s(moment, offset_s);
    remarks_.assume("its offset of {:g} s is to when {}", offset_s,
                    kMomentNames.at(static_cast<size_t>(moment)));
  }

  void read_offset_of_settings() {
    const int reference = settings_.whole("referencephase", "data", 0, 1616).value_or(kUsualReference);
    plan_.reference_phases = {reference / 100, reference % 100};
    const std::optional<double> offset_s =
        settings_.number("offset", "data", -kLongestUtdfCycleS, kLongestUtdfCycleS);
    const std::optional<double> start_s = plan_.phases.front().start_s;
    const int last_known = static_cast<int>(kMomentNames.size()) - 1;
    const std::optional<int> given = settings_.whole("referencedto", "data", 0, start_s ? 99 : last_known);
    if (!start_s) return start_from(static_cast<OffsetMoment>(given.value_or(0)), offset_s.value_or(0));
    plan_.first_barrier_s = *start_s;
    if (given && *given <= last_known) plan_.moment = static_cast<OffsetMoment>(*given);
    if (!plan_.moment && offset_s) plan_.moment = moment_shown_by_starts(*offset_s);
    if (!plan_.moment && !given) plan_.moment = OffsetMoment::kLaterGreen;
    if (offset_s && !(plan_.moment && fits_starts(*plan_.moment, *offset_s)))
      remarks_.warn("its Offset of {:g} s does not agree with its Start rows, which are read", *offset_s);
  }

  /// REF has a digit for each phase, and then a mark unless the offset is to their greens.
  void read_offset_of_row(const std::string& row) {
    const std::string text = id_of(timing_.text(row, "ref"));
    const size_t digits = std::min(text.find_first_not_of("0123456789"), text.size());
    const std::string_view mark = trim(std::string_view(text).substr(digits));
    if (digits > 4) timing_.refuse(row, "ref", "must name one or two phases, as 26 does");
    const int reference = digits == 0 ? kUsualReference : std::stoi(text.substr(0, digits));
    const int base = reference < 100 && reference % 10 != 0 ? 10 : 100;
    plan_.reference_phases = {reference / base, reference % base};
    const double offset_s = timing_.number(row, "off", -kLongestUtdfCycleS, kLongestUtdfCycleS).value_or(0);
    // Where both files describe this very plan, the Start rows show what the offset is to.
    const bool only_plan = timing_.names().size() == 1;
    std::optional<OffsetMoment> shown;
    if (only_plan || !mark.empty()) shown = moment_shown_by_starts(offset_s);
    if (!shown && mark == "+")
      remarks_.warn("the + of its REF is taken to mean the start of yellow; check the offset");
    if (!shown && !mark.empty() && mark != "+")
      timing_.refuse(row, "ref",
                     "nothing shows what its mark means; export with offsets to the start of green");
    const OffsetMoment moment =
        shown.value_or(mark.empty() ? OffsetMoment::kLaterGreen : OffsetMoment::kEarlierYellow);
    start_from(moment, offset_s);
    if (!plan_.phases.front().start_s || fits_starts(moment, offset_s)) return;
    remarks_.warn("the Start rows of PHASING do not agree with the offset in TIMING, which is read");
    plan_.is_in_phases = only_plan;
    for (UtdfPhase& phase : plan_.phases) phase.start_s.reset();
  }

  UtdfFile::Records network_;
  UtdfFile::Records settings_;
  UtdfFile::Records phases_;
  UtdfFile::Records timing_;
  bool separate_;
  Remarks& remarks_;
  UtdfPlan plan_;
};

}  // namespace

std::vector<PhaseTiming> timings_of(const UtdfPlan& plan) {
  std::vector<PhaseTiming> timings(plan.phases.size());
  std::ranges::transform(plan.phases, timings.begin(), &UtdfPhase::timing);
  return timings;
}

double moment_s(OffsetMoment moment, const std::vector<int>& reference_phases,
                const std::map<int, SplitTimes>& times) {
  using enum OffsetMoment;
  std::vector<double> moments_s;
  for (const int number : reference_phases) {
    if (!times.contains(number)) continue;
    const SplitTimes& split = times.at(number);
    moments_s.push_back(moment == kEarlierYellow     ? split.yellow_s
                        : moment == kEarlierEnd      ? split.end_s
                        : moment == kEarlierDontWalk ? split.dont_walk_s
                                                     : split.start_s);
  }
  if (moments_s.empty()) return 0;
  return moment == kLaterGreen ? std::ranges::max(moments_s) : std::ranges::min(moments_s);
}

std::map<std::string, std::string> controllers_by_node(const UtdfFile& file) {
  std::map<std::string, std::string> controllers;
  for (const char* section : {"phases", "timing", "timeplans"}) {
    for (const std::string& node : file.nodes_in(section)) controllers[node] = node;
  }
  for (const std::string& node : file.nodes_in("timeplans")) {
    const UtdfFile::Records settings = file.of("timeplans", node);
    for (int number = 0; number < kMostNodesOfAController; ++number) {
      const std::string other = id_of(settings.text("node" + std::to_string(number)));
      if (!other.empty() && other != "0") controllers.emplace(other, node);
    }
  }
  return controllers;
}

std::vector<std::string> nodes_run_by(const UtdfFile& file,
                                      const std::map<std::string, std::string>& controllers,
                                      const std::string& controller) {
  std::vector<std::string> nodes;
  for (const auto& [node, its_controller] : controllers) {
    if (its_controller == controller && !file.of("lanes", node).empty()) nodes.push_back(node);
  }
  return nodes;
}

UtdfPlan read_utdf_plan(const UtdfFile& file, const std::string& controller,
                        const std::optional<std::string>& plan_id, Remarks& remarks) {
  return UtdfPlanReader(file, controller, remarks).read(plan_id);
}

}  // namespace greenveil
