#include "greenveil/formats/import/utdf_new_times.hpp"

#include <algorithm>

namespace greenveil {
namespace {

/// For each of the file's phases, with its own clearances. A folded one spans its hosts.
std::map<int, SplitTimes> times_in_the_file(const UtdfTiming& timing,
                                            const std::vector<PhaseTiming>& phases) {
  const std::map<int, SplitTimes> kept = split_times(phases);
  std::map<int, SplitTimes> times;
  for (const UtdfPhase& phase : timing.plan.phases) {
    const int number = phase.timing.number;
    const std::vector<int> hosts =
        timing.rings.hosts.contains(number) ? timing.rings.hosts.at(number) : std::vector{number};
    times[number] = times_between(phase.timing, kept.at(hosts.front()).start_s, kept.at(hosts.back()).end_s);
  }
  return times;
}

class NewTimes {
 public:
  NewTimes(const UtdfFile& file, const std::string& controller, const UtdfTiming& timing, const Site& retimed)
      : settings_(file.of("timeplans", controller)),
        phases_(file.of("phases", controller)),
        rows_(file.of("timing", controller)),
        plan_(timing.plan),
        times_(times_in_the_file(timing, retimed.phases)),
        old_cycle_s_(plan_.cycle_s > 0 ? plan_.cycle_s : cycle_length_s(timing.rings.phases)),
        cycle_s_(cycle_length_s(retimed.phases)),
        first_barrier_s_(retimed.offset_s),
        offset_s_(on_the_clock_s(
            moment_s(plan_.moment.value_or(OffsetMoment::kLaterGreen), plan_.reference_phases, times_))) {}

  [[nodiscard]] std::vector<UtdfChange> changes() {
    if (plan_.timing_row) change_timing_row(*plan_.timing_row);
    if (!plan_.is_in_phases) return changes_;
    set(settings_, "cyclelength", "data", cycle_s_);
    set(settings_, "offset", "data", offset_s_);
    for (const UtdfPhase& phase : plan_.phases) change_phase(phase.timing);
    return changes_;
  }

 private:
  [[nodiscard]] double on_the_clock_s(double time_s) const {
    return within_cycle_s(first_barrier_s_ + time_s, cycle_s_);
  }

  [[nodiscard]] static std::optional<double> time_in(const UtdfFile::Records& records,
                                                     const std::string& record, const std::string& column) {
    return records.number(record, column, -kLongestUtdfCycleS, kLongestUtdfCycleS);
  }

  void set(const UtdfFile::Records& records, const std::string& record, const std::string& column,
           double value) {
    const std::optional<double> old = time_in(records, record, column);
    if (old && std::abs(*old - value) < 0.005) return;
    for (const UtdfCell& cell : records.cells(record, column)) changes_.push_back({cell, value});
  }

  void change_timing_row(const std::string& row) {
    for (const auto& [number, split] : times_)
      set(rows_, row, "s" + std::to_string(number), split.end_s - split.start_s);
    set(rows_, row, "cl", cycle_s_);
    set(rows_, row, "off", offset_s_);
  }

  /// A 170 controller yields before a pedestrian clearance, in those phases in which the file has it do so.
  [[nodiscard]] double lead_of_170_s(const PhaseTiming& phase, const std::string& column) const {
    for (const std::string clock : {"", "local"}) {
      const std::optional<double> yield_s = time_in(phases_, clock + "yield", column);
      const std::optional<double> early_s = time_in(phases_, clock + "yield170", column);
      if (yield_s && early_s) return within_cycle_s(*yield_s - *early_s, old_cycle_s_);
    }
    return phase.recall == Recall::kMaximum ? phase.ped_clearance_s : 0;
  }

  void change_phase(const PhaseTiming& phase) {
    const std::string column = "d" + std::to_string(phase.number);
    const SplitTimes& split = times_.at(phase.number);
    const auto set_if_given = [&](const std::string& record, double value) {
      if (time_in(phases_, record, column)) set(phases_, record, column, value);
    };
    set(phases_, "maxgreen", column, split.yellow_s - split.start_s);
    // What an actuated green averages depends on the volumes. Synchro works it out again.
    set_if_given("actgreen", split.yellow_s - split.start_s);
    const std::map<std::string, double> moments_s = {
        {"start", split.start_s},
        {"end", split.end_s},
        {"yield", split.yellow_s},
        {"yield170", split.yellow_s - lead_of_170_s(phase, column)}};
    for (const auto& [record, time_s] : moments_s) {
      set_if_given(record, on_the_clock_s(time_s));
      set_if_given("local" + record, on_the_clock_s(time_s - offset_s_));
    }
  }

  UtdfFile::Records settings_;
  UtdfFile::Records phases_;
  UtdfFile::Records rows_;
  const UtdfPlan& plan_;
  std::map<int, SplitTimes> times_;
  double old_cycle_s_;
  double cycle_s_;
  double first_barrier_s_;
  double offset_s_;
  std::vector<UtdfChange> changes_;
};

}  // namespace

std::vector<UtdfChange> new_times(const UtdfFile& file, const std::string& controller,
                                  const UtdfTiming& timing, const Site& retimed) {
  return NewTimes(file, controller, timing, retimed).changes();
}

}  // namespace greenveil
