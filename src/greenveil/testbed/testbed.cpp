#include "greenveil/testbed/testbed.hpp"

#include <fmt/core.h>

#include "greenveil/control/signal_loop.hpp"
#include "greenveil/field/ntcip/signal_heads.hpp"
#include "greenveil/field/service/service.hpp"
#include "greenveil/signal/aspect.hpp"

namespace greenveil {
namespace {

/// Simulated time stands still meanwhile, so a busy machine may take as long as it needs.
constexpr double kSnmpTimeoutS = 5;

std::string line_of(const Fix& fix) { return to_text(to_json(fix), -1) + "\n"; }

VehiclePolicy policy_for(const RunSettings& settings) {
  const ControllerKind* kind = find_controller(settings.controller);
  return {.visit_epsilon = settings.control.epsilon, .any_secure_query = kind != nullptr && !kind->one_hot};
}

bool only_permitted_phases_clear(const Movement& movement, const CabinetStatus& status) {
  const auto any_in = [](const std::vector<int>& phases, PhaseMask mask) {
    return std::ranges::any_of(phases, [&](int phase) { return (mask & bit_of(phase)) != 0; });
  };
  return any_in(movement.permitted_phases, status.yellows) && !any_in(movement.phases, status.ons);
}

/// A controller reviews its plan by the clock, so the road starts where a run does in the minute.
double next_minute_s() { return 60 * std::ceil(unix_time_s() / 60); }

/// So that each plan is as far into its cycle when the road starts as it would be in a run.
std::vector<Site> with_offsets_from(double start_s, std::vector<Site> sites) {
  for (Site& site : sites) {
    const double cycle = cycle_s(junction_of(site), &Phase::own_green_s);
    site.offset_s = std::round(10 * std::fmod(site.offset_s + start_s, cycle)) / 10;
  }
  return sites;
}

}  // namespace

Mechanism field_mechanism_of(const RunSettings& settings) {
  return mechanism_of(settings) == Mechanism::kTwoServer ? Mechanism::kTwoServer : Mechanism::kSecure;
}

Testbed::Signal::Signal(const Site& its_site, const Address& address, double max_wait_s)
    : site(its_site),
      junction(junction_of(site)),
      links(links_of(site)),
      monitor(rules_for(junction, 1, max_wait_s)),
      cabinet(site, address, {.timeout_s = kSnmpTimeoutS}) {}

Testbed::Testbed(const std::vector<Site>& sites, const RunSettings& settings,
                 const std::vector<std::string>& cabinet_flags)
    : settings_(settings),
      policy_(policy_for(settings)),
      start_s_(next_minute_s()),
      road_(sites, settings),
      deployment_(with_offsets_from(start_s_, road_.sites()), Deployment::Time::kSimulated,
                  field_mechanism_of(settings)),
      gateway_(deployment_, policy_, settings.seed),
      public_fleet_(deployment_, settings.seed),
      lights_(sites.size()) {
  if (settings.conditions == Conditions::kField)
    public_fleet_.loss = gateway_.loss = kFieldConditions.message_loss;
  deployment_.start_servers();
  for (size_t site = 0; site < sites.size(); ++site) {
    signals_.emplace_back(deployment_.sites()[site], deployment_.wiring(site), settings.max_wait_s);
    deployment_.start(deployment_.name_at(site, "cabinet"), cabinet_flags);
  }
}

void Testbed::start_control(std::vector<std::string> extra) {
  extra.insert(extra.end(), {"--take-control", "--controller", settings_.controller, "--epsilon",
                             fmt::format("{}", settings_.control.epsilon)});
  if (settings_.mechanism)
    extra.insert(extra.end(), {"--mechanism", mechanism_name(field_mechanism_of(settings_))});
  if (settings_.detectors == Detectors::kNone) extra.insert(extra.end(), {"--detectors", "none"});
  for (size_t site = 0; site < signals_.size(); ++site)
    deployment_.start(deployment_.name_at(site, "control"), extra);
}

void Testbed::start_vehicle_service() {
  std::vector<std::string> flags = {"--epsilon", fmt::format("{}", policy_.visit_epsilon)};
  if (policy_.any_secure_query) flags.emplace_back("--any-secure-query");
  deployment_.start("vehicle", flags);
  has_service_ = true;
}

void Testbed::tick() {
  if (ticks_ > 0) watch_lights(ticks_ - 1);
  // The lights of a whole second are known at its start, so its loops can be played out as it passes.
  if (ticks_ % kTicksASecond == 1) drive();
  if (ticks_ > 0 && ticks_ % kTicksASecond == 0) tell_vehicles();

  std::vector<BrokerLink*> links = public_fleet_.links();
  links.push_back(&gateway_.link());
  deployment_.settle(now_s(), links, [&] {
    gateway_.step(now_s());
    public_fleet_.step(now_s());
  });
  for (Signal& signal : signals_)
    signal.wires.play(static_cast<int>(ticks_ % kTicksASecond), signal.cabinet.client());
  ++ticks_;
}

// A tick's lights are read at its very end, since anyone may command the cabinet until then.
void Testbed::watch_lights(int64_t tick) {
  const double elapsed_s = static_cast<double>(tick) / kTicksASecond;
  for (size_t site = 0; site < signals_.size(); ++site) {
    Signal& signal = signals_[site];
    signal.status = signal.cabinet.status();
    const std::string lights = state_under(signal.status, signal.site, signal.junction);
    for (size_t link = 0; link < signal.links.size(); ++link) {
      if (is_yellow(lights[link]) &&
          only_permitted_phases_clear(signal.site.movements[signal.links[link].movement], signal.status))
        signal.monitor.clears_permissively(link);
    }
    if (const std::optional<Violation> violation = signal.monitor.check(lights, elapsed_s))
      throw MonitorTrip(fmt::format("the cabinet of junction {} showed {} at {:g} s: {}", signal.site.id,
                                    lights, elapsed_s, violation->description));
    if (tick % kTicksASecond == 0) lights_[site] = lights;
  }
}

void Testbed::run_for(double seconds) {
  for (long count = std::lround(seconds * kTicksASecond); count > 0; --count) tick();
}

void Testbed::drive() {
  readings_ = road_.step(lights_);
  for (size_t site = 0; site < signals_.size(); ++site) signals_[site].wires.load(readings_.inputs[site]);
}

void Testbed::tell_vehicles() {
  public_fleet_.observe(readings_.public_vehicles, now_s());
  std::map<std::string, Fix>& fixes = readings_.connected;
  if (has_service_) feed_service(fixes);
  std::erase_if(aboard_, [&](const std::string& id) {
    if (!fixes.contains(id)) gateway_.remove(id);
    return !fixes.contains(id);
  });
  for (const auto& [id, fix] : fixes)
    (aboard_.insert(id).second ? gateway_.add(id) : gateway_.unit(id)).observe(fix, now_s());
}

void Testbed::feed_service(std::map<std::string, Fix>& fixes) {
  constexpr double kFarAwayM = 100'000;
  if (!played_by_service_ && now_s() > service_free_s_) {
    const auto newcomer =
        std::ranges::find_if(fixes, [&](const auto& entry) { return !aboard_.contains(entry.first); });
    if (newcomer != fixes.end()) played_by_service_ = newcomer->first;
  }
  const auto entry = fixes.extract(played_by_service_.value_or(""));
  // Between two of the road's vehicles it stays far away, until each is a visit of its own.
  deployment_.process("vehicle").write(
      line_of(entry ? entry.mapped() : Fix{.point = moved(deployment_.site().centre, 0, kFarAwayM)}));
  if (entry) service_free_s_ = now_s() + kShortestVisitS + 1;
  if (!entry) played_by_service_.reset();
}

}  // namespace greenveil
