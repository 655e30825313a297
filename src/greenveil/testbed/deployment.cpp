#include "greenveil/testbed/deployment.hpp"

#include <fmt/core.h>
#include <netinet/in.h>

#include <chrono>
#include <set>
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

std::string name_among(const std::vector<Site>& sites, size_t site, const std::string& name) {
  return sites.size() == 1 ? name : name + "-" + sites[site].id;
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

std::filesystem::path write_junction_files(const std::vector<Site>& sites,
                                           const std::filesystem::path& folder) {
  std::vector<std::string> files;
  for (size_t site = 0; site < sites.size(); ++site) {
    files.push_back(name_among(sites, site, "junction") + ".toml");
    write_atomically(folder / files.back(), junction_file_text(sites[site]));
  }
  if (sites.size() > 1) write_atomically(folder / "junction.toml", corridor_file_text(files));
  return folder / "junction.toml";
}

Deployment::Deployment(std::vector<Site> sites, Time time, Mechanism mechanism)
    : sites_(std::move(sites)), mechanism_(mechanism) {
  // A port stays free until its cabinet starts, so it can be drawn twice.
  std::set<int> ports;
  const auto unused_address = [&] {
    Address address = free_address();
    while (!ports.insert(address.port).second) address = free_address();
    return address;
  };
  for (size_t site = 0; site < sites_.size(); ++site) {
    sites_[site].cabinet.address = unused_address().text();
    wiring_[name_at(site, "cabinet")] = unused_address();
  }
  write_junction_files(sites_, folder_.path());
  Authority::create(access("enrol").keys);
  authority_.emplace(access("enrol").keys);
  authority_->issue({Party::kBroker, access("broker").keys, "", broker_});
  if (mechanism == Mechanism::kTwoServer) authority_->issue({Party::kHelper, access("helper").keys});
  authority_->issue({Party::kDatacentre, access("datacentre").keys});
  for (size_t site = 0; site < sites_.size(); ++site)
    authority_->issue({Party::kControl, access(name_at(site, "control")).keys, sites_[site].id});
  authority_->issue({Party::kVehicle, access("vehicle").keys, "service"});
  if (time == Time::kSimulated) clock_.emplace(path("clock"));
}

std::string Deployment::name_at(size_t site, const std::string& name) const {
  return name_among(sites_, site, name);
}

std::vector<std::string> Deployment::command_for(const std::string& service) {
  if (service == "broker")
    return {find_program("mosquitto"), "-c", access(service).keys / kBrokerConfiguration};
  const std::string role = service.substr(0, service.find('-'));
  const std::string junction = service.substr(role.size());
  std::vector<std::string> command = {find_program("greenveild"), role, "--http",
                                      (http_[service] = free_address()).text()};
  const auto add = [&](const char* flag, const std::string& value) {
    command.insert(command.end(), {flag, value});
  };
  if (clock_) add("--clock", path("clock"));
  if (role == "enrol" || role == "control" || role == "cabinet")
    add("--junction", path("junction" + junction + ".toml"));
  if (role == "datacentre") add("--store", path("releases.db"));
  if (role == "helper") add("--store", path("answers.db"));
  if (role == "cabinet") {
    add("--event-log", path("events" + junction + ".csv"));
    add("--wiring", wiring_.at(service).text());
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
