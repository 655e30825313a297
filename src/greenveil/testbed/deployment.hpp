#pragma once

#include <map>
#include <memory>
#include <string>
#include <vector>

#include "greenveil/base/files.hpp"
#include "greenveil/base/process.hpp"
#include "greenveil/field/enrol/authority.hpp"
#include "greenveil/field/mqtt/broker_link.hpp"
#include "greenveil/field/service/lockstep.hpp"
#include "greenveil/privacy/mechanism.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// A free port of 127.0.0.1, below those that the system hands out by itself.
[[nodiscard]] Address free_address();

/// Writes junction.toml into `folder`, and returns its path. For a corridor, it lists each junction-ID.toml.
std::filesystem::path write_junction_files(const std::vector<Site>& sites,
                                           const std::filesystem::path& folder);

/// The broker and the roles of a junction or a corridor as real processes, on loopback, with new keys in a
/// scratch folder. A service is "broker" or the name of a role, to which `name_at` may add a junction's id.
class Deployment {
 public:
  enum class Time { kReal, kSimulated };

  /// With `secure`, the authority names no helper.
  Deployment(std::vector<Site> sites, Time time, Mechanism mechanism = Mechanism::kTwoServer);
  Deployment(Site site, Time time, Mechanism mechanism = Mechanism::kTwoServer)
      : Deployment(std::vector{std::move(site)}, time, mechanism) {}
  ~Deployment() { stop_all(); }

  /// Waits until it is up. The `extra` flags are kept for a later start with none. Throws std::runtime_error.
  void start(const std::string& service, const std::vector<std::string>& extra = {});

  /// The broker, the authority, and the servers that hold rounds.
  void start_servers();

  /// Returns its exit status, or -1 if a signal ended it.
  int stop(const std::string& service, int signal = SIGTERM);

  /// The control centre goes before its cabinet, and the broker last.
  void stop_all();

  /// Sets the simulated clock, and gives the services and `step` turns until none has more to send.
  /// `links` are those that `step` uses.
  void settle(double now_s, const std::vector<BrokerLink*>& links, const std::function<void()>& step);

  [[nodiscard]] Process& process(const std::string& service) { return *processes_.at(service); }
  [[nodiscard]] Address http(const std::string& role) const { return http_.at(role); }
  [[nodiscard]] const std::map<std::string, Address>& pages() const { return http_; }

  /// 0 for a series that the role has not reported yet.
  [[nodiscard]] double metric(const std::string& role, const std::string& series) const;

  /// For what each junction has of its own, such as "control": the name itself, or in a corridor NAME-ID.
  [[nodiscard]] std::string name_at(size_t site, const std::string& name) const;

  [[nodiscard]] const std::vector<Site>& sites() const { return sites_; }
  [[nodiscard]] const Site& site() const { return sites_.front(); }
  [[nodiscard]] Address cabinet(size_t site = 0) const {
    return address_from("address", sites_[site].cabinet.address);
  }
  /// Where a cabinet answers with none of its line's faults, and takes its loops' and buttons' inputs.
  [[nodiscard]] Address wiring(size_t site = 0) const { return wiring_.at(name_at(site, "cabinet")); }
  [[nodiscard]] BrokerAccess access(const std::string& role) const { return {broker_, path("keys") / role}; }
  [[nodiscard]] Authority& authority() { return *authority_; }

  /// The folder holds junction.toml, keys/SERVICE, SERVICE.log, events.csv, releases.db and answers.db.
  [[nodiscard]] std::filesystem::path path(const std::string& name) const { return folder_.path() / name; }

 private:
  [[nodiscard]] std::vector<std::string> command_for(const std::string& service);
  [[nodiscard]] bool is_up(const std::string& service);

  ScratchDirectory folder_;
  std::vector<Site> sites_;
  Mechanism mechanism_;
  Address broker_ = free_address();
  std::optional<Authority> authority_;
  std::optional<ClockLeader> clock_;
  std::map<std::string, Address> http_;
  std::map<std::string, Address> wiring_;
  std::map<std::string, std::vector<std::string>> extras_;
  std::map<std::string, std::unique_ptr<Process>> processes_;
};

}  // namespace greenveil
