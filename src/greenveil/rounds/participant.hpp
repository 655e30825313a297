#pragma once

#include <optional>
#include <vector>

#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/secure/messages.hpp"

namespace greenveil {

struct Participant {
  std::vector<double> values;
  Ledger ledger;
  Random& noise;  ///< Only `secure` has vehicles draw any.
  /// The first of its messages that fails, whether because that is lost or because the vehicle has gone. With
  /// two servers it has one message, and any step after the invitation stands for that.
  std::optional<MessageType> cut_off_at;
};

/// With probability `loss`, a step chosen at random.
[[nodiscard]] inline std::optional<MessageType> draw_cut_off(double loss, Random& random) {
  if (loss <= 0 || random.unit() >= loss) return std::nullopt;
  return static_cast<MessageType>(1 + random.below(kMessageTypes));
}

}  // namespace greenveil
