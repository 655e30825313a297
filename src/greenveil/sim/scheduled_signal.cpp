#include "greenveil/sim/scheduled_signal.hpp"

#include <fmt/core.h>
#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>

#include <algorithm>

namespace greenveil {
namespace {

using libsumo::TrafficLight;

void add_note(const std::string& note, ScheduledSignal::Record& record) {
  if (std::ranges::count(record.notes, note) == 0) record.notes.push_back(note);
}

void add_to(ScheduledSignal::Record& record, const RoadSignal& signal) {
  if (!record.first) record.first = signal.junction();
  record.residual_vehicles += signal.meter().residual_vehicles();
  record.cycles += signal.meter().cycles();
  for (const std::string& note : signal.junction().notes) add_note(note, record);
}

}  // namespace

ScheduledSignal::ScheduledSignal(std::string id, Timetable timetable, const TimingOverrides& timing,
                                 Source source)
    : id_(std::move(id)),
      timetable_(std::move(timetable)),
      timing_(timing),
      source_(std::move(source)),
      tick_s_(libsumo::Simulation::getDeltaT()),
      program_id_(TrafficLight::getProgram(id_)),
      due_(timetable_.next_after(libsumo::Simulation::getTime())) {
  if (!timetable_.in_order) throw Uncontrollable("its timetable of programs is not in order of time");
  if (due_) add_note("it follows its timetable of programs, and is brought to red for each switch", past_);
  try {
    start(source_.running_program(), libsumo::Simulation::getTime());
  } catch (const Uncontrollable& reason) {
    if (!due_) throw;
    leave_program_alone(reason);
  }
}

void ScheduledSignal::leave_program_alone(const Uncontrollable& reason) {
  awaiting_ = false;
  past_.why_left_alone = reason.what();
  add_note(fmt::format("it is left alone under program '{}': {}", program_id_, reason.what()), past_);
}

void ScheduledSignal::start(const Program& program, double now_s) {
  running_ = source_.adopt(program);
  awaiting_ = false;
  if (due_) close_down_.emplace(running_->junction(), tick_s_, due_->at_s);
  if (trace_from_s_) running_->start_trace(std::max(*trace_from_s_, now_s));
}

void ScheduledSignal::retire(double now_s) {
  if (running_) add_to(past_, *running_);
  if (running_ && trace_from_s_ && (closing_ ? closing_->start_s : now_s) > *trace_from_s_ + tick_s_) {
    trace_ = trace();
    trace_from_s_.reset();
  }
  close_down_.reset();
  closing_.reset();
  running_.reset();
  awaited_.reset();
  left_to_sumo_ = false;
}

void ScheduledSignal::await_program(double now_s) {
  // A switching procedure may wait for a set point of the old program.
  if (TrafficLight::getProgram(id_) != program_id_) return;
  try {
    if (!awaited_) {
      const Program program = source_.running_program();
      awaited_.emplace(program, junction_from(program, timing_));
    }
    const auto& [program, junction] = *awaited_;
    const bool too_late = due_ && now_s >= CloseDown(junction, tick_s_, due_->at_s).opens_s();
    if (too_late) {
      awaiting_ = false;
    } else if (Sequencer::can_start_from(junction, TrafficLight::getRedYellowGreenState(id_))) {
      start(program, now_s);
    }
  } catch (const Uncontrollable& reason) {
    leave_program_alone(reason);
  }
}

bool ScheduledSignal::make_way(double now_s, const ProgramSwitch& due) {
  if (left_to_sumo_) return true;
  if (!close_down_ || now_s < close_down_->opens_s() - kInstantS) return false;
  if (!closing_) {
    const std::string shown = TrafficLight::getRedYellowGreenState(id_);
    if (!close_down_->is_due(now_s, shown)) return false;
    left_to_sumo_ = TrafficLight::getProgram(id_) == program_id_ && due.to != program_id_;
    if (left_to_sumo_) return true;
    closing_ = {now_s, shown};
  }
  TrafficLight::setRedYellowGreenState(id_, close_down_->state_at(now_s, closing_->start_s, closing_->from));
  return true;
}

void ScheduledSignal::make_switch(double now_s) {
  const double last_step_s = now_s - tick_s_;
  if (!due_ || last_step_s < due_->at_s - kInstantS) return;
  program_id_ = due_->to;
  // Later releases of SUMO do not switch a signal that libsumo has set.
  if (closing_ && TrafficLight::getProgram(id_) != program_id_) TrafficLight::setProgram(id_, program_id_);
  retire(now_s);
  due_ = timetable_.next_after(last_step_s);
  awaiting_ = true;
}

RoadSignal* ScheduledSignal::advance(double now_s) {
  if (awaiting_) await_program(now_s);
  return due_ && make_way(now_s, *due_) ? nullptr : running_.get();
}

void ScheduledSignal::start_trace(double start_s) {
  trace_from_s_ = start_s;
  if (running_) running_->start_trace(start_s);
}

Json ScheduledSignal::trace() const {
  if (!running_) return trace_;
  const std::optional<SignalTrace>& trace = running_->trace();
  return trace ? trace->to_json() : trace_;
}

ScheduledSignal::Record ScheduledSignal::record() const {
  Record record = past_;
  if (running_) add_to(record, *running_);
  return record;
}

}  // namespace greenveil
