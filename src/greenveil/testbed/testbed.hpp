#pragma once

#include <deque>
#include <optional>

#include "greenveil/field/ntcip/cabinet_link.hpp"
#include "greenveil/signal/monitor.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/testbed/gateway.hpp"
#include "greenveil/testbed/input_wires.hpp"
#include "greenveil/testbed/public_fleet.hpp"
#include "greenveil/testbed/road.hpp"

namespace greenveil {

/// Two-server if a run with these settings would be, and otherwise secure.
[[nodiscard]] Mechanism field_mechanism_of(const RunSettings& settings);

/// A deployment on a simulated clock, with SUMO as its road. Each cabinet's lights drive its signal on the
/// road, past a conflict monitor of the test bed's own. The road's loops and buttons are wired to the
/// cabinet, and its connected and public vehicles speak through the broker.
class Testbed {
 public:
  static constexpr int kTicksASecond = 10;

  /// Starts the broker, the cabinets, the authority, the data centre and, for `two-server`, the helper. The
  /// vehicles' owners allow whatever the controller needs.
  Testbed(const std::vector<Site>& sites, const RunSettings& settings,
          const std::vector<std::string>& cabinet_flags = {});
  Testbed(const Site& site, const RunSettings& settings, const std::vector<std::string>& cabinet_flags = {})
      : Testbed(std::vector{site}, settings, cabinet_flags) {}

  /// Starts each control centre, out of shadow mode, with the settings' controller and `extra` flags.
  void start_control(std::vector<std::string> extra = {});

  /// Starts a vehicle service, which plays one of the road's vehicles at a time.
  void start_vehicle_service();

  /// One tick. Throws MonitorTrip if the lights are unsafe.
  void tick();
  void run_for(double seconds);

  [[nodiscard]] TripFigures finish() { return road_.finish(); }

  [[nodiscard]] double now_s() const { return start_s_ + static_cast<double>(ticks_) / kTicksASecond; }
  [[nodiscard]] const CabinetStatus& cabinet_status(size_t site = 0) const { return signals_[site].status; }
  [[nodiscard]] Deployment& deployment() { return deployment_; }
  [[nodiscard]] Gateway& gateway() { return gateway_; }
  [[nodiscard]] PublicFleet& public_fleet() { return public_fleet_; }

 private:
  struct Signal {
    Signal(const Site& its_site, const Address& address, double max_wait_s);

    const Site& site;
    Junction junction;
    std::vector<SiteLink> links;
    ConflictMonitor monitor;
    CabinetLink cabinet;
    CabinetStatus status;
    InputWires wires;
  };

  void watch_lights(int64_t tick);
  void drive();
  void tell_vehicles();
  void feed_service(std::map<std::string, Fix>& fixes);

  RunSettings settings_;
  VehiclePolicy policy_;
  double start_s_;
  Road road_;
  Deployment deployment_;
  std::deque<Signal> signals_;
  Gateway gateway_;
  PublicFleet public_fleet_;
  Road::Readings readings_;  ///< As they will be at the end of this second.
  int64_t ticks_ = 0;
  std::vector<std::string> lights_;  ///< As at the start of this second.
  std::set<std::string> aboard_;
  bool has_service_ = false;
  std::optional<std::string> played_by_service_;
  double service_free_s_ = 0;  ///< When its last visit will have ended.
};

}  // namespace greenveil
