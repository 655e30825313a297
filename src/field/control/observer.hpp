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

  void observe(const CabinetStatus& status, double now_s);

  [[nodiscard]] const Lights& lights() const { return lights_; }

 private:
  const Site& site_;
  const Junction& junction_;
  Lights lights_;
};

/// Whether the site allows these greens and yellows together.
[[nodiscard]] bool fits(const CabinetStatus& status, const Site& site);

}  // namespace greenveil
