#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "greenveil/privacy/secure/round_shape.hpp"

namespace greenveil {

/// What is audited. Besides the three mechanisms and the survey, each is one of them broken on purpose, to
/// show that the audit can fail.
enum class Subject {
  kSecure,
  kPaper,
  kHalfNoise,
  kNoClipping,
  kNoLedger,
  kNoThreshold,
  kNoRosterCheck,   ///< The vehicle takes the roster's places on trust.
  kInventedRoster,  ///< And has no query policy either, like a vehicle of release 4cfa6d9.
  kTwoServer,
  kNoHelperNoise,
  kNothingShared,  ///< The helper lets out its share of the last bucket.
  kPriceUnbound,   ///< It sizes its noise by what the leader says.
  kForgetful,      ///< It answers a round as often as it is asked.
  kStoredKey,      ///< It keeps its key over a restart, and so relies on a store that can be rolled back.
  kLateKey,        ///< It verifies under keys that the leader picks afterwards.
  kCopiesCounted,  ///< It takes several reports from one credential.
  kAnyHelperKey,   ///< The vehicle takes the helper's key from the leader.
  kShortNothing,   ///< It sends fewer bytes when it has nothing to say.
  kSurvey,
  kRunningTotal,        ///< The helper gives its share of an open window, and goes on.
  kSealsAgain,          ///< It draws new noise each time that it is asked.
  kHelperSealsLate,     ///< It seals in a run that began after the closing time.
  kBatchReplayed,       ///< It keeps its key over a restart, and so takes a batch again.
  kWindowPriceUnbound,  ///< It sizes its noise by the highest price that the leader has named.
  kLeaderSealsLate,
  kSlotOfCrossing,  ///< The vehicle times its report from the slot in which it crossed the line.
  kListensLate,     ///< It takes on a window at any time in its visit.
};

/// In the order of the enumerators.
inline const std::vector<std::string> kSubjectNames = {"secure",
                                                       "paper",
                                                       "half-noise",
                                                       "no-clipping",
                                                       "no-ledger",
                                                       "no-threshold",
                                                       "no-roster-check",
                                                       "invented-roster",
                                                       "two-server",
                                                       "no-helper-noise",
                                                       "nothing-shared",
                                                       "price-unbound",
                                                       "forgetful",
                                                       "stored-key",
                                                       "late-key",
                                                       "copies-counted",
                                                       "any-helper-key",
                                                       "short-nothing",
                                                       "survey",
                                                       "running-total",
                                                       "seals-again",
                                                       "helper-seals-late",
                                                       "batch-replayed",
                                                       "window-price-unbound",
                                                       "leader-seals-late",
                                                       "slot-of-crossing",
                                                       "listens-late"};

enum class Attack {
  kColluders,       ///< The data centre, and the most vehicles that `secure` tolerates.
  kInventedRoster,  ///< The data centre with two credentials, against a vehicle that is alone.
  kHostileLeader,
  kHostileHelper,
  kAlone,          ///< Each server in turn, against a vehicle that is alone.
  kInventedCrowd,  ///< Each server in turn, with every other vehicle its own.
  kTimeOfSending,  ///< When, and whether, a survey's report comes from a vehicle that did or did not wait.
};

inline const std::vector<std::string> kAttackNames = {"colluders",      "invented roster", "hostile leader",
                                                      "hostile helper", "vehicle alone",   "others invented",
                                                      "time of sending"};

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
  double claim = 0;      ///< The settings' epsilon, except where the manual states another.
};

/// Whether it should pass.
[[nodiscard]] constexpr bool is_sound(Subject subject) {
  return subject == Subject::kSecure || subject == Subject::kTwoServer || subject == Subject::kSurvey;
}

/// Whether its fault shows only in the messages. It is then played with them, whatever the settings.
[[nodiscard]] constexpr bool needs_messages(Subject subject) {
  return subject >= Subject::kNoThreshold && subject != Subject::kTwoServer;
}

[[nodiscard]] std::vector<Attack> attacks_on(Subject subject, const AuditSettings& settings);

/// Plays the attack against one vehicle, which either answers or gives zeros.
[[nodiscard]] AuditResult audit(Subject subject, Attack attack, const AuditSettings& settings);

/// With the first of its attacks.
[[nodiscard]] AuditResult audit(Subject subject, const AuditSettings& settings);

/// What an answer at that price really costs, if it is seen under one of so many shares of the noise.
[[nodiscard]] double epsilon_under_one_share(double price, size_t shares);

}  // namespace greenveil
