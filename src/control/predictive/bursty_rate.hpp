#pragma once

#include <algorithm>
#include <cmath>

namespace greenveil {

/// A Poisson rate with a level that moves slowly, and bursts around it that pass within minutes.
class BurstyRate {
 public:
  explicit BurstyRate(double guess) : level_{guess * kGuessWorthS, kGuessWorthS} {}

  /// `events` were seen in `watched_s` of arrivals, `elapsed_s` after the last sighting.
  void add(double events, double watched_s, double elapsed_s) {
    level_.add(events, watched_s, std::exp(-elapsed_s / kLevelMemoryS));
    burst_.add(events, watched_s, std::exp(-elapsed_s / kBurstMemoryS));
  }

  [[nodiscard]] double level() const {
    return std::max(kLowest, level_.events / std::max(1.0, level_.watched_s));
  }

  [[nodiscard]] double value() const {
    return level() * (kLevelWorth + burst_.events) / (kLevelWorth + level() * burst_.watched_s);
  }

 private:
  static constexpr double kGuessWorthS = 100;
  static constexpr double kLevelMemoryS = 900;
  static constexpr double kBurstMemoryS = 120;
  static constexpr double kLowest = 0.002;
  /// The level counts as this many events' worth of evidence against a burst.
  static constexpr double kLevelWorth = 2.5;

  struct Tally {
    double events = 0;
    double watched_s = 0;

    void add(double more_events, double more_s, double kept) {
      events = kept * events + more_events;
      watched_s = kept * watched_s + more_s;
    }
  };

  Tally level_;
  Tally burst_;
};

}  // namespace greenveil
