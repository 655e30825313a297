#include "greenveil/formats/import/utdf_timing.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/default_plan.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

constexpr int kPretimed = 0;
constexpr int kCoordinated = 3;
constexpr int kPedRecall = 2;
constexpr int kMaxRecall = 3;
constexpr double kLongestCycleS = 1000;

struct Column {
  PhaseTiming phase;
  int position = 0;
  std::optional<double> start_s;
};

double wrapped(double seconds, double cycle_s) {
  return to_tenths(seconds - cycle_s * std::floor(seconds / cycle_s + 1e-9));
}

class TimingReader {
 public:
  TimingReader(const UtdfFile& file, const std::string& controller, Remarks& remarks)
      : plan(file.of("timeplans", controller)),
        type(plan.whole("controltype", "data", 0, 5).value_or(kPretimed)),
        cycle_s(plan.number("cyclelength", "data", 0, kLongestCycleS).value_or(0)),
        network_(file.of("network", "")),
        phases_(file.of("phases", controller)),
        remarks_(remarks) {}

  [[nodiscard]] std::optional<Column> column(int number) {
    const std::string name = "d" + std::to_string(number);
    const auto seconds = [&](const char* record, double most) {
      return phases_.number(record, name, 0, most);
    };
    const std::optional<double> max_s = seconds("maxgreen", 600);
    if (!(max_s > 0) && !(seconds("mingreen", 255) > 0)) return std::nullopt;
    Column column{{.number = number}, 0, seconds("start", kLongestCycleS)};
    PhaseTiming& phase = column.phase;
    place(column, name);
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
    phase.green_s = phase.max_green_s = or_default("maximum green", max_s, 1, 30);
    if (const std::optional<double> end_s = seconds("end", kLongestCycleS);
        end_s && column.start_s && cycle_s > 0) {
      const double split_s = wrapped(*end_s - *column.start_s, cycle_s);
      if (split_s > 0)
        phase.green_s = std::min(600.0, to_tenths(split_s - phase.yellow_s - phase.red_clearance_s));
    }
    phase.passage_s = seconds("vehext", 25.5).value_or(phase.passage_s);
    phase.walk_s = seconds("walk", 255).value_or(0);
    phase.ped_clearance_s = seconds("dontwalk", 255).value_or(0);
    read_recall(phase, name);
    return column;
  }

  const UtdfFile::Records plan;
  const int type;
  const double cycle_s;

 private:
  void place(Column& column, const std::string& name) {
    const int index = column.phase.number - 1;
    const int usual = 100 * (index / 8 * 2 + index / 2 % 2 + 1) + 10 * (index / 4 % 2 + 1) + index % 2 + 1;
    const std::optional<int> given = phases_.whole("brp", name, 111, 999);
    if (!given) remarks_.assume("phase {} has its usual barrier, ring and position", column.phase.number);
    const int digits = given.value_or(usual);
    column.phase.barrier = digits / 100;
    column.phase.ring = digits / 10 % 10;
    column.position = digits % 10;
    if (column.phase.ring < 1 || column.phase.ring > 2)
      phases_.refuse("brp", name, "its ring must be 1 or 2");
  }

  void read_recall(PhaseTiming& phase, const std::string& name) {
    const int recall = phases_.whole("recall", name, 0, 9).value_or(0);
    phase.recall = recall == 0 ? Recall::kNone : recall == kMaxRecall ? Recall::kMaximum : Recall::kMinimum;
    const double walk_s = phase.walk_s + phase.ped_clearance_s;
    const double calls = phases_.number("pedcalls", name, 0, 100'000).value_or(0);
    phase.ped_calls_per_hour = std::min(calls, kMaxPedCallsPerHour);
    if (calls > kMaxPedCallsPerHour)
      remarks_.warn("phase {}: its {:g} pedestrian calls an hour are cut to the limit of {:g}", phase.number,
                    calls, kMaxPedCallsPerHour);
    phase.ped_recall = walk_s > 0 && (recall == kPedRecall || (type == kPretimed && walk_s <= phase.green_s));
    if (phase.ped_recall && recall != kPedRecall)
      remarks_.assume("phase {} gives its walk in every cycle", phase.number);
  }

  UtdfFile::Records network_;
  UtdfFile::Records phases_;
  Remarks& remarks_;
};

/// A coordinated green takes whatever the others leave, so the file's maximum for it is only its split.
void widen_coordinated_greens(Site& site, Remarks& remarks) {
  const Junction junction = junction_of(site);
  const double spare_s = cycle_s(junction, &Phase::own_green_s) - cycle_s(junction, &Phase::min_green_s);
  for (PhaseTiming& phase : site.phases) {
    const double longest_s = std::min(600.0, to_tenths(phase.least_green_s() + spare_s));
    if (!phase.coordinated || longest_s <= phase.max_green_s) continue;
    phase.max_green_s = longest_s;
    remarks.assume("phase {} is coordinated, so its maximum is the {:g} s that the present plan can give it",
                   phase.number, longest_s);
  }
}

}  // namespace

void read_utdf_timing(const UtdfFile& file, const std::string& controller, Imported& imported) {
  Site& site = imported.site;
  TimingReader reader(file, controller, imported.remarks);
  std::vector<Column> columns;
  for (int number = 1; number <= kMaxPhases; ++number) {
    if (std::optional<Column> column = reader.column(number)) columns.push_back(*column);
  }
  if (columns.empty() && !reader.plan.empty() && reader.type <= kCoordinated)
    reject("it has a timing plan but no [Phases] records; the file may be cut off");
  if (columns.empty()) return;
  std::ranges::stable_sort(columns, {}, [](const Column& column) {
    return std::tuple(column.phase.barrier, column.phase.ring, column.position);
  });
  // Two phases are written as one number: 206 is phases 2 and 6.
  const int reference = reader.plan.whole("referencephase", "data", 0, 1616).value_or(206);
  for (Column& column : columns) {
    column.phase.coordinated =
        (reader.type == kCoordinated || reader.type == kPretimed) &&
        (column.phase.number == reference / 100 || column.phase.number == reference % 100);
    site.phases.push_back(column.phase);
  }
  site.actuated = reader.type != kPretimed;
  if (reader.type == kCoordinated) widen_coordinated_greens(site, imported.remarks);
  if (!reader.plan.has("controltype")) imported.remarks.assume("the plan is pretimed");

  const double own_cycle_s = std::max(1.0, to_tenths(cycle_s(junction_of(site), &Phase::own_green_s)));
  if (reader.cycle_s > 0 && std::abs(own_cycle_s - reader.cycle_s) > 0.25)
    imported.remarks.warn("its phases add up to {:g} s, but its cycle length is {:g} s", own_cycle_s,
                          reader.cycle_s);
  const double offset_s = reader.plan.number("offset", "data", -kLongestCycleS, kLongestCycleS).value_or(0);
  site.offset_s = columns.front().start_s.value_or(offset_for(site, offset_s));
  if (!columns.front().start_s)
    imported.remarks.assume("its offset of {:g} s is to the start of the coordinated greens", offset_s);
}

}  // namespace greenveil
