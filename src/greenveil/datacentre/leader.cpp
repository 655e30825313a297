#include "greenveil/datacentre/leader.hpp"

#include <algorithm>

#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {

using namespace two_server;

Leader::Leader(CentreKeys& keys, Trust& trust, RoundId round, Query query, const Offer& offer,
               size_t most_request_bytes)
    : keys_(keys),
      terms_({std::move(round), keys.box.public_key(), offer, std::move(query)}, keys.signing),
      intake_(terms_, terms_.invitation().round.slot, keys.box, trust,
              most_request_bytes -
                  std::min(most_request_bytes, encode(Request{invitation()}).size() + kSealBytes)) {}

void Leader::draw_noise(Random& random) { noise_ = draw_server_noise(terms_.invitation().query, random); }

const std::optional<Bytes>& Leader::close() {
  if (step_ != Step::kCollecting) return request_;
  const std::vector<Forwarded> reports = intake_.close();
  step_ = reports.empty() ? Step::kEnded : Step::kAsking;
  if (ended()) {
    release_ = empty_release(terms_.nothing());
  } else {
    const Bytes sealed = terms_.seal_for_peer(kLeader, keys_.box, encode(reports));
    request_ = encode(Request{invitation(), sealed});
  }
  return request_;
}

void Leader::finish(ByteView answer) {
  expect(step_ == Step::kAsking, "not asked for");
  const Bytes body = terms_.open_from_peer(kLeader, keys_.box, decode_answer(answer));
  step_ = Step::kEnded;
  try {
    release_ = release_from(decode_verdicts(body, intake_.size(), terms_.nothing()));
  } catch (const BadMessage&) {
    release_.reset();
  } catch (const prio3::Rejected&) {
    release_.reset();
  }
}

std::optional<Release> Leader::release_from(const Verdicts& verdicts) {
  auto [buckets, vehicles] = intake_.add_up(verdicts.messages);
  if (vehicles == 0) return empty_release(terms_.nothing());

  // The noise goes in before anything is judged, since a hostile helper can see whether the round failed.
  prio3::Vector cells = noisy_cells(std::move(buckets), noise_);
  prio3::add_to(cells, verdicts.noisy_share);
  std::vector<int64_t> sums;
  for (const prio3::Field cell : cells) sums.push_back(cell.to_signed().value_or(INT64_MAX));
  return two_server_release(sums, terms_.invitation().query, vehicles);
}

}  // namespace greenveil
