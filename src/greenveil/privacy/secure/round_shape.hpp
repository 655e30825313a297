#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "greenveil/privacy/prime_field.hpp"
#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/release.hpp"
#include "greenveil/privacy/secure/noise.hpp"

namespace greenveil {

constexpr size_t kMaxRoster = 1000;
constexpr size_t kMaxCells = 512;
constexpr uint64_t kMaxSensitivity = 100'000'000'000;

/// The shares of a roster that may collude with the data centre, and that may drop out, with privacy intact.
struct Tolerance {
  double colluding = 0.1;
  double dropping = 0.2;
};

/// The sizes of one round. All are public.
struct RoundShape {
  size_t roster = 0;     ///< N.
  size_t colluders = 0;  ///< K.
  size_t dropouts = 0;   ///< D.
  size_t committee = 0;  ///< The first this many of the roster hold the shares.
  size_t quorum = 0;     ///< Members needed to agree on who is in the sum, and to open it.

  [[nodiscard]] size_t least_survivors() const { return roster - dropouts; }

  /// h: the honest vehicles sure to be in the sum. An honest vehicle can always count on itself.
  [[nodiscard]] size_t honest() const {
    return least_survivors() > colluders ? least_survivors() - colluders : 1;
  }

  /// Whether privacy holds against `tolerance.colluding`, even with every colluder on the committee.
  [[nodiscard]] bool withstands(const Tolerance& tolerance) const;
};

/// The smallest committee that withstands the colluders, and keeps its quorum in 99 of 100 rounds that lose
/// the most vehicles tolerated.
[[nodiscard]] RoundShape shape_for(size_t roster, const Tolerance& tolerance);

/// Throws InputError unless the secure mechanism can carry the query.
void validate_secure(const Query& query);

/// The narrower field, if no sum can reach its edge.
[[nodiscard]] PrimeField field_for(const Query& query, const RoundShape& shape);

[[nodiscard]] NoiseShare noise_for(const Query& query, const RoundShape& shape);

/// Whether vehicles that kept to the protocol could have produced these sums.
[[nodiscard]] bool plausible(const std::vector<int64_t>& sums, const Query& query, const RoundShape& shape);

[[nodiscard]] Release secure_release(const std::vector<int64_t>& sums, const Query& query,
                                     const RoundShape& shape, size_t survivors);

}  // namespace greenveil
