#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>

#include "greenveil/field/control/priority/request_board.hpp"
#include "greenveil/field/control/priority/request_gate.hpp"
#include "greenveil/field/mqtt/broker_link.hpp"
#include "greenveil/field/service/metrics.hpp"

namespace greenveil {

/// A control centre's dealings with public vehicles, with their metrics and logs.
class PriorityService {
 public:
  /// If the key folder does not name the authority, it logs that and hears nobody. The site, the link and the
  /// metrics must outlive it.
  PriorityService(const Site& site, const std::filesystem::path& keys, BrokerLink& link, Metrics& metrics);

  /// Call before each poll of the link.
  void wake(double now_s);

  /// Returns whether the message was for it.
  bool hear(const Publication& message, RequestDesk* desk, double now_s);

  void publish_status(const RequestDesk* desk, const std::string& mode, bool may_serve, double now_s);

 private:
  void hear_request(const Publication& message, RequestDesk* desk, double now_s);
  void log_changes(const SignalStatus& status);

  const Site& site_;
  BrokerLink& link_;
  Metrics& metrics_;
  std::optional<PublicKey> authority_;
  std::optional<RequestGate> gate_;
  RequestBoard board_;
  std::map<std::string, RequestStatus> logged_;  ///< By vehicle.
};

}  // namespace greenveil
