#include "greenveil/audit/two_server/stage.hpp"

#include "greenveil/vehicle/private_report.hpp"

namespace greenveil::two_server {

Stage::Stage(Subject audited, const AuditSettings& settings, size_t others, bool invented)
    : subject(audited),
      query{{Cell{}}, settings.epsilon},
      random(settings.seed, "keys"),
      honest_noise(settings.seed, "noise"),
      authority(draw_key_seed(random)),
      helper(draw_key_seed(random)),
      impostor(draw_key_seed(random)),
      centre{SigningKey(draw_key_seed(random)), BoxKey(draw_key_seed(random))},
      trust(authority.public_key(), centre.signing.public_key()),
      invented_(invented),
      target_(enrol_locally(authority, 0, random)) {
  while (others_.size() < others) others_.push_back(enrol_locally(authority, 0, random));
}

void Stage::begin_visit(bool target_answers) {
  target_answers_ = target_answers;
  visit_ = Budget(query.epsilon);
}

std::optional<Bytes> Stage::target_report(ByteView invitation) {
  std::vector<PublicKey> helpers = {helper.public_key()};
  if (subject == Subject::kAnyHelperKey) helpers.push_back(impostor.public_key());
  Budget trip;
  try {
    const MicroEpsilon before = visit_.spent();
    Bytes report = private_report(accept_terms(invitation, helpers, trust), {target_answers_ ? 1.0 : 0.0},
                                  {visit_, trip}, target_, random);
    if (subject == Subject::kShortNothing && visit_.spent() == before) report.pop_back();
    return report;
  } catch (const BadMessage&) {
    return std::nullopt;
  }
}

std::vector<Bytes> Stage::other_reports(const Terms& terms, ByteView targets) {
  const prio3::Field thousand = prio3::Field::of(1000);
  std::vector<Bytes> reports;
  for (Pseudonym& other : others_) {
    const size_t trick = invented_ ? reports.size() % 3 : 0;
    Report report = terms.report(trick == 1 ? prio3::Vector{thousand, prio3::Field::of(1) - thousand}
                                            : terms.histogram().one_hot(terms.nothing()),
                                 other, random);
    if (trick == 2) {
      // The target's own shares, under another credential, would count it twice.
      const Report copied = decode_report(targets, terms.histogram());
      report.head = {report.head.sender, copied.head.nonce, copied.head.public_share};
      report.boxes = copied.boxes;
    }
    reports.push_back(encode(report));
  }
  return reports;
}

}  // namespace greenveil::two_server
