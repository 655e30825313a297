#pragma once

#include <map>
#include <optional>

#include "greenveil/privacy/two_server/messages.hpp"

namespace greenveil {

/// A helper offers every second. Vehicles are not asked to spend on one that has gone.
constexpr double kHelperSilentAfterS = 2.5;

/// The runs of helpers that have been heard from lately. Any number may share the junctions.
class HelperOffers {
 public:
  /// Throws BadMessage unless it is a current offer from one of `helpers`.
  void hear(ByteView message, std::span<const PublicKey> helpers, Trust& trust, double now_s);

  /// Forgets those that have fallen silent.
  void expire(double now_s);

  /// The same one for a junction, for as long as that run lasts.
  [[nodiscard]] std::optional<two_server::Offer> for_junction(const std::string& junction) const;

  [[nodiscard]] size_t size() const { return runs_.size(); }

 private:
  struct Run {
    two_server::Offer offer;
    double heard_s = 0;
  };

  std::map<PublicKey, Run> runs_;
};

}  // namespace greenveil
