#include "greenveil/datacentre/intake.hpp"

#include <algorithm>

#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {

using namespace two_server;

Intake::Intake(const Binding& terms, uint32_t slot, BoxKey& key, Trust& trust, size_t room_bytes)
    : terms_(terms),
      slot_(slot),
      key_(key),
      trust_(trust),
      verify_key_(terms.verify_key(kLeader, key)),
      most_reports_(std::min(kMaxReports, room_bytes / forwarded_bytes(terms.histogram()))) {}

Intake::Receipt Intake::receive(ByteView message) {
  Receipt if_it_fails = Receipt::kDropped;
  try {
    expect(pending_.size() < most_reports_, "too late, or too many");
    Report report = decode_report(message, terms_.histogram());
    expect(report.slot == slot_, "a credential for another time");
    expect(!senders_.contains(report.head.sender), "repeated");
    if_it_fails = Receipt::kForged;
    authenticate_and_keep(std::move(report));
    return Receipt::kAccepted;
  } catch (const BadMessage&) {
    ++rejected_;
  } catch (const prio3::Rejected&) {
    ++rejected_;
  }
  return if_it_fails;
}

void Intake::authenticate_and_keep(Report report) {
  const ReportHead& head = report.head;
  trust_.check(report.credential(), report.slot);
  const prio3::Octets share = terms_.open_share(kLeader, key_, head, report.boxes[kLeader]);
  // Only now, so that a forgery cannot use up another's turn.
  senders_.insert(head.sender);
  pending_.push_back(
      terms_.histogram().start(verify_key_.bytes, kLeader, head.nonce, head.public_share, share));
  const prio3::Octets& verifier_share = pending_.back().verifier_share;
  forwarded_.push_back(
      {head, std::move(report.boxes[kHelper]), {verifier_share.begin(), verifier_share.end()}});
}

std::vector<Forwarded> Intake::close() {
  most_reports_ = 0;
  return std::exchange(forwarded_, {});
}

Intake::Sum Intake::add_up(const std::vector<std::optional<prio3::Seed>>& verdicts) {
  const std::vector<prio3::Histogram::Pending> pending = std::exchange(pending_, {});
  Sum sum{prio3::Vector(terms_.histogram().length())};
  for (size_t report = 0; report < pending.size(); ++report) {
    const std::optional<prio3::Seed>& message = verdicts.at(report);
    ++(message ? sum.vehicles : rejected_);
    if (!message) continue;
    prio3::Histogram::finish(pending[report], *message);
    prio3::add_to(sum.buckets, pending[report].output_share);
  }
  return sum;
}

}  // namespace greenveil
