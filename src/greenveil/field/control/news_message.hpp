#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/control/neighbourhood.hpp"
#include "greenveil/privacy/secure/wire.hpp"

namespace greenveil {

constexpr size_t kMaxNewsBytes = size_t{32} << 10;
constexpr size_t kMostEvidenceInNews = 32;
/// As far as a Feed reaches, to either side of the present.
constexpr int64_t kPlatoonSeconds = 256;

/// What a control centre tells one neighbour of the road between them. Times are Unix seconds.
struct News {
  /// What the sender lets go towards the neighbour.
  struct Platoons {
    double mean_rate = 0;
    int64_t first_second = 0;
    std::vector<double> vehicles;  ///< By the second in which they should reach the neighbour's stop line.
  };

  double time_s = 0;
  double queued = 0;  ///< At the sender, on its approach from the neighbour.
  size_t lanes = 1;
  std::optional<Platoons> platoons;
  std::map<std::string, PenetrationEvidence> evidence;  ///< The sender's own, and what it has heard.
  bool metered = false;  ///< The sender counts on the neighbour to keep its own plan.
};

/// Rounds its numbers, and brings them into the ranges that `decode_news` allows.
[[nodiscard]] Bytes encode(const News& news);

/// Throws BadMessage naming the fault.
[[nodiscard]] News decode_news(ByteView message);

}  // namespace greenveil
