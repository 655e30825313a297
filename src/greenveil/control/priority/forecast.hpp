#pragma once

#include <optional>
#include <span>
#include <vector>

#include "greenveil/control/priority/rhythm.hpp"

namespace greenveil {

/// Somebody whom the signal knows to be coming or waiting: a public vehicle, or those at a lit button.
struct Claim {
  size_t link = 0;
  double arrival_s = 0;
  double window_s = 0;
  double lead_s = 0;
  double weight = 0;  ///< Of each second's wait.
  double hold_s = 0;  ///< The longest that a green may be held for it.
  bool emergency = false;
  double first_arrival_s = 0;        ///< As it first gave it.
  bool blocked = false;              ///< By something that no green would cure.
  std::optional<double> due_s = {};  ///< For a walk: when it becomes late.
};

/// One way to serve a claim sooner.
struct Tactic {
  size_t claim = 0;
  double squeeze = 1;     ///< Greens in the way last this share of their usual length.
  bool skips = false;     ///< Or are left out, where they may be.
  bool protects = false;  ///< A green in which it must yield will not do.

  bool operator==(const Tactic&) const = default;
};

struct Forecast {
  enum class Treatment { kAsUsual, kCut, kSkipped, kWanted, kHeld };

  /// A phase's running green, or else its next.
  struct Turn {
    double length_s = 0;
    Treatment treatment = Treatment::kAsUsual;
  };

  std::vector<Turn> turns;
  std::vector<double> passes_s;  ///< By claim.
  double car_delay = 0;          ///< Car-seconds, until `end_s`.
  double end_s = 0;
  double settled_rate = 0;  ///< Cars waiting, on average, in the last cycle.
  bool possible = true;
};

/// Runs the rings ahead until every claim is served and the lights have settled. The tactics apply one after
/// another, each until its claim is served.
[[nodiscard]] Forecast foresee(const Junction& junction, const Rhythm& rhythm, const Lights& lights,
                               std::span<const Claim> claims, std::span<const Tactic> tactics,
                               const PriorityOptions& options);

}  // namespace greenveil
