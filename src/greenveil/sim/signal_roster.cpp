#include "greenveil/sim/signal_roster.hpp"

#include <fmt/core.h>
#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/sim/sumo/meters.hpp"

namespace greenveil {
namespace {

constexpr int kDecisionFormatVersion = 1;

void require_signals(const std::vector<std::string>& named) {
  const std::vector<std::string> ids = libsumo::TrafficLight::getIDList();
  for (const std::string& id : named) {
    if (std::ranges::count(ids, id) == 0)
      reject("leave-alone names '{}', but the network has no such signal", id);
  }
}

double per_cycle(size_t vehicles, size_t cycles) {
  return static_cast<double>(vehicles) / static_cast<double>(std::max<size_t>(1, cycles));
}

}  // namespace

SignalRoster::SignalRoster(const RunSettings& settings, const HeadStart& head_start)
    : settings_(settings), head_start_(head_start), feeders_(read_lane_feeders()) {
  require_signals(settings.leave_alone);
  std::map<std::string, Timetable> timetables;
  if (settings.controller != kAsIs) timetables = read_timetables();
  // One that is switched off now may be switched on later.
  for (const LeftAlone& other : network_now().others) take_on(other.id, timetables[other.id]);
  for (const Program& program : network_now().programs) take_on(program.id, timetables[program.id]);
}

void SignalRoster::take_on(const std::string& id, const Timetable& timetable) {
  if (std::ranges::count(settings_.leave_alone, id) > 0) {
    left_alone_.push_back({id, "--leave-alone names it"});
    return;
  }
  const auto adopt = [this, number = signals_.size()](const Program& program) {
    return std::make_unique<RoadSignal>(program, number, settings_, neighbourhood_, feeders_,
                                        log_for(program.id),
                                        head_start_.traffic_for(program.id, libsumo::Simulation::getTime()));
  };
  try {
    signals_.emplace_back(id, timetable, settings_.timing,
                          ScheduledSignal::Source{[this, id] { return running_program(id); }, adopt});
    if (settings_.controller == kAsIs) left_alone_.push_back({id, "as-is runs the network's own programs"});
  } catch (const Uncontrollable& reason) {
    left_alone_.push_back({id, reason.what()});
  }
}

const NetworkSignals& SignalRoster::network_now() {
  if (const double now_s = libsumo::Simulation::getTime(); network_read_s_ != now_s) {
    network_ = read_signals(settings_.zone_m);
    network_read_s_ = now_s;
  }
  return network_;
}

Program SignalRoster::running_program(const std::string& id) {
  const NetworkSignals& network = network_now();
  const auto program = std::ranges::find(network.programs, id, &Program::id);
  if (program == network.programs.end())
    throw Uncontrollable(std::ranges::find(network.others, id, &LeftAlone::id)->reason);
  refuse_if_a_meter(*program, read_exits(id, program->links.size()));
  return *program;
}

DecisionLog SignalRoster::log_for(const std::string& id) {
  if (!settings_.decisions) return {};
  return [this, id](const Decision& decision) {
    decisions_ += to_text({{"format_version", kDecisionFormatVersion},
                           {"time_s", decision.time_s},
                           {"signal", id},
                           {"subject", decision.subject},
                           {"action", decision.action},
                           {"reason", decision.reason}},
                          -1) +
                  "\n";
  };
}

std::vector<std::string> SignalRoster::ids() const {
  std::vector<std::string> ids(signals_.size());
  std::ranges::transform(signals_, ids.begin(), &ScheduledSignal::id);
  return ids;
}

const std::vector<RoadSignal*>& SignalRoster::advance(double now_s) {
  running_.clear();
  for (ScheduledSignal& signal : signals_) signal.make_switch(now_s);
  for (ScheduledSignal& signal : signals_) {
    if (RoadSignal* running = signal.advance(now_s)) running_.push_back(running);
  }
  return running_;
}

RoadSignal* SignalRoster::find(const std::string& id) const {
  const auto found =
      std::ranges::find_if(running_, [&](const RoadSignal* one) { return one->junction().id == id; });
  return found == running_.end() ? nullptr : *found;
}

void SignalRoster::start_traces(double start_s) {
  for (size_t signal = 0; signal < std::min(kTracedSignals, signals_.size()); ++signal)
    signals_[signal].start_trace(start_s);
}

Json SignalRoster::traces() const {
  Json traces = Json::array();
  for (const ScheduledSignal& signal : signals_) {
    if (Json trace = signal.trace(); !trace.is_null()) traces.push_back(std::move(trace));
  }
  return traces;
}

SignalRoster::Findings SignalRoster::findings(const Fleet& fleet) const {
  Findings findings;
  std::vector<LeftAlone> left_alone = left_alone_;
  size_t residual_vehicles = 0;
  size_t cycles = 0;
  for (size_t number = 0; number < signals_.size(); ++number) {
    const std::string& id = signals_[number].id();
    const ScheduledSignal::Record record = signals_[number].record();
    if (!record.first) {
      left_alone.push_back({id, record.why_left_alone});
      continue;
    }
    const Fleet::Delay approach = fleet.delay_at(number);
    residual_vehicles += record.residual_vehicles;
    cycles += record.cycles;
    findings.figures.push_back(
        {{"id", id},
         {"rings", record.first->ring_count()},
         {"phases", record.first->phases.size()},
         {"vehicles", approach.vehicles},
         {"delay_s", approach.total_s / std::max(1.0, static_cast<double>(approach.vehicles))},
         {"cycles", record.cycles},
         {"residual_vehicles", per_cycle(record.residual_vehicles, record.cycles)}});
    for (const std::string& note : record.notes)
      findings.notes.push_back(fmt::format("signal '{}': {}", id, note));
  }
  for (const LeftAlone& signal : left_alone)
    findings.left_alone.push_back({{"id", signal.id}, {"reason", signal.reason}});
  findings.controlled = settings_.controller == kAsIs ? 0 : findings.figures.size();
  findings.residual_vehicles = per_cycle(residual_vehicles, cycles);
  return findings;
}

}  // namespace greenveil
