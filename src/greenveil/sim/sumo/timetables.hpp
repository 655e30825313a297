#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace greenveil {

struct ProgramSwitch {
  double at_s = 0;
  std::string to;
  double period_s = 0;  ///< If above zero, it comes again so often.
};

/// When SUMO switches one signal's programs: its WAUTs.
struct Timetable {
  std::vector<ProgramSwitch> switches;
  bool in_order = true;  ///< Otherwise SUMO does not switch at the times stated.

  [[nodiscard]] std::optional<ProgramSwitch> next_after(double time_s) const;
};

/// By signal, for those that the loaded simulation will switch before it ends.
[[nodiscard]] std::map<std::string, Timetable> read_timetables();

}  // namespace greenveil
