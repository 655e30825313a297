#include "greenveil/audit/two_server/helper_twin.hpp"

#include <set>
#include <utility>

#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil::two_server {
namespace {

bool answers_wrongly(Subject subject) {
  using enum Subject;
  return subject == kNoHelperNoise || subject == kNothingShared || subject == kPriceUnbound ||
         subject == kForgetful || subject == kCopiesCounted;
}

}  // namespace

HelperTwin::HelperTwin(Stage& stage) : stage_(stage), run_key_(draw_key_seed(stage.random)) { restart(); }

void HelperTwin::restart() {
  if (stage_.subject != Subject::kStoredKey) run_key_ = draw_key_seed(stage_.random);
  key_.emplace(run_key_);
  offer_ = real_.emplace(stage_.helper, run_key_, stage_.trust).offer(0);
}

std::optional<Bytes> HelperTwin::answer(ByteView request, const Terms& shown) {
  try {
    if (answers_wrongly(stage_.subject)) return answer_with_a_fault(request, shown);
    return real_->answer(real_->accept(request, stage_.honest_noise))->message;
  } catch (const BadMessage&) {
    return std::nullopt;
  }
}

Bytes HelperTwin::answer_with_a_fault(ByteView message, const Terms& shown) {
  const Subject fault = stage_.subject;
  const Request request = decode_request(message);
  const Terms told = Terms::open(request.invitation, stage_.trust);
  const uint64_t round = told.invitation().round.number;
  expect(std::exchange(last_round_, round) != round || fault == Subject::kForgetful, "a second sum");

  const Terms& terms = fault == Subject::kPriceUnbound ? shown : told;
  const prio3::Histogram& histogram = terms.histogram();
  prio3::Vector buckets(histogram.length());
  std::set<PublicKey> senders;
  Verdicts verdicts;
  for (const Forwarded& report :
       decode_forwarded(told.open_from_peer(kHelper, *key_, request.sealed_reports), histogram)) {
    std::optional<prio3::Seed>& verdict = verdicts.messages.emplace_back();
    if (!senders.insert(report.head.sender).second && fault != Subject::kCopiesCounted) continue;
    const prio3::Histogram::Pending own = histogram.start(
        terms.verify_key(kHelper, *key_).bytes, kHelper, report.head.nonce, report.head.public_share,
        terms.open_share(kHelper, *key_, report.head, report.helper_box));
    verdict = own.expected_message;
    prio3::add_to(buckets, own.output_share);
  }
  const Query& query = told.invitation().query;
  verdicts.noisy_share =
      noisy_cells(buckets, fault == Subject::kNoHelperNoise ? std::vector<int64_t>(query.cells.size())
                                                            : draw_server_noise(query, stage_.honest_noise));
  if (fault == Subject::kNothingShared) verdicts.noisy_share.push_back(buckets.back());
  return encode_answer(told.seal_for_peer(kHelper, *key_, encode(verdicts)));
}

std::optional<prio3::Octets> HelperTwin::verifier_share_under(const prio3::Seed& verify_key,
                                                              const Terms& terms, const Report& report) {
  if (stage_.subject != Subject::kLateKey) return std::nullopt;
  const prio3::Octets share = terms.open_share(kHelper, *key_, report.head, report.boxes[kHelper]);
  return terms.histogram()
      .start(verify_key, kHelper, report.head.nonce, report.head.public_share, share)
      .verifier_share;
}

}  // namespace greenveil::two_server
