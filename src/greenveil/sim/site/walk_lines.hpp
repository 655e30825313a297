#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/signal/site/present_plan.hpp"

// A SUMO program can show only the states that it lists. So a plan with walks is unrolled here into a line
// for each part of a stage, under each set of calls.

namespace greenveil {

struct WalkLine {
  /// The line lasts until its crossing has been red this long.
  struct Clearance {
    size_t link = 0;
    double red_s = 0;
  };

  size_t stage = 0;
  std::string state;
  double spent_s = 0;  ///< Of its stage, before it.
  double duration_s = 0;
  bool fixed = false;  ///< It shows a walk, or rests, and neither detectors nor the cycle change its length.
  std::vector<Clearance> clearances = {};
  std::vector<size_t> called = {};  ///< It follows only if all these crossings are called.
  bool ends_a_rest = false;         ///< It follows only if some crossing is called.
  std::vector<size_t> next = {};    ///< The first whose calls are there follows. The last needs none.
};

struct WalkLines {
  /// One cycle with no call comes first, in order.
  std::vector<WalkLine> lines;
  size_t uncalled = 0;   ///< How many lines that cycle has.
  double skipped_s = 0;  ///< What it leaves out: phases for pedestrians alone.
};

/// `stages` show each crossing green throughout its phase. `anchor` is the stage that keeps the plan in step.
/// A `pretimed` plan has no call to answer and no green to lengthen, and its times are kept to a tenth of a
/// second. Otherwise no stage is split into less than a second, which is the least that SUMO then shows.
[[nodiscard]] WalkLines walk_lines_of(const Junction& junction, const std::vector<PlanStage>& stages,
                                      std::optional<size_t> anchor, bool pretimed);

}  // namespace greenveil
