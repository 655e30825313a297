#pragma once

#include <optional>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Whether two movements' paths cross. Those that only share an exit merge instead.
[[nodiscard]] bool cross(const Site& site, const Movement& first, const Movement& second);
[[nodiscard]] bool merge(const Movement& first, const Movement& second);

/// Whether the site has both phases, and they can be green together. A phase is, with itself.
[[nodiscard]] bool concurrent(const Site& site, int first, int second);

/// Whether, during `phase`, another movement that it crosses or merges with can have a protected green, or
/// with `or_permitted` any green.
[[nodiscard]] bool meets_traffic(const Site& site, const Movement& movement, int phase, bool or_permitted);

/// Two movements that cross, and can have protected greens at the same time.
struct Clash {
  size_t first = 0;
  size_t second = 0;
  int first_phase = 0;
  int second_phase = 0;
};

[[nodiscard]] std::optional<Clash> find_clash(const Site& site);

/// Throws InputError if the parts of a site do not fit together, or its phasing is unsafe.
void validate(const Site& site);

}  // namespace greenveil
