#include "greenveil/rounds/secure_rounds.hpp"

#include <algorithm>

#include "greenveil/rounds/exchange.hpp"
#include "greenveil/vehicle/private_answer.hpp"

namespace greenveil {
namespace {

bool gets_through(const Participant& participant, MessageType type) {
  return !participant.cut_off_at || type < *participant.cut_off_at;
}

}  // namespace

SecureRounds::SecureRounds(const Tolerance& tolerance, Random keys)
    : tolerance_(tolerance),
      keys_(std::move(keys)),
      authority_(draw_key_seed(keys_)),
      centre_keys_{SigningKey(draw_key_seed(keys_)), BoxKey(draw_key_seed(keys_))},
      trust_(authority_.public_key(), centre_keys_.signing.public_key()) {}

Pseudonym& SecureRounds::pseudonym(size_t participant) {
  while (pseudonyms_.size() <= participant)
    pseudonyms_.push_back(enrol_locally(authority_, next_round_.slot, keys_));
  return pseudonyms_[participant];
}

const RoundShape& SecureRounds::shape(size_t roster) {
  if (!shapes_.contains(roster)) shapes_[roster] = shape_for(roster, tolerance_);
  return shapes_[roster];
}

std::vector<size_t> SecureRounds::next_roster(std::vector<size_t> participants) {
  std::map<uint64_t, size_t> by_lot;
  for (const size_t participant : participants)
    by_lot[lot_of(next_round_, pseudonym(participant).credential.key)] = participant;
  std::ranges::transform(by_lot, participants.begin(), [](const auto& entry) { return entry.second; });
  return participants;
}

std::optional<Release> SecureRounds::run(const Query& query, const std::vector<Participant>& participants,
                                         const Tap& tap) {
  SecureCentre centre(centre_keys_, trust_, next_round_, query, tolerance_);
  ++next_round_.number;
  std::vector<SecureParty> parties;
  parties.reserve(participants.size());
  for (const Participant& participant : participants) {
    parties.emplace_back(SecureParty::Means{pseudonym(parties.size()), trust_, participant.ledger,
                                            participant.noise, tolerance_,
                                            [&](const Query&) { return participant.values; }});
  }
  return exchange_messages(centre, parties, [&](size_t party, const Bytes& message) -> std::optional<Bytes> {
    const auto pass = [&](const Bytes& bytes) {
      const bool through = gets_through(participants[party], decode_envelope(bytes).type);
      if (through && tap) tap(party, bytes);
      return through;
    };
    std::optional<Bytes> reply = pass(message) ? parties[party].receive(message) : std::nullopt;
    return reply && pass(*reply) ? reply : std::nullopt;
  });
}

std::optional<Release> SecureRounds::emulate(const Query& query,
                                             const std::vector<Participant>& participants) {
  validate_secure(query);
  std::vector<size_t> joined;
  for (size_t index = 0; index < participants.size() && joined.size() < kMaxRoster; ++index) {
    if (gets_through(participants[index], MessageType::kJoin)) joined.push_back(index);
  }
  const auto stays = [&](size_t index) { return gets_through(participants[index], MessageType::kTotal); };
  // Who is on the committee matters only if somebody leaves.
  const std::vector<size_t> roster = std::ranges::all_of(joined, stays) ? joined : next_roster(joined);
  ++next_round_.number;
  if (joined.empty()) return std::nullopt;

  const RoundShape& sizes = shape(joined.size());
  std::vector<int64_t> sums(query.cells.size(), 0);
  size_t survivors = 0;
  for (const size_t index : joined) {
    const Participant& participant = participants[index];
    if (!gets_through(participant, MessageType::kRoster)) continue;
    const std::vector<int64_t> units =
        private_answer(query, sizes, participant.values, participant.ledger, participant.noise);
    if (!gets_through(participant, MessageType::kShares)) continue;
    std::ranges::transform(sums, units, sums.begin(), std::plus());
    ++survivors;
  }
  const auto totals = std::ranges::count_if(std::span(roster).first(sizes.committee), stays);
  if (survivors < sizes.least_survivors() || std::cmp_less(totals, sizes.quorum)) return std::nullopt;
  return secure_release(sums, query, sizes, survivors);
}

}  // namespace greenveil
