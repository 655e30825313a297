#pragma once

#include "greenveil/field/ntcip/snmp_client.hpp"
#include "greenveil/field/ntcip/status_poll.hpp"

namespace greenveil {

/// The cabinet of one site, over NTCIP 1202, for a caller that can wait. Each call throws SnmpFailure, also
/// if an object is missing.
class CabinetLink {
 public:
  /// The site must outlive it.
  CabinetLink(const Site& site, const Address& address, const SnmpAccess& access)
      : site_(site), client_(address, access) {}

  [[nodiscard]] CabinetStatus status();

  /// Clears the control masks, and a selection of free operation. It tries for some seconds.
  void clear();

  [[nodiscard]] SnmpClient& client() { return client_; }

 private:
  const Site& site_;
  SnmpClient client_;
  std::optional<StatusPoll> poll_;
};

/// The objects that are written only once they have been used, since not every cabinet takes them.
struct RareWrites {
  bool pattern = false;
  bool ped_omits = false;
};

/// What a manager writes for `commands`. Pedestrian calls are left alone.
[[nodiscard]] SnmpWrites writes_for(const Commands& commands, const Site& site, RareWrites rare);

/// If some manager has left a mask set, or free operation selected: what it takes to clear them.
[[nodiscard]] std::optional<RareWrites> commands_in_place(SnmpReader& cabinet, const Site& site);

}  // namespace greenveil
