#include "greenveil/rounds/two_server_rounds.hpp"

#include <algorithm>

#include "greenveil/privacy/two_server/one_hot.hpp"
#include "greenveil/vehicle/private_report.hpp"

namespace greenveil {
namespace {

bool is_invited(const Participant& participant) { return participant.cut_off_at != MessageType::kInvitation; }

Helper new_helper(Random& keys, Trust& trust) {
  SigningKey identity(draw_key_seed(keys));
  return {std::move(identity), draw_key_seed(keys), trust};
}

}  // namespace

TwoServerRounds::TwoServerRounds(Random keys, Random leader_noise, Random helper_noise)
    : keys_(std::move(keys)),
      leader_noise_(std::move(leader_noise)),
      helper_noise_(std::move(helper_noise)),
      authority_(draw_key_seed(keys_)),
      centre_keys_{SigningKey(draw_key_seed(keys_)), BoxKey(draw_key_seed(keys_))},
      trust_(authority_.public_key(), centre_keys_.signing.public_key()),
      helper_(new_helper(keys_, trust_)),
      offer_(helper_.offer(next_round_.slot)) {}

Release TwoServerRounds::run(const Query& query, const std::vector<Participant>& participants) {
  Leader leader(centre_keys_, trust_, next_round_, query, offer_);
  ++next_round_.number;
  // Every vehicle would come to the same terms.
  const two_server::Terms terms = accept_terms(leader.invitation(), {&offer_.helper, 1}, trust_);
  for (size_t index = 0; index < participants.size(); ++index) {
    const Participant& participant = participants[index];
    if (pseudonyms_.size() <= index)
      pseudonyms_.push_back(enrol_locally(authority_, next_round_.slot, keys_));
    if (!is_invited(participant)) continue;
    const Bytes report =
        private_report(terms, participant.values, participant.ledger, pseudonyms_[index], keys_);
    if (!participant.cut_off_at) leader.receive(report);
  }
  if (const std::optional<Bytes>& request = leader.close()) {
    leader.draw_noise(leader_noise_);
    leader.finish(helper_.answer(helper_.accept(*request, helper_noise_))->message);
  }
  return leader.take_release().value();
}

Release TwoServerRounds::emulate(const Query& query, const std::vector<Participant>& participants) {
  validate_two_server(query);
  std::vector<int64_t> sums(query.cells.size() + 1, 0);
  size_t vehicles = 0;
  for (const Participant& participant : participants) {
    if (!is_invited(participant)) continue;
    const size_t bucket = private_bucket(query, participant.values, participant.ledger);
    if (participant.cut_off_at || vehicles == kMaxReports) continue;
    ++sums[bucket];
    ++vehicles;
  }
  sums.pop_back();
  if (vehicles == 0) return empty_release(sums.size());
  for (Random* server : {&leader_noise_, &helper_noise_})
    std::ranges::transform(sums, draw_server_noise(query, *server), sums.begin(), std::plus());
  return two_server_release(sums, query, vehicles).value();
}

}  // namespace greenveil
