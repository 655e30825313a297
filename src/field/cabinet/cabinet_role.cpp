#include "greenveil/field/cabinet/cabinet_role.hpp"

#include <utility>

#include "greenveil/field/cabinet/event_log.hpp"
#include "greenveil/field/ntcip/snmp_agent.hpp"
#include "greenveil/field/service/log.hpp"

namespace greenveil {
namespace {

constexpr long kLongestBackupTimeS = 65'535;

SnmpObject constant(const SnmpValue& value) {
  return {[value] { return value; }};
}

class CabinetRole : public Role {
 public:
  CabinetRole(CabinetOptions options, Metrics& metrics)
      : options_(std::move(options)),
        metrics_(metrics),
        agent_(options_.listen, options_.community, objects()) {
    if (options_.event_log) event_log_.emplace(*options_.event_log, options_.site.id);
    log_info("listening",
             {{"snmp", Address{options_.listen.host, agent_.port()}.text()}, {"junction", options_.site.id}});
  }

  void step(double now_s) override {
    if (!unit_) {
      unit_.emplace(options_.site, now_s,
                    [this](CabinetEvent event, int phase, double time_s) { record(event, phase, time_s); });
      unit_->backup_time_s = options_.backup_time_s;
    }
    unit_->advance(now_s);
    agent_.answer_one();
    unit_->advance(now_s);
    const long control = unit_->status().control;
    if (std::exchange(control_, control) != control) log_info("control_status", {{"status", control}});
    metrics_.set("control_status", static_cast<double>(control));
    metrics_.set(R"(snmp_requests_total{outcome="answered"})", static_cast<double>(agent_.answered()));
    metrics_.set(R"(snmp_requests_total{outcome="refused"})", static_cast<double>(agent_.refused()));
  }

  [[nodiscard]] int descriptor() const override { return agent_.descriptor(); }
  [[nodiscard]] bool needs_steady_time() const override { return true; }

 private:
  void record(CabinetEvent event, int phase, double time_s) {
    if (event == CabinetEvent::kBeginGreen) metrics_.add("greens_total");
    if (!event_log_ || event_log_->write(event, phase, time_s)) return;
    metrics_.add("events_lost_total");
    log_refusal("event_not_logged");
  }

  SnmpObjects objects() {
    const Site& site = options_.site;
    const auto groups = static_cast<long>(phase_groups(site));
    SnmpObjects objects = {
        {{1, 3, 6, 1, 2, 1, 1, 1, 0}, constant("Greenveil cabinet emulator " GREENVEIL_VERSION)},
        {ntcip::max_phases(), constant(8 * groups)},
        {ntcip::object({1, 3, 0}), constant(groups)}};
    for (int phase = 1; phase <= 8 * groups; ++phase) {
      for (const auto& [column, value] : phase_row(site, phase))
        objects[ntcip::phase(column, phase)] = constant(value);
    }
    for (int ring = 1; std::cmp_less_equal(ring, kMaxRings); ++ring)
      objects[ntcip::sequence(site.cabinet.sequence, ring)] = constant(sequence_of(site, ring));
    for (long group = 1; group <= groups; ++group) add_group(group, objects);
    for (const auto& [name, member] : unit_objects(site)) {
      objects[name] = {[this, field = member] { return unit_->status().*field; }, nullptr,
                       kLongestBackupTimeS};
      if (member == &CabinetStatus::backup_time_s)
        objects[name].set = [this](long value) { unit_->backup_time_s = value; };
    }
    unsigned long number = 0;
    for (bool Panel::*lever : {&Panel::preempt, &Panel::flash, &Panel::manual}) {
      objects[panel_switch(++number)] = {[this, lever] { return long{unit_->panel.*lever}; },
                                         [this, lever](long value) { unit_->panel.*lever = value != 0; }, 1};
    }
    return objects;
  }

  void add_group(long group, SnmpObjects& objects) {
    const long shift = 8 * (group - 1);
    objects[ntcip::status(1, group)] = objects[ntcip::control(1, group)] = constant(group);
    unsigned long column = 1;
    for (const auto mask : kStatusColumns)
      objects[ntcip::status(++column, group)] = {
          [this, mask, shift] { return long{unit_->status().*mask >> shift & 0xFF}; }};
    column = 1;
    for (const auto mask : kControlColumns) {
      objects[ntcip::control(++column, group)] = {
          [this, mask, shift] { return long{unit_->commands().*mask >> shift & 0xFF}; },
          [this, mask, shift](long value) {
            Commands commands = unit_->commands();
            commands.*mask = (commands.*mask & ~(PhaseMask{0xFF} << shift)) | static_cast<PhaseMask>(value)
                                                                                  << shift;
            unit_->command(commands);
          }};
    }
  }

  CabinetOptions options_;
  Metrics& metrics_;
  std::optional<EventLog> event_log_;
  std::optional<RingBarrier> unit_;
  SnmpAgent agent_;
  long control_ = kTimeBase;
};

}  // namespace

Site reference_cabinet_site() {
  Site site = reference_site();
  for (PhaseTiming& phase : site.phases) phase.green_s = phase.min_green_s;
  return site;
}

std::unique_ptr<Role> make_cabinet_role(const CabinetOptions& options, Metrics& metrics) {
  return std::make_unique<CabinetRole>(options, metrics);
}

}  // namespace greenveil
