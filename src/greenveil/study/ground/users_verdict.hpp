#pragma once

#include "greenveil/study/comparison.hpp"
#include "greenveil/study/ground/ground.hpp"

namespace greenveil {

/// What some runs did to each kind of road user. A mean is over all such users of all the runs.
struct UserFigures {
  std::optional<double> car_delay_s;
  std::optional<double> pedestrian_delay_s;
  std::optional<double> longest_wait_s;  ///< Of a pedestrian.
  std::optional<double> bus_delay_s;     ///< At one signal.
  size_t emergency_passages = 0;
  size_t emergency_on_green = 0;
};

/// One contender on one scenario, beside two references on the seeds where it succeeded.
struct UserTrial {
  std::string contender;
  GroundScenario where;
  UserFigures figures;
  UserFigures own_plan;
  UserFigures without_priority;
};

/// For all but `as-is`, by contender and then in the order of the ground. `without_priority` holds runs that
/// differ from one of `results` in that alone.
[[nodiscard]] std::vector<UserTrial> user_trials_of(const std::vector<GroundScenario>& ground,
                                                    const std::vector<RunResult>& results,
                                                    const std::vector<RunResult>& without_priority);

struct TitledTable {
  std::string title;
  Rows rows;
};

/// A table for each measure that some trial has, with a row for each contender. None for cars alone.
[[nodiscard]] std::vector<TitledTable> user_tables(const std::vector<UserTrial>& trials);

/// One row a trial.
[[nodiscard]] std::string user_trials_csv(const std::vector<UserTrial>& trials);

}  // namespace greenveil
