#include "greenveil/field/cabinet/cabinet_role.hpp"

#include <sys/epoll.h>

#include <system_error>
#include <utility>

#include "greenveil/field/cabinet/event_log.hpp"
#include "greenveil/field/service/log.hpp"

namespace greenveil {
namespace {

constexpr double kSecondManagerPeriodS = 1;

std::vector<std::string> communities_of(const CabinetOptions& options) {
  std::vector<std::string> communities = {options.community};
  if (options.other_community) communities.push_back(*options.other_community);
  return communities;
}

class CabinetRole : public Role {
 public:
  CabinetRole(CabinetOptions options, Metrics& metrics)
      : options_(std::move(options)),
        metrics_(metrics),
        agent_(options_.listen, communities_of(options_), options_.limits),
        line_(agent_, options_.faults) {
    if (options_.event_log) event_log_.emplace(*options_.event_log, options_.site.id);
    watch(agent_);
    log_info("listening",
             {{"snmp", Address{options_.listen.host, agent_.port()}.text()}, {"junction", options_.site.id}});
    if (!options_.wiring) return;
    watch(wiring_agent_.emplace(*options_.wiring, communities_of(options_)));
    wiring_.emplace(*wiring_agent_, no_faults_);
    log_info("wiring", {{"snmp", Address{options_.wiring->host, wiring_agent_->port()}.text()}});
  }

  void step(double now_s) override {
    // On a whole tenth of a second, so that its ticks are those of the event log and of its offsets.
    if (!unit_) power_up(std::floor(10 * now_s + 1e-3) / 10);
    const auto advance = [&] { unit_->advance(now_s); };
    advance();
    transaction_->advance(now_s);
    if (options_.faults.second_manager && now_s >= second_manager_due_s_ - kInstantS) {
      unit_->note_write(emulator::special_function_control(), true);
      second_manager_due_s_ = now_s + kSecondManagerPeriodS;
    }
    if (wiring_) wiring_->serve(now_s, advance);
    line_.serve(now_s, advance);
    publish_state();
  }

  [[nodiscard]] int descriptor() const override { return both_agents_.number(); }
  [[nodiscard]] bool needs_steady_time() const override { return true; }

 private:
  void watch(const SnmpAgent& agent) {
    epoll_event readable{.events = EPOLLIN};
    if (epoll_ctl(both_agents_.number(), EPOLL_CTL_ADD, agent.descriptor(), &readable) != 0)
      throw std::system_error(errno, std::generic_category(), "cannot wait for SNMP");
  }

  /// Its time is not known until the first step.
  void power_up(double now_s) {
    unit_.emplace(options_.site, now_s, [this](CabinetEvent event, int parameter, double time_s) {
      record(event, parameter, time_s);
    });
    unit_->backup_time_s = options_.backup_time_s;
    transaction_.emplace(options_.site, unit_->database);
    agent_.offer(emulator::cabinet_objects(*unit_, *transaction_, options_.faults, options_.make, false));
    if (wiring_agent_)
      wiring_agent_->offer(
          emulator::cabinet_objects(*unit_, *transaction_, options_.faults, options_.make, true));
  }

  void record(CabinetEvent event, int parameter, double time_s) {
    if (event == CabinetEvent::kBeginGreen) metrics_.add("greens_total");
    if (!event_log_ || event_log_->write(event, parameter, time_s)) return;
    metrics_.add("events_lost_total");
    log_refusal("event_not_logged");
  }

  void publish_state() {
    const CabinetStatus status = unit_->status();
    if (std::exchange(control_, status.control) != status.control)
      log_info("control_status", {{"status", status.control}});
    if (std::exchange(pattern_, status.pattern) != status.pattern)
      log_info("pattern", {{"pattern", status.pattern}});
    metrics_.set("control_status", static_cast<double>(status.control));
    metrics_.set("pattern", static_cast<double>(status.pattern));
    metrics_.set(R"(snmp_requests_total{outcome="answered"})", static_cast<double>(agent_.answered()));
    metrics_.set(R"(snmp_requests_total{outcome="refused"})", static_cast<double>(agent_.refused()));
    metrics_.set("snmp_packets_lost_total", static_cast<double>(line_.lost()));
  }

  CabinetOptions options_;
  Metrics& metrics_;
  const LineFaults no_faults_{};
  std::optional<EventLog> event_log_;
  std::optional<RingBarrier> unit_;
  std::optional<emulator::Transaction> transaction_;
  Descriptor both_agents_{epoll_create1(EPOLL_CLOEXEC)};
  SnmpAgent agent_;
  emulator::FaultyLine line_;
  std::optional<SnmpAgent> wiring_agent_;
  std::optional<emulator::FaultyLine> wiring_;
  double second_manager_due_s_ = 0;
  long control_ = kTimeBase;
  long pattern_ = kFreePattern;
};

}  // namespace

Site reference_cabinet_site() {
  Site site = reference_site();
  site.actuated = true;
  for (PhaseTiming& phase : site.phases) phase.green_s = phase.max_green_s;
  return site;
}

std::unique_ptr<Role> make_cabinet_role(const CabinetOptions& options, Metrics& metrics) {
  return std::make_unique<CabinetRole>(options, metrics);
}

}  // namespace greenveil
