#pragma once

#include <deque>
#include <optional>

#include "greenveil/audit/audit.hpp"
#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/privacy/ledger.hpp"
#include "greenveil/privacy/two_server/terms.hpp"

namespace greenveil::two_server {

/// The keys and the vehicles of a game. The query has one cell, and costs a visit's whole budget.
class Stage {
 public:
  /// The others are honest and have nothing to say, or are `invented` and send what the adversary likes.
  Stage(Subject subject, const AuditSettings& settings, size_t others, bool invented);

  /// The target's budget starts afresh.
  void begin_visit(bool target_answers);

  [[nodiscard]] RoundId next_round() { return {"audited", ++rounds_}; }

  /// What the target sends, if it takes part.
  [[nodiscard]] std::optional<Bytes> target_report(ByteView invitation);

  /// None of them is both valid and in the cell, so the cell's true count is the target's answer.
  [[nodiscard]] std::vector<Bytes> other_reports(const Terms& terms, ByteView targets);

  const Subject subject;
  const Query query;
  Random random;
  Random honest_noise;
  const SigningKey authority;
  const SigningKey helper;
  const SigningKey impostor;  ///< A hostile leader's, to pass off as the helper's.
  CentreKeys centre;
  Trust trust;

 private:
  bool invented_;
  Pseudonym target_;
  std::deque<Pseudonym> others_;
  bool target_answers_ = false;
  Budget visit_;
  uint64_t rounds_ = 0;
};

/// A share's first bucket, if it is small enough to be a count in the clear. Otherwise 0.
[[nodiscard]] inline double plain_count(const prio3::Vector& share) {
  return static_cast<double>(share.front().to_signed().value_or(0));
}

}  // namespace greenveil::two_server
