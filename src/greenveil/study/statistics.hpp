#pragma once

#include <optional>
#include <vector>

namespace greenveil {

struct Estimate {
  double mean = 0;
  std::optional<double> margin;  ///< Half of Student's 95% interval. None from a single value.
  double highest = 0;
};

/// Needs one value or more.
[[nodiscard]] Estimate estimate_of(const std::vector<double>& values);

}  // namespace greenveil
