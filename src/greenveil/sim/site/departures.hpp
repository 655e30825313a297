#pragma once

#include <map>
#include <string>

#include "greenveil/privacy/random.hpp"
#include "greenveil/sim/site/corridor.hpp"

namespace greenveil {

/// Road users that are drawn here, one by one. They take none of SUMO's random numbers as they set off, so
/// the cars arrive alike with and without them.
struct Departures {
  std::string types;                         ///< `vType` elements.
  std::multimap<double, std::string> trips;  ///< Elements, by their time.

  void add(Departures other);

  /// A route file.
  [[nodiscard]] std::string xml() const;
};

/// Places of different names draw differently from one seed.
[[nodiscard]] Random stream_for(const Corridor& corridor, uint64_t seed, const std::string& users);

/// Throws InputError if that many would be too many to list.
void refuse_too_many(double expected, const char* users);

}  // namespace greenveil
