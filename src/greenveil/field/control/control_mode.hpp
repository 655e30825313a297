#pragma once

#include <array>
#include <string>

namespace greenveil {

/// The values of the metric `mode`.
enum class ControlMode {
  kCabinetSilent,
  kMismatch,
  kYielding,
  kShadow,
  kUnsafeBackupTime,
  kNoReleases,
  kCommanding,
  kOwnPlan,   ///< The controller defers to the cabinet's own actuation or coordination.
  kPriority,  ///< It would be `kNoReleases` or `kOwnPlan`, but for a public vehicle.
  kWritesRefused,
  kWritesUnanswered,
  kPoorLine
};

inline constexpr std::array kControlModeNames = {
    "cabinet_silent", "mismatch", "yielding", "shadow",         "unsafe_backup_time", "no_releases",
    "commanding",     "own_plan", "priority", "writes_refused", "writes_unanswered",  "poor_line"};

[[nodiscard]] constexpr const char* name_of(ControlMode mode) {
  return kControlModeNames[static_cast<size_t>(mode)];
}

[[nodiscard]] inline std::string seconds_in_mode_series(const std::string& name) {
  return "mode_seconds_total{mode=\"" + name + "\"}";
}

[[nodiscard]] constexpr bool commands_in(ControlMode mode) {
  return mode == ControlMode::kCommanding || mode == ControlMode::kPriority;
}

/// It is commanding, or would for a public vehicle.
[[nodiscard]] constexpr bool gives_priority_in(ControlMode mode) {
  return commands_in(mode) || mode == ControlMode::kNoReleases || mode == ControlMode::kOwnPlan;
}

[[nodiscard]] constexpr bool is_as_meant(ControlMode mode) {
  return commands_in(mode) || mode == ControlMode::kShadow || mode == ControlMode::kOwnPlan;
}

}  // namespace greenveil
