#pragma once

#include "greenveil/control/settings.hpp"
#include "greenveil/field/control/control_mode.hpp"
#include "greenveil/field/control/surveyed_plans.hpp"
#include "greenveil/field/control/wired_loops.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"
#include "greenveil/field/service/service.hpp"
#include "greenveil/signal/safety_rules.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// When the controller is given the cabinet's loops.
enum class LoopUse {
  kOwn,  ///< If the site is actuated, or lists loops.
  kAlways,
  kNever
};

struct ControlOptions {
  Site site;
  Address cabinet;
  SnmpAccess snmp;
  std::optional<BrokerAccess> broker;  ///< With none there are no rounds, and it can only watch.
  std::string controller = "predictive";
  ControlSettings settings;
  std::optional<Mechanism> mechanism;  ///< With none, the data centre chooses: two-server if it has a helper.
  bool take_control = false;
  double max_wait_s = kDefaultMaxWaitS;
  double plan_lifetime_s = 30;  ///< How long rounds may fail before the cabinet is left to itself.
  std::vector<SurveyedPlan> surveyed = {};
  LoopUse loops = LoopUse::kOwn;
};

/// Those that the controller is given, of a cabinet whose loops call `loop_phases`.
[[nodiscard]] WiredLoops loops_for(const ControlOptions& options, const Junction& junction,
                                   const std::vector<int>& loop_phases);

/// After a crash, a hold stays for the whole backup time.
constexpr long kLongestSafeBackupTimeS = 120;

/// Why a cabinet with that backup time must not be commanded, if it must not.
[[nodiscard]] std::optional<std::string> backup_time_fault(long backup_time_s);

/// SIGUSR1 tells it to take control, and SIGUSR2 to go back to shadow mode. At its first contact with the
/// cabinet, `step` throws InputError if the site does not match, or if it is to take control and the backup
/// time is unsafe.
[[nodiscard]] std::unique_ptr<Role> make_control_role(const ControlOptions& options, Metrics& metrics);

}  // namespace greenveil
