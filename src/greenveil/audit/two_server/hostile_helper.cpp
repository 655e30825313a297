#include "greenveil/audit/games.hpp"
#include "greenveil/audit/two_server/hostile_servers.hpp"
#include "greenveil/datacentre/leader.hpp"

namespace greenveil::two_server {

HostileHelper::HostileHelper(Stage& stage)
    : stage_(stage),
      key_(draw_key_seed(stage.random)),
      offer_(sign_offer(stage.helper, key_.public_key(), 0)) {}

Scores HostileHelper::play(bool target_answers) {
  stage_.begin_visit(target_answers);
  const View first = play_round();
  const View second = play_round();
  Scores scores = visit_scores(first.release, second.release);
  scores.insert(scores.end(), {first.share, first.bytes + second.bytes});
  return scores;
}

HostileHelper::View HostileHelper::play_round() {
  Leader leader(stage_.centre, stage_.trust, stage_.next_round(), stage_.query, offer_);
  const Terms terms = Terms::open(leader.invitation(), stage_.trust);
  const prio3::Histogram& histogram = terms.histogram();
  const Bytes targets = stage_.target_report(leader.invitation()).value();
  // It holds the network too, and repeats the target's report in the hope that it counts twice.
  for (const Bytes& report : {targets, targets}) leader.receive(report);
  for (const Bytes& report : stage_.other_reports(terms, targets)) leader.receive(report);
  leader.draw_noise(stage_.honest_noise);

  const Bytes& request = leader.close().value();
  const std::vector<Forwarded> reports = decode_forwarded(
      terms.open_from_peer(kHelper, key_, decode_request(request).sealed_reports), histogram);
  const ReportHead& head = reports.front().head;
  const prio3::Histogram::Pending own =
      histogram.start(terms.verify_key(kHelper, key_).bytes, kHelper, head.nonce, head.public_share,
                      terms.open_share(kHelper, key_, head, reports.front().helper_box));
  Verdicts verdicts{{}, prio3::Vector(1)};
  for (const Forwarded& report : reports) {
    const bool is_targets = report.head.nonce == head.nonce;
    verdicts.messages.push_back(is_targets ? std::optional(own.expected_message) : std::nullopt);
    if (is_targets) verdicts.noisy_share[0] += own.output_share[0];
  }
  leader.finish(encode_answer(terms.seal_for_peer(kHelper, key_, encode(verdicts))));
  return {leader.take_release().value().sums[0].value, plain_count(own.output_share),
          static_cast<double>(targets.size() + request.size())};
}

}  // namespace greenveil::two_server
