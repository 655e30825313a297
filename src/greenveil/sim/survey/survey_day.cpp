#include "greenveil/sim/survey/survey_day.hpp"

#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include "greenveil/sim/field_units.hpp"
#include "greenveil/vehicle/budget_book.hpp"

namespace greenveil {
namespace {

using libsumo::Simulation;

Json to_json(const std::vector<Passage>& passages) {
  Json json = Json::array();
  for (const Passage& one : passages)
    json.push_back({one.link, one.arrival_s, one.delay_s, one.stops, one.stood_m, one.blocked});
  return json;
}

std::vector<Passage> passages_from(const Json& json) {
  std::vector<Passage> passages;
  for (const Json& one : json) passages.push_back({one[0], one[1], one[2], one[3], one[4], one[5]});
  return passages;
}

}  // namespace

Json to_json(const SurveyDay& day) {
  Json json = {{"from_s", day.traffic.from_s}, {"to_s", day.traffic.to_s}, {"signals", Json::array()}};
  for (const SurveyDay::Signal& signal : day.signals) {
    Json lights = Json::array();
    for (const LightsLog& slice : signal.lights)
      lights.push_back({slice.watched_s, slice.green_s, slice.greens});
    json["signals"].push_back(
        {{"connected", to_json(signal.connected)}, {"all", to_json(signal.all)}, {"lights", lights}});
  }
  return json;
}

SurveyDay survey_day_from(const Json& json) {
  SurveyDay day{{json["from_s"], json["to_s"]}};
  for (const Json& entry : json["signals"]) {
    SurveyDay::Signal& signal = day.signals.emplace_back(
        SurveyDay::Signal{passages_from(entry["connected"]), passages_from(entry["all"])});
    for (const Json& slice : entry["lights"]) signal.lights.push_back({slice[0], slice[1], slice[2]});
  }
  return day;
}

DayWatcher::DayWatcher(const std::vector<PresentSignal>& signals, RunSettings settings, bool with_truth)
    : signals_(signals), settings_(std::move(settings)), with_truth_(with_truth), shown_(signals.size()) {
  day_.signals.resize(signals.size());
}

void DayWatcher::start() {
  std::vector<std::string> ids;
  for (const PresentSignal& signal : signals_) {
    numbers_[signal.questions.id] = ids.size();
    ids.push_back(signal.questions.id);
  }
  fleet_ = std::make_unique<Fleet>(ids, settings_);
  next_look_s_ = day_.traffic.from_s = day_.traffic.to_s = Simulation::getTime();
}

void DayWatcher::follow_entries(double now_s) {
  for (const std::string& id : Simulation::getPendingVehicles()) {
    if (waiting_since_s_.emplace(id, now_s).second) day_.traffic.to_s = now_s;
  }
  for (const std::string& id : Simulation::getDepartedIDList()) {
    const auto waited = waiting_since_s_.extract(id);
    if (waited) {
      drivers_[id].held_back_s = now_s - waited.mapped();
    } else {
      day_.traffic.to_s = now_s;
    }
  }
  for (const std::string& id : Simulation::getArrivedIDList()) {
    auto ended = drivers_.extract(id);
    if (!ended) continue;
    Driver& driver = ended.mapped();
    const bool connected = is_connected(settings_, id);
    keep(driver.exact.recorder.finish(), driver, true, connected);
    keep(driver.in_the_field.recorder.finish(), driver, false, connected);
  }
}

void DayWatcher::keep(const std::vector<PassageRecorder::Passed>& passed, Driver& driver, bool exact,
                      bool connected) {
  Recording& recording = exact ? driver.exact : driver.in_the_field;
  for (auto [junction, passage] : passed) {
    // A joined signal's further stop lines belong to the same visit.
    const bool same_visit =
        junction == recording.last_junction && passage.arrival_s < recording.last_crossed_s + kShortestVisitS;
    recording.last_crossed_s = passage.arrival_s + passage.delay_s;
    if (recording.last_junction.empty()) passage.delay_s += driver.held_back_s;
    recording.last_junction = junction;
    if (same_visit) continue;
    SurveyDay::Signal& signal = day_.signals[numbers_.at(junction)];
    if (exact && with_truth_) signal.all.push_back(passage);
    if (connected && exact == (fleet_->units() == nullptr)) signal.connected.push_back(passage);
  }
}

void DayWatcher::follow(const Vehicle& vehicle, Driver& driver, double now_s) {
  const double speed_mps = libsumo::Vehicle::getSpeed(vehicle.id);
  if (speed_mps < 0) return;
  if (!std::exchange(driver.seen, true) && !vehicle.approaching) driver.held_back_s = 0;
  const FieldUnits* units = vehicle.connected ? fleet_->units() : nullptr;
  if (units != nullptr)
    keep(driver.in_the_field.recorder.observe(units->whereabouts(vehicle.id), now_s), driver, false, true);
  if (units != nullptr && !with_truth_) return;
  std::optional<std::string> junction;
  VehicleState state;
  if (vehicle.approaching) {
    junction = signals_[vehicle.approaching->signal].questions.id;
    state = fleet_->state_of(*vehicle.approaching, now_s);
  }
  keep(driver.exact.recorder.observe(junction, state, speed_mps, now_s), driver, true, vehicle.connected);
}

void DayWatcher::log_lights(double now_s) {
  const double step_s = Simulation::getDeltaT();
  const auto slice = static_cast<size_t>((now_s - step_s / 2 - day_.traffic.from_s) / kLightsSliceS);
  for (size_t signal = 0; signal < signals_.size(); ++signal) {
    const SurveyedSignal& questions = signals_[signal].questions;
    std::string state = libsumo::TrafficLight::getRedYellowGreenState(questions.id);
    std::vector<LightsLog>& lights = day_.signals[signal].lights;
    lights.resize(slice + 1);
    lights.back().add(questions.questionnaire, shown_[signal], state, step_s);
    shown_[signal] = std::move(state);
  }
}

void DayWatcher::step(double now_s) {
  fleet_->update(now_s, false);
  follow_entries(now_s);
  log_lights(now_s);
  if (now_s < next_look_s_ - kInstantS) return;
  next_look_s_ = now_s + 1;
  for (const auto& [id, vehicle] : fleet_->vehicles()) {
    if (vehicle.connected || with_truth_) follow(vehicle, drivers_[id], now_s);
  }
}

}  // namespace greenveil
