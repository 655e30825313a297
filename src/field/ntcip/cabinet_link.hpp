#pragma once

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {

/// The cabinet of one site, over NTCIP 1202. Each call throws SnmpFailure, also if an object is missing.
class CabinetLink {
 public:
  /// The site must outlive it.
  CabinetLink(const Site& site, const Address& address, const SnmpAccess& access);

  [[nodiscard]] CabinetStatus status();

  /// Writes omits, holds, force-offs and vehicle calls in one request. Pedestrians' masks are left alone.
  void command(const Commands& commands);

  /// Each way in which the cabinet's programming differs from the site's, in words.
  [[nodiscard]] std::vector<std::string> differences();

 private:
  const Site& site_;
  SnmpClient client_;
  std::vector<std::pair<Oid, long CabinetStatus::*>> unit_objects_;
};

}  // namespace greenveil
