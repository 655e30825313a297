#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace greenveil {

constexpr size_t kBins = 36;

/// A quantity over one cycle, in equal bins from time 0.
using Profile = std::array<double, kBins>;

[[nodiscard]] inline double mean_of(const Profile& profile) {
  return std::accumulate(profile.begin(), profile.end(), 0.0) / kBins;
}

/// Adds `value` over a stretch that is given in bins, starts anywhere, and may wrap round.
inline void paint(Profile& profile, double from, double length, double value) {
  from -= kBins * std::floor(from / kBins);
  for (auto bin = static_cast<size_t>(from); length > 0; ++bin) {
    const double part = std::min(length, static_cast<double>(bin + 1) - from);
    profile[bin % kBins] += value * part;
    from += part;
    length -= part;
  }
}

/// The same profile, so many bins later.
[[nodiscard]] inline Profile delayed(const Profile& profile, double bins) {
  bins -= kBins * std::floor(bins / kBins);
  const auto whole = static_cast<size_t>(bins);
  const double part = bins - static_cast<double>(whole);
  Profile later;
  for (size_t bin = 0; bin < kBins; ++bin)
    later[(bin + whole) % kBins] = std::lerp(profile[bin], profile[bin == 0 ? kBins - 1 : bin - 1], part);
  return later;
}

}  // namespace greenveil
