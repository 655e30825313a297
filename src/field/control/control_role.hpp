#pragma once

#include "greenveil/control/settings.hpp"
#include "greenveil/field/control/surveyed_plans.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"
#include "greenveil/field/service/service.hpp"
#include "greenveil/signal/safety_rules.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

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
};

/// The values of the metric `mode`. Only in `kCommanding` and `kPriority` are commands written.
enum class ControlMode {
  kCabinetSilent,
  kMismatch,
  kYielding,
  kShadow,
  kUnsafeBackupTime,
  kNoReleases,
  kCommanding,
  kOwnPlan,  ///< The controller defers to the cabinet's own actuation.
  kPriority  ///< It would be `kNoReleases` or `kOwnPlan`, but for a public vehicle.
};

/// After a crash, a hold stays for the whole backup time.
constexpr long kLongestSafeBackupTimeS = 120;

/// Why a cabinet with that backup time must not be commanded, if it must not.
[[nodiscard]] std::optional<std::string> backup_time_fault(long backup_time_s);

/// SIGUSR1 tells it to take control, and SIGUSR2 to go back to shadow mode. At its first contact with the
/// cabinet, `step` throws InputError if the site does not match, or if it is to take control and the backup
/// time is unsafe.
[[nodiscard]] std::unique_ptr<Role> make_control_role(const ControlOptions& options, Metrics& metrics);

}  // namespace greenveil
