#pragma once

#include <vector>

namespace greenveil {

/// What a survey found at one signal, whose own plan is then the one retimed from it.
struct SurveyedTraffic {
  struct Measured {
    double value = 0;
    double deviation = 0;
  };

  Measured penetration;
  std::vector<Measured> link_rates;  ///< Vehicles a second, by link. The links of a movement share its error.
};

}  // namespace greenveil
