#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "greenveil/study/comparison.hpp"
#include "greenveil/study/study.hpp"

// Section 6 of Tan and Yang (2023), on the reference junction.

namespace greenveil {

/// The values that the experiments range over.
struct Design {
  std::vector<double> penetrations;
  std::vector<double> risks;  ///< P_dire.
  std::vector<double> position_bounds;
  std::vector<double> time_bounds;
  std::vector<double> scenario_counts;
  size_t seeds = 0;
  size_t grid_seeds = 0;
  std::vector<std::string> sumo_arguments;

  [[nodiscard]] static Design full();
  [[nodiscard]] static Design quick();

  [[nodiscard]] std::vector<RunSettings> runs() const;
};

struct Reproduction {
  Rows claims;  ///< The paper's claim, what was measured, and whether it holds.
  std::string html;
};

/// From the results of all the design's runs. It makes one more run itself, for Figures 12(a) and 13.
[[nodiscard]] Reproduction reproduction_of(const Design& design, const std::vector<RunResult>& results);

}  // namespace greenveil
