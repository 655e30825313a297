#pragma once

#include <optional>

#include "greenveil/control/predictive/group_model.hpp"

namespace greenveil {

/// What the timing needs to know of one lane group just now.
struct Need {
  bool timed = false;     ///< Its greens follow what it answers.
  bool ending = false;    ///< Its green is about to end, unless somebody is heard.
  bool callable = false;  ///< Its phase is about to be served or skipped.
  bool batching = false;  ///< A round is to be held anyway.
};

/// A vehicle has one answer to give, and every band adds noise, so a group is asked only when it matters. But
/// its whole queue is asked often enough, whatever is believed of it.
[[nodiscard]] std::optional<Question> question_for(const GroupModel& model, const Need& need,
                                                   const Penetration& penetration,
                                                   const PredictiveOptions& options);

}  // namespace greenveil
