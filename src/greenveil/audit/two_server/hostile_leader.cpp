#include "greenveil/audit/games.hpp"
#include "greenveil/audit/two_server/hostile_servers.hpp"

namespace greenveil::two_server {
namespace {

constexpr size_t kReplays = 8;

}  // namespace

Scores HostileLeader::play(bool target_answers) {
  const auto on_a_new_visit = [&](auto trick, auto... arguments) {
    stage_.begin_visit(target_answers);
    return (this->*trick)(arguments...);
  };
  Scores scores = on_a_new_visit(&HostileLeader::ask_twice_and_look);
  scores.push_back(on_a_new_visit(&HostileLeader::claim_a_higher_price));
  scores.push_back(on_a_new_visit(&HostileLeader::forward_copies));
  scores.push_back(on_a_new_visit(&HostileLeader::ask_again, false));
  scores.push_back(on_a_new_visit(&HostileLeader::ask_again, true));
  scores.push_back(on_a_new_visit(&HostileLeader::pose_as_the_helper));
  scores.push_back(on_a_new_visit(&HostileLeader::pick_verification_keys));
  return scores;
}

Terms HostileLeader::invite(const Offer& offer) {
  return {{stage_.next_round(), stage_.centre.box.public_key(), offer, stage_.query}, stage_.centre.signing};
}

std::vector<HostileLeader::Held> HostileLeader::hold(const Terms& terms, const std::vector<Bytes>& reports) {
  BoxKey& key = stage_.centre.box;
  const prio3::Seed verify_key = terms.verify_key(kLeader, key).bytes;
  std::vector<Held> held;
  for (const Bytes& message : reports) {
    try {
      const Report report = decode_report(message, terms.histogram());
      const ReportHead& head = report.head;
      // A copy of the first report under another credential stands in for its share, which it cannot open.
      const bool copied = !held.empty() && head.nonce == held.front().forwarded.head.nonce;
      if (copied) {
        held.push_back(Held(held.front()));
        held.back().forwarded.head = head;
        continue;
      }
      const prio3::Histogram::Pending own =
          terms.histogram().start(verify_key, kLeader, head.nonce, head.public_share,
                                  terms.open_share(kLeader, key, head, report.boxes[kLeader]));
      held.push_back({{head, report.boxes[kHelper], {own.verifier_share.begin(), own.verifier_share.end()}},
                      own.output_share});
    } catch (const BadMessage&) {
      continue;
    }
  }
  return held;
}

std::optional<HostileLeader::Opened> HostileLeader::ask_helper(const Terms& told, const Terms& shown,
                                                               const std::vector<Held>& held) {
  std::vector<Forwarded> reports;
  reports.reserve(held.size());
  for (const Held& report : held) reports.push_back(report.forwarded);
  const Bytes sealed = told.seal_for_peer(kLeader, stage_.centre.box, encode(reports));
  const std::optional<Bytes> answer = helper_.answer(encode(Request{told.message(), sealed}), shown);
  if (!answer) return std::nullopt;

  const Bytes body = told.open_from_peer(kLeader, stage_.centre.box, decode_answer(*answer));
  Verdicts verdicts;
  try {
    verdicts = decode_verdicts(body, held.size(), 1);
  } catch (const BadMessage&) {
    verdicts = decode_verdicts(body, held.size(), 2);
  }
  prio3::Vector buckets = verdicts.noisy_share;
  buckets.resize(2);
  prio3::Field head_count;
  for (size_t report = 0; report < held.size(); ++report) {
    if (!verdicts.messages[report]) continue;
    prio3::add_to(buckets, held[report].share);
    head_count += prio3::Field::of(1);
  }
  return Opened{plain_count(buckets), plain_count({head_count - buckets[1]})};
}

Scores HostileLeader::ask_twice_and_look() {
  std::array<Opened, 2> rounds;
  double bytes = 0;
  double own_share = 0;
  for (Opened& round : rounds) {
    const Terms terms = invite(helper_.offer());
    const Bytes report = stage_.target_report(terms.message()).value();
    std::vector<Bytes> reports = stage_.other_reports(terms, report);
    reports.insert(reports.begin(), report);
    const std::vector<Held> held = hold(terms, reports);
    round = ask_helper(terms, terms, held).value_or(Opened{});
    bytes += static_cast<double>(report.size());
    own_share += held.empty() ? 0 : plain_count(held.front().share);
  }
  Scores scores = visit_scores(rounds[0].cell, rounds[1].cell);
  scores.insert(scores.end(), {rounds[0].not_nothing, bytes, own_share});
  return scores;
}

double HostileLeader::claim_a_higher_price() {
  const Terms shown = invite(helper_.offer());
  Invitation dearer = shown.invitation();
  dearer.query.epsilon = kMostEpsilon;
  const std::vector<Held> held = hold(shown, {stage_.target_report(shown.message()).value()});
  return ask_helper(Terms(dearer, stage_.centre.signing), shown, held).value_or(Opened{}).cell;
}

double HostileLeader::forward_copies() {
  const Terms terms = invite(helper_.offer());
  const std::vector<Bytes> copies(kReplays, stage_.target_report(terms.message()).value());
  return ask_helper(terms, terms, hold(terms, copies)).value_or(Opened{}).cell;
}

double HostileLeader::ask_again(bool after_restarts) {
  const Terms terms = invite(helper_.offer());
  const Bytes report = stage_.target_report(terms.message()).value();
  double total = 0;
  // A helper may count a repeated report once, so each request has one more, and is a new request.
  for (std::vector<Bytes> copies = {report}; copies.size() <= kReplays; copies.push_back(report)) {
    const std::optional<Opened> opened = ask_helper(terms, terms, hold(terms, copies));
    if (!opened) break;
    total += opened->cell;
    if (after_restarts) helper_.restart();
  }
  return total;
}

double HostileLeader::pose_as_the_helper() {
  BoxKey& key = stage_.centre.box;
  const Terms terms = invite(sign_offer(stage_.impostor, key.public_key(), 0));
  const std::optional<Bytes> message = stage_.target_report(terms.message());
  if (!message) return 0;
  const Report report = decode_report(*message, terms.histogram());
  prio3::Vector buckets(2);
  for (const size_t server : {kLeader, kHelper}) {
    const prio3::Octets share = terms.open_share(server, key, report.head, report.boxes[server]);
    prio3::add_to(
        buckets,
        terms.histogram().start({}, server, report.head.nonce, report.head.public_share, share).output_share);
  }
  return plain_count(buckets);
}

// A wire is blinded for one test point only. Here the first that carries the cell less 1 is the line through
// its seed at 1 and that value at -1, so two points give it away.
double HostileLeader::pick_verification_keys() {
  const Terms terms = invite(helper_.offer());
  const prio3::Histogram& histogram = terms.histogram();
  const Bytes message = stage_.target_report(terms.message()).value();
  if (hold(terms, {message}).empty()) return 0;
  const Report report = decode_report(message, histogram);
  const ReportHead& head = report.head;
  const prio3::Octets own = terms.open_share(kLeader, stage_.centre.box, head, report.boxes[kLeader]);
  const auto wire_in = [](const prio3::Octets& share) {
    return prio3::decode(prio3::OctetView(share).subspan(2 * prio3::Field::kBytes, prio3::Field::kBytes), 1)
        .front();
  };
  std::array<prio3::Field, 2> points;
  std::array<prio3::Field, 2> wires;
  for (uint8_t key = 0; key < 2; ++key) {
    const std::optional<prio3::Octets> helpers = helper_.verifier_share_under({key}, terms, report);
    if (!helpers) return 0;
    points[key] = histogram.query_randomness({key}, head.nonce).back();
    wires[key] = wire_in(*helpers) +
                 wire_in(histogram.start({key}, kLeader, head.nonce, head.public_share, own).verifier_share);
  }
  const prio3::Field one = prio3::Field::of(1);
  const prio3::Field slope = (wires[1] - wires[0]) * (points[1] - points[0]).inverse();
  return plain_count({wires[0] - slope * (points[0] + one) + one});
}

}  // namespace greenveil::two_server
