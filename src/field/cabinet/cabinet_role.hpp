#pragma once

#include "greenveil/field/cabinet/ring_barrier.hpp"
#include "greenveil/field/service/service.hpp"

namespace greenveil {

struct CabinetOptions {
  Site site;
  Address listen;
  std::string community = "public";
  long backup_time_s = kDefaultBackupTimeS;
  std::optional<std::filesystem::path> event_log;
};

/// The emulator's own switches, which NTCIP has no objects for: 1 preempt, 2 flash, 3 manual.
/// They are in the arc that Net-SNMP sets aside for trials.
[[nodiscard]] inline Oid panel_switch(unsigned long number) {
  return {1, 3, 6, 1, 4, 1, 8072, 9999, 9999, number, 0};
}

/// The reference junction with every green at its minimum.
[[nodiscard]] Site reference_cabinet_site();

[[nodiscard]] std::unique_ptr<Role> make_cabinet_role(const CabinetOptions& options, Metrics& metrics);

}  // namespace greenveil
