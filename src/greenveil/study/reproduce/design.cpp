#include <fmt/core.h>

#include "greenveil/study/reproduce/reproduce.hpp"

namespace greenveil {
namespace {

std::vector<std::string> texts(const std::vector<double>& values) {
  std::vector<std::string> spelled;
  spelled.reserve(values.size());
  for (const double value : values) spelled.push_back(fmt::format("{}", value));
  return spelled;
}

}  // namespace

Design Design::full() {
  return {{0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9},
          {0.01, 0.05, 0.1},
          {2, 4, 6, 8, 10, 12, 14},
          {0.2, 0.4, 0.6, 0.8, 1, 1.2, 1.4},
          {25, 100, 400, 1600},
          10,
          3};
}

Design Design::quick() {
  return {{0.2, 0.5, 0.9}, {0.01, 0.05, 0.1}, {2, 8}, {0.2, 1}, {25, 400}, 2, 1, {"--end", "3000"}};
}

std::vector<RunSettings> Design::runs() const {
  const std::vector<std::string> all = {"actuated", "lp", "privacy-lp", "privacy-tsp"};
  const std::vector<std::string> noisy = {"privacy-lp", "privacy-tsp"};
  std::vector<RunSettings> every;
  for (Study study :
       {Study{{"high"}, {{"controller", all}, {"penetration", texts(penetrations)}}, seeds},
        Study{{"low", "unbalanced"}, {{"controller", all}, {"penetration", texts({0.2, 0.5})}}, seeds},
        Study{{"high"}, {{"controller", noisy}, {"p-dire", texts(risks)}}, seeds},
        Study{{"high"},
              {{"controller", noisy}, {"qe", texts(position_bounds)}, {"phi", texts(time_bounds)}},
              grid_seeds},
        Study{{"high"}, {{"controller", {"privacy-tsp"}}, {"scenarios", texts(scenario_counts)}}, seeds}}) {
    study.sumo_arguments = sumo_arguments;
    const std::vector<RunSettings> more = runs_of(study);
    every.insert(every.end(), more.begin(), more.end());
  }
  return every;
}

}  // namespace greenveil
