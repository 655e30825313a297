#include "greenveil/sim/trip_summary.hpp"

#include <fmt/core.h>

namespace greenveil {

Json to_json(const TripFigures& trips) {
  Json by_class = Json::object();
  for (size_t kind = 0; kind < trips.by_class.size(); ++kind) {
    const ClassFigures& figures = trips.by_class[kind];
    if (figures.count == 0) continue;
    by_class[std::string(kRoadUserNames[kind])] = {
        {"count", figures.count}, {"delay_s", figures.delay_s}, {"longest_wait_s", figures.longest_wait_s}};
  }
  return {{"delay_s", trips.delay_s},     {"stops", trips.stops},
          {"vehicles", trips.vehicles},   {"unfinished", trips.unfinished},
          {"discarded", trips.discarded}, {"by_class", by_class},
          {"people", trips.people},       {"person_delay_s", trips.person_delay_s}};
}

std::vector<std::string> notes_on(const TripFigures& trips) {
  std::vector<std::string> notes;
  if (trips.discarded > 0) {
    notes.push_back(fmt::format(
        "max-depart-delay discarded {} of the {} trips; each counts as waiting until the run ended",
        trips.discarded, trips.vehicles));
  }
  if (trips.removed > 0) {
    notes.push_back(
        fmt::format("SUMO removed {} vehicles that were stuck or had collided; they are unfinished, and "
                    "their delay counts only until then",
                    trips.removed));
  }
  return notes;
}

}  // namespace greenveil
