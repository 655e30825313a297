#pragma once

#include <functional>

#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil {

/// A cabinet's status, and what else a control centre must know of at once.
struct PolledStatus : CabinetStatus {
  long selected_pattern = kStandbyPattern;  ///< By a manager.
  long user_backup_time_s = 0;
};

/// What to ask one cabinet for its status, given the objects that its make has.
class StatusPoll {
 public:
  /// Throws SnmpFailure, also if the cabinet lacks an object that every make has.
  StatusPoll(SnmpReader& cabinet, const Site& site);

  [[nodiscard]] const std::vector<Oid>& names() const { return names_; }

  /// From the values of `names`. Throws SnmpFailure if one is missing.
  [[nodiscard]] PolledStatus status_from(const std::vector<SnmpValue>& values) const;

  /// The phase that each of the cabinet's loops calls, or 0, from loop 1. Empty if they cannot be read.
  [[nodiscard]] const std::vector<int>& loop_phases() const { return loop_phases_; }

  [[nodiscard]] bool selects_patterns() const;

 private:
  using Keep = std::function<void(PolledStatus&, long)>;

  void add(Oid name, Keep keep);
  void add_phases(const Site& site);
  void add_overlaps(SnmpReader& cabinet, const Site& site);
  void add_loops(SnmpReader& cabinet, const Site& site);

  std::vector<Oid> names_;
  std::vector<Keep> keeps_;
  PolledStatus blank_;
  std::vector<int> loop_phases_;
};

/// systemPatternControl.
[[nodiscard]] inline Oid pattern_selection() { return ntcip::object({4, 14, 0}); }

/// Why no manager may command it now, if that is so: "preemption", "flash", "stop_time", "manual",
/// "remote_manual" or "police_panel".
[[nodiscard]] std::optional<std::string_view> override_in(const CabinetStatus& status);

}  // namespace greenveil
