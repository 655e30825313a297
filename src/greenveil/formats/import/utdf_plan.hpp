#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/formats/import/remarks.hpp"
#include "greenveil/formats/import/split_times.hpp"
#include "greenveil/formats/import/utdf_file.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

constexpr double kLongestUtdfCycleS = 1000;

/// The values of `Control Type`.
enum class UtdfControl { kPretimed, kActuated, kSemiActuated, kCoordinated, kUnsignalled, kRoundabout };

/// The moment of the reference phases that an offset is to: the values of `Referenced To`.
enum class OffsetMoment { kLaterGreen, kEarlierYellow, kEarlierEnd, kEarlierGreen, kEarlierDontWalk };

/// One column of [Phases].
struct UtdfPhase {
  PhaseTiming timing;  ///< Its ring is the file's, from 1 to 4.
  int position = 0;
  std::optional<double> start_s;  ///< On the master clock.
};

/// A controller's plan as the file has it.
struct UtdfPlan {
  std::vector<UtdfPhase> phases;  ///< By barrier, ring and position.
  UtdfControl control = UtdfControl::kPretimed;
  double cycle_s = 0;  ///< 0 if none is stated.
  std::vector<int> reference_phases;
  std::optional<OffsetMoment> moment;  ///< None if the file's word for it is unknown.
  double first_barrier_s = 0;          ///< On the master clock.
  std::optional<std::string> timing_row;
  bool is_in_phases = true;  ///< False where [Phases] holds another plan than this row of TIMING.
};

[[nodiscard]] std::vector<PhaseTiming> timings_of(const UtdfPlan& plan);

/// From the first barrier. 0 if no reference phase is among `times`.
[[nodiscard]] double moment_s(OffsetMoment moment, const std::vector<int>& reference_phases,
                              const std::map<int, SplitTimes>& times);

/// For each node that has a controller, the node under whose id its timings stand.
[[nodiscard]] std::map<std::string, std::string> controllers_by_node(const UtdfFile& file);

/// Those that have lanes.
[[nodiscard]] std::vector<std::string> nodes_run_by(const UtdfFile& file,
                                                    const std::map<std::string, std::string>& controllers,
                                                    const std::string& controller);

/// `plan_id` picks among the rows of a TIMING file, or else the first is taken. It may have no phases.
[[nodiscard]] UtdfPlan read_utdf_plan(const UtdfFile& file, const std::string& controller,
                                      const std::optional<std::string>& plan_id, Remarks& remarks);

}  // namespace greenveil
