#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Who shares the generated scenarios with the cars.
struct OtherUsers {
  bool buses = false;
  bool emergency = false;
  bool pedestrians = false;
};

/// From a list with commas. Throws InputError.
[[nodiscard]] OtherUsers other_users_from(const std::string& text);

/// Adds them to generated sites, whose cars and greens stay as they are. Each kind has a random stream of its
/// own, named after the scenario.
void add_users(std::vector<Site>& sites, const OtherUsers& users, uint64_t seed, const std::string& scenario);

}  // namespace greenveil
