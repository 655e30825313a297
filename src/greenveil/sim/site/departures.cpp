#include "greenveil/sim/site/departures.hpp"

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

/// Of each kind. Their route file is then about 200 MB.
constexpr double kMostDepartures = 1e6;

}  // namespace

void Departures::add(Departures other) {
  types += other.types;
  trips.merge(other.trips);
}

std::string Departures::xml() const {
  std::string text = "<routes>\n" + types;
  for (const auto& trip : trips) text += "  " + trip.second + "\n";
  return text + "</routes>\n";
}

Random stream_for(const Corridor& corridor, uint64_t seed, const std::string& users) {
  return {seed, users + " at " + corridor.sites().front().name};
}

void refuse_too_many(double expected, const char* users) {
  if (expected > kMostDepartures)
    reject("its periods hold {:.0f} {}, over the limit of {:.0f}", expected, users, kMostDepartures);
}

}  // namespace greenveil
