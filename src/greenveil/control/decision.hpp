#pragma once

#include <functional>
#include <string>

namespace greenveil {

/// Something that a controller did, and why, in words for an engineer.
struct Decision {
  double time_s = 0;
  std::string subject;  ///< A phase, a loop's lane, or the signal as a whole.
  std::string action;
  std::string reason;
};

/// May be empty, if nobody asked.
using DecisionLog = std::function<void(const Decision&)>;

}  // namespace greenveil
