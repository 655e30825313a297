#pragma once

#include "greenveil/audit/audit.hpp"
#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/vehicle/survey_report.hpp"

namespace greenveil::two_server {

/// The keys, the lone vehicle and the window of a game. The window has one cell.
struct SurveyStage {
  static constexpr uint32_t kCollectsS = 100;
  static constexpr uint32_t kClosesS = 200;
  /// How often a trick that works is played again, to average the noise away.
  static constexpr size_t kRepeats = 8;

  SurveyStage(Subject audited, const AuditSettings& settings)
      : subject(audited),
        random(settings.seed, "keys"),
        honest_noise(settings.seed, "noise"),
        window{"audited", {}, kClosesS, to_micro(settings.epsilon), 1} {}

  [[nodiscard]] Bytes target_report(ByteView invitation, bool answers) {
    const CollectionTerms terms = accept_collection(invitation, {&helper.public_key(), 1}, trust);
    return survey_report(terms, answers ? 0 : terms.nothing(), target, random);
  }

  const Subject subject;
  Random random;
  Random honest_noise;
  const Window window;
  const SigningKey authority{draw_key_seed(random)};
  const SigningKey helper{draw_key_seed(random)};
  CentreKeys centre{SigningKey(draw_key_seed(random)), BoxKey(draw_key_seed(random))};
  Trust trust{authority.public_key(), centre.signing.public_key()};
  Pseudonym target = enrol_locally(authority, 0, random);
};

}  // namespace greenveil::two_server
