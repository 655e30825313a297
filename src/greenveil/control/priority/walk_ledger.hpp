#pragma once

#include <optional>
#include <vector>

#include "greenveil/control/priority/options.hpp"
#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/lights.hpp"

namespace greenveil {

/// Keeps pedestrians' mean wait below the own plan's. A walk that comes early earns time that a later one may
/// spend, so cars are cut off only when the account would run out.
///
/// A button shows only the first to come. How many follow is inferred from how soon it is pressed.
class WalkLedger {
 public:
  struct Due {
    size_t link = 0;
    double by_s = 0;
    double people = 0;
  };

  /// The options must outlive it.
  WalkLedger(const Junction& junction, const PriorityOptions& options);

  /// Call at every tick.
  void watch(const Lights& lights);

  /// One for each lit button.
  [[nodiscard]] std::vector<Due> dues(double now_s) const;

 private:
  struct Crossing {
    size_t link = 0;
    double own_red_s = 0;
    double allowed_s = 0;  ///< The mean wait.
    double presses = 0;
    double unlit_s = 0;  ///< At red, with nobody waiting.
    std::optional<double> pressed_s = {};

    /// People a second.
    [[nodiscard]] double rate() const;
  };

  void settle(const Crossing& crossing, double people, double waited_s);

  const PriorityOptions& options_;
  std::vector<Crossing> crossings_;
  double balance_s_ = 0;
  std::optional<double> watched_s_;
};

}  // namespace greenveil
