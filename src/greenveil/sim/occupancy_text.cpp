#include "greenveil/sim/occupancy_text.hpp"

#include <fmt/core.h>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

/// More than the longest train holds.
constexpr double kMostOccupants = 5000;

}  // namespace

Occupancies occupancies_from(std::string_view text) {
  const std::vector<std::string> kinds(kRoadUserNames.begin(), kRoadUserNames.end());
  Occupancies occupancies;
  std::vector<bool> named(kinds.size());
  for (const std::string& entry : split(text, ", ")) {
    const std::vector<std::string> sides = split(entry, "=");
    if (sides.size() != 2) reject("occupancy has '{}', but takes entries like bus=40,car=1.3", entry);
    const size_t kind = choice_among("occupancy's road user", sides[0], kinds);
    if (named[kind]) reject("occupancy names {} twice", kinds[kind]);
    named[kind] = true;
    occupancies.people[kind] = number_in_range("occupancy of " + kinds[kind], sides[1], 0, kMostOccupants);
  }
  return occupancies;
}

std::string text_of(const Occupancies& occupancies) {
  std::vector<std::string> entries;
  for (size_t kind = 0; kind < kRoadUserNames.size(); ++kind)
    entries.push_back(fmt::format("{}={}", kRoadUserNames[kind], occupancies.people[kind]));
  return join(entries, " ");
}

}  // namespace greenveil
