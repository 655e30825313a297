#include "greenveil/testbed/deployment.hpp"

#include <fmt/core.h>
#include <netinet/in.h>

#include <chrono>
#include <thread>

#include "greenveil/base/text.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"
#include "greenveil/field/service/http.hpp"
#include "greenveil/formats/junction_file.hpp"

namespace greenveil {
namespace {

constexpr std::chrono::seconds kLongestStart(30);

bool attaches(int type, int port, decltype(&connect) attach) {
  const sockaddr_in address{AF_INET, htons(static_cast<uint16_t>(port)), {htonl(INADDR_LOOPBACK)}, {}};
  const Descriptor probe(socket(AF_INET, type | SOCK_CLOEXEC, 0));
  return attach(probe.number(), reinterpret_cast<const sockaddr*>(&address), sizeof address) == 0;
}

}  // namespace

Address free_address() {
  Random random = Random::from_system();
  for (int attempt = 0; attempt < 100; ++attempt) {
    const int port = 12'000 + static_cast<int>(random.below(20'000));
    if (attaches(SOCK_STREAM, port, bind) && attaches(SOCK_DGRAM, port, bind)) return {.port = port};
  }
  throw std::runtime_error("no port of 127.0.0.1 is free");
}

Deployment::Deployment(Site site, Time time, Mechanism mechanism)
    : site_(std::move(site)), mechanism_(mechanism) {
  site_.cabinet.address = free_address().text();
  write_atomically(path("junction.toml"), junction_file_text(site_));
  Authority::create(access("enrol").keys);
  authority_.emplace(access("enrol").keys);
  authority_->issue({Party::kBroker, access("broker").keys, "", broker_});
  if (mechanism == Mechanism::kTwoServer) authority_->issue({Party::kHelper, access("helper").keys});
  authority_->issue({Party::kDatacentre, access("datacentre").keys});
  authority_->issue({Party::kControl, access("control").keys, site_.id});
  authority_->issue({Party::kVehicle, access("vehicle").keys, "service"});
  if (time == Time::kSimulated) clock_.emplace(path("clock"));
}

std::vector<std::string> Deployment::command_for(const std::string& service) {
  if (service == "broker")
    return {find_program("mosquitto"), "-c", access(service).keys / kBrokerConfiguration};
  std::vector<std::string> command = {find_program("greenveild"), service, "--http",
                                      (http_[service] = free_address()).text()};
  const auto add = [&](const char* flag, const std::string& value) {
    command.insert(command.end(), {flag, value});
  };
  if (clock_) add("--clock", path("clock"));
  if (service == "enrol" || service == "control" || service == "cabinet")
    add("--junction", path("junction.toml"));
  if (service == "datacentre") add("--store", path("releases.db"));
  if (service == "helper") add("--store", path("answers.db"));
  if (service == "cabinet") {
    add("--event-log", path("events.csv"));
  } else {
    add("--keys", access(service).keys);
    add("--broker", broker_.text());
  }
  command.insert(command.end(), extras_[service].begin(), extras_[service].end());
  return command;
}

bool Deployment::is_up(const std::string& service) {
  if (service != "broker" && clock_) return clock_->admit(0);
  return attaches(SOCK_STREAM, (service == "broker" ? broker_ : http(service)).port, connect);
}

void Deployment::start(const std::string& service, const std::vector<std::string>& extra) {
  if (!extra.empty()) extras_[service] = extra;
  const std::filesystem::path log = path(service + ".log");
  processes_.erase(service);
  processes_[service] = std::make_unique<Process>(command_for(service), log);
  for (const auto end = std::chrono::steady_clock::now() + kLongestStart; !is_up(service);) {
    if (!process(service).running() || std::chrono::steady_clock::now() > end)
      throw std::runtime_error(fmt::format("{} did not start: {}", service, trim(read_text(log))));
    std::this_thread::sleep_for(std::chrono::milliseconds(5));
  }
}

void Deployment::start_servers() {
  for (const char* service : {"broker", "enrol", "datacentre"}) start(service);
  if (mechanism_ == Mechanism::kTwoServer) start("helper");
}

int Deployment::stop(const std::string& service, int signal) { return process(service).stop(signal); }

void Deployment::stop_all() {
  for (auto entry = processes_.rbegin(); entry != processes_.rend(); ++entry) {
    if (entry->second) entry->second->stop();
  }
}

void Deployment::settle(double now_s, const std::vector<BrokerLink*>& links,
                        const std::function<void()>& step) {
  constexpr int kMostPasses = 100;
  bool traffic = false;
  for (int pass = 0; pass == 0 || (traffic && pass < kMostPasses); ++pass) {
    const bool from_services = clock_.value().tick({now_s, traffic});
    traffic = take_turn(links, traffic || from_services, step) || from_services;
  }
}

double Deployment::metric(const std::string& role, const std::string& series) const {
  const std::string start = (series.starts_with("process_") ? "" : "greenveil_") + series + " ";
  for (const std::string& line : split(http_get(http(role), "/metrics"), "\n")) {
    if (line.starts_with(start)) return parse_number(line.substr(start.size())).value();
  }
  return 0;
}

}  // namespace greenveil
