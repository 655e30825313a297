#pragma once

#include "greenveil/field/cabinet/mib/object_tree.hpp"
#include "greenveil/field/service/service.hpp"

namespace greenveil {

struct CabinetOptions {
  Site site;
  Address listen;
  std::string community = "public";
  long backup_time_s = kDefaultBackupTimeS;
  std::optional<std::filesystem::path> event_log;
  std::optional<std::string> other_community = {};  ///< Another manager's.
  std::optional<Address> wiring = {};               ///< A second agent, with none of what follows.
  AgentLimits limits = {};
  CabinetMake make = {};
  LineFaults faults = {};
};

/// The reference junction, actuated on minimum recall: a loop can extend a green to its maximum.
[[nodiscard]] Site reference_cabinet_site();

[[nodiscard]] std::unique_ptr<Role> make_cabinet_role(const CabinetOptions& options, Metrics& metrics);

}  // namespace greenveil
