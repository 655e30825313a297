#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

namespace greenveil {

constexpr size_t kMostReleasesListed = 10'000;

/// Which of a store's rounds to show.
struct ReleaseFilter {
  std::optional<std::string> junction;
  int64_t from_s = 0;  ///< Unix time, up to but not including `to_s`.
  int64_t to_s = UINT32_MAX;
  size_t limit = 100;
};

/// From the settings id, from, to and limit. Times are Unix seconds or YYYY-MM-DD[THH:MM:SS], in UTC.
/// Throws InputError.
[[nodiscard]] ReleaseFilter filter_from(const std::map<std::string, std::string>& settings);

}  // namespace greenveil
