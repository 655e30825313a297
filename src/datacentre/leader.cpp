#include "greenveil/datacentre/leader.hpp"

#include <algorithm>

#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {

using namespace two_server;

Leader::Leader(CentreKeys& keys, Trust& trust, RoundId round, Query query, const Offer& offer,
               size_t most_request_bytes)
    : keys_(keys),
      trust_(trust),
      terms_({std::move(round), keys.box.public_key(), offer, std::move(query)}, keys.signing),
      verify_key_(terms_.verify_key(kLeader, keys.box)) {
  const size_t fixed_bytes = encode(Request{invitation()}).size() + kSealBytes;
  const size_t room = most_request_bytes - std::min(most_request_bytes, fixed_bytes);
  most_reports_ = std::min(kMaxReports, room / forwarded_bytes(terms_.histogram()));
}

Leader::Receipt Leader::receive(ByteView message) {
  Receipt if_it_fails = Receipt::kDropped;
  try {
    expect(step_ == Step::kCollecting && pending_.size() < most_reports_, "too late, or too many");
    Report report = decode_report(message, terms_.histogram());
    expect(report.slot == terms_.invitation().round.slot, "a credential for another time");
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

void Leader::authenticate_and_keep(Report report) {
  const ReportHead& head = report.head;
  trust_.check(report.credential(), report.slot);
  const prio3::Octets share = terms_.open_share(kLeader, keys_.box, head, report.boxes[kLeader]);
  // Only now, so that a forgery cannot use up another's turn.
  senders_.insert(head.sender);
  pending_.push_back(
      terms_.histogram().start(verify_key_.bytes, kLeader, head.nonce, head.public_share, share));
  const prio3::Octets& verifier_share = pending_.back().verifier_share;
  forwarded_.push_back(
      {head, std::move(report.boxes[kHelper]), {verifier_share.begin(), verifier_share.end()}});
}

void Leader::draw_noise(Random& random) { noise_ = draw_server_noise(terms_.invitation().query, random); }

const std::optional<Bytes>& Leader::close() {
  if (step_ != Step::kCollecting) return request_;
  step_ = pending_.empty() ? Step::kEnded : Step::kAsking;
  if (ended()) {
    release_ = empty_release(terms_.nothing());
  } else {
    const Bytes sealed = terms_.seal_for_peer(kLeader, keys_.box, encode(std::exchange(forwarded_, {})));
    request_ = encode(Request{invitation(), sealed});
  }
  return request_;
}

void Leader::finish(ByteView answer) {
  expect(step_ == Step::kAsking, "not asked for");
  const Bytes body = terms_.open_from_peer(kLeader, keys_.box, decode_answer(answer));
  step_ = Step::kEnded;
  try {
    release_ = release_from(decode_verdicts(body, pending_.size(), terms_.nothing()));
  } catch (const BadMessage&) {
    release_.reset();
  } catch (const prio3::Rejected&) {
    release_.reset();
  }
  pending_.clear();
}

std::optional<Release> Leader::release_from(const Verdicts& verdicts) {
  prio3::Vector buckets(terms_.histogram().length());
  size_t vehicles = 0;
  for (size_t report = 0; report < pending_.size(); ++report) {
    const std::optional<prio3::Seed>& message = verdicts.messages[report];
    ++(message ? vehicles : rejected_);
    if (!message) continue;
    prio3::Histogram::finish(pending_[report], *message);
    prio3::add_to(buckets, pending_[report].output_share);
  }
  if (vehicles == 0) return empty_release(terms_.nothing());

  // The noise goes in before anything is judged, since a hostile helper can see whether the round failed.
  prio3::Vector cells = noisy_cells(std::move(buckets), noise_);
  prio3::add_to(cells, verdicts.noisy_share);
  std::vector<int64_t> sums;
  for (const prio3::Field cell : cells) sums.push_back(cell.to_signed().value_or(INT64_MAX));
  return two_server_release(sums, terms_.invitation().query, vehicles);
}

}  // namespace greenveil
