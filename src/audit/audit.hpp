#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {

/// What is audited. All but the first two are the secure mechanism, broken on purpose to show that the audit
/// can fail.
enum class Subject { kSecure, kPaper, kHalfNoise, kNoClipping, kNoLedger, kNoThreshold };

/// In the order of the enumerators.
inline const std::vector<std::string> kSubjectNames = {"secure",      "paper",     "half-noise",
                                                       "no-clipping", "no-ledger", "no-threshold"};

struct AuditSettings {
  double epsilon = 3;  ///< The claim.
  size_t vehicles = 15;
  Tolerance tolerance;
  size_t trials = 2000;  ///< For each of the two neighbouring inputs.
  double confidence = 0.999;
  uint64_t seed = 1;
  bool skip_crypto = false;  ///< Faster, but the adversary then sees releases only.
};

struct AuditResult {
  double lower_bound = 0;
  bool flagged = false;  ///< The bound is above the claim.
};

/// Plays the data centre and the most colluders tolerated against one vehicle, which either answers or gives
/// zeros.
[[nodiscard]] AuditResult audit(Subject subject, const AuditSettings& settings);

}  // namespace greenveil
