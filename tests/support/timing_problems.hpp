#pragma once

#include "greenveil/control/paper/timing_problem.hpp"
#include "greenveil/privacy/random.hpp"

namespace greenveil::test {

inline const std::vector<Group> kEightPhases = {{{{0, 1}, {2, 3}}}, {{{4, 5}, {6, 7}}}};

/// From light to overloaded traffic, on the given rings.
inline TimingProblem random_problem(const std::vector<Group>& groups, size_t scenarios, Random& random) {
  const auto between = [&](double low, double high) { return low + (high - low) * random.unit(); };
  TimingProblem problem{{}, groups, {}, between(0, 70), between(110, 200)};
  for (const Group& group : groups) {
    for (const std::vector<size_t>& ring : group.rings)
      problem.streams.resize(problem.streams.size() + ring.size());
  }
  for (TimingStream& stream : problem.streams) {
    stream = {"",
              between(5, 12),
              between(35, 60),
              between(3, 4),
              between(0, 3),
              2,
              between(1, 6),
              between(1.8, 2.3),
              between(0, 70),
              std::max(0.0, between(-2, 8)),
              std::max(0.0, between(-0.02, 0.25))};
  }
  const double level = between(0.2, 2);
  while (problem.total_rates.size() < scenarios)
    problem.total_rates.push_back(std::max(0.0, level * (1 + random.laplace(0.2))));
  return problem;
}

}  // namespace greenveil::test
