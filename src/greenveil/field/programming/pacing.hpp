#pragma once

namespace greenveil {

/// Time, for work that waits on a cabinet.
class Pacing {
 public:
  virtual ~Pacing() = default;

  /// Unix time.
  [[nodiscard]] virtual double now_s() = 0;

  /// May end early when the user asks to stop.
  virtual void wait(double seconds) = 0;
  [[nodiscard]] virtual bool told_to_stop() = 0;
};

}  // namespace greenveil
