#pragma once

namespace greenveil {

/// How answers become sums.
enum class Mechanism {
  kExact,   ///< Secret sharing with no noise.
  kPaper,   ///< Algorithm 1 of Tan and Yang.
  kSecure,  ///< Holds against the data centre, colluders and dropouts.
};

}  // namespace greenveil
