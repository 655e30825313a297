#include "greenveil/field/service/service.hpp"

#include <poll.h>

#include <chrono>

#include "greenveil/base/stop_signals.hpp"
#include "greenveil/field/service/lockstep.hpp"
#include "greenveil/field/service/log.hpp"

namespace greenveil {
namespace {

/// A role wakes on a fixed beat, so that when it next acts does not show how long its last step took.
constexpr std::chrono::milliseconds kBeat(10);

template <typename Clock>
double seconds_on() {
  return std::chrono::duration<double>(Clock::now().time_since_epoch()).count();
}

bool should_stop(const StopSignals& signals, Role& role) {
  const int number = signals.next();
  if (number == SIGUSR1 || number == SIGUSR2) role.on_signal(number);
  return number == SIGINT || number == SIGTERM;
}

void run_in_real_time(Role& role, const StopSignals& signals) {
  const double steady_origin_s = unix_time_s() - seconds_on<std::chrono::steady_clock>();
  while (!role.finished()) {
    role.step(role.needs_steady_time() ? steady_origin_s + seconds_on<std::chrono::steady_clock>()
                                       : unix_time_s());
    std::vector<pollfd> watched = {{signals.descriptor(), POLLIN, 0}, {role.descriptor(), POLLIN, 0}};
    for (const BrokerLink* link : role.links()) watched.push_back({link->descriptor(), POLLIN, 0});
    const std::chrono::nanoseconds wait = kBeat - std::chrono::steady_clock::now().time_since_epoch() % kBeat;
    const timespec timeout{0, wait.count()};
    ppoll(watched.data(), watched.size(), &timeout, nullptr);
    if (watched.front().revents != 0 && should_stop(signals, role)) return;
  }
}

void run_in_lockstep(Role& role, const StopSignals& signals, const ClockFollower& clock) {
  std::optional<Tick> tick;
  while (!role.finished()) {
    // A role with no broker answers requests, which come during the others' turns.
    std::vector<pollfd> watched = {{signals.descriptor(), POLLIN, 0},
                                   {clock.descriptor(), POLLIN, 0},
                                   {tick && role.links().empty() ? role.descriptor() : -1, POLLIN, 0}};
    poll(watched.data(), watched.size(), -1);
    if (watched[0].revents != 0 && should_stop(signals, role)) return;
    if (watched[2].revents != 0) role.step(tick->now_s);
    if (watched[1].revents == 0) continue;
    if (!(tick = clock.next())) return;
    const bool published = take_turn(role.links(), tick->after_traffic, [&] { role.step(tick->now_s); });
    clock.finish({published, role.has_asked(), role.links().empty()});
  }
}

}  // namespace

double unix_time_s() { return seconds_on<std::chrono::system_clock>(); }

void serve(const std::string& name, const ServiceOptions& options,
           const std::function<std::unique_ptr<Role>(Metrics&)>& make_role) {
  const StopSignals signals({SIGUSR1, SIGUSR2});
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  start_log(name);
  Metrics metrics;
  {
    const std::unique_ptr<Role> role = make_role(metrics);
    std::vector<Page> pages = role->pages();
    pages.push_back(
        {"/metrics", "text/plain; version=0.0.4", [&](const Parameters&) { return metrics.text(); }});
    const HttpServer server(options.http, pages);
    log_info("started", {{"version", GREENVEIL_VERSION}, {"http", server.address().text()}});
    if (options.clock) {
      run_in_lockstep(*role, signals, ClockFollower(*options.clock, name));
    } else {
      run_in_real_time(*role, signals);
    }
  }
  log_info("stopped");
}

}  // namespace greenveil
