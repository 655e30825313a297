#pragma once

#include "greenveil/field/ntcip/objects.hpp"
#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/lights.hpp"

namespace greenveil {

/// Turns a cabinet's status into the lights that a controller expects. Their times are whole seconds, as its
/// decisions are, so that it asks its questions in time for the end of a green.
class Observer {
 public:
  /// The site and its junction must outlive it.
  Observer(const Site& site, const Junction& junction, const CabinetStatus& status, double now_s);

  /// `asked_s` is when the status was asked for.
  void observe(const CabinetStatus& status, double asked_s);

  void set_clock(double now_s);

  [[nodiscard]] const Lights& lights() const { return lights_; }

 private:
  void follow_walks(const CabinetStatus& status, double changed_s);

  const Site& site_;
  const Junction& junction_;
  Lights lights_;
  double asked_s_;
  PhaseMask walks_ = 0;
};

/// Whether the site allows these greens and yellows together.
[[nodiscard]] bool fits(const CabinetStatus& status, const Site& site);

}  // namespace greenveil
