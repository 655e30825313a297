#include "greenveil/helper/helper.hpp"

#include "greenveil/helper/verification.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {
namespace {

using namespace two_server;

constexpr size_t kMostJunctions = 20'000;

}  // namespace

Helper::Helper(SigningKey identity, const KeySeed& run_key, Trust& trust)
    : identity_(std::move(identity)), key_(run_key), trust_(trust) {}

Offer Helper::offer(uint32_t last_slot) const { return sign_offer(identity_, key_.public_key(), last_slot); }

bool Helper::is_addressed_by(ByteView request) const {
  return text_of(decode_request(request).invitation).find(text_of(key_.public_key())) !=
         std::string_view::npos;
}

std::string Helper::accept(ByteView request, Random& noise, uint64_t last_round) {
  return accept(
      request, [&](const Query& query) { return draw_server_noise(query, noise); }, last_round);
}

std::string Helper::accept(ByteView message, const DrawNoise& draw_noise, uint64_t last_round) {
  const Request request = decode_request(message);
  Work work{Terms::open(request.invitation, trust_), key_};
  const two_server::Invitation& invitation = work.terms.invitation();
  const RoundId round = invitation.round;
  expect(invitation.offer.key == key_.public_key(), "for another run of the helper");
  expect(round.number >= first_round_ && round.number <= last_round, "for another time");

  Answer answer{round, digest_of(message), invitation.query.epsilon};
  const auto known = latest_.find(round.junction);
  if (known != latest_.end() && known->second.answer.request == answer.request) return round.junction;
  expect(known == latest_.end() || known->second.answer.round.number < round.number,
         "a second sum for one round");
  expect(known != latest_.end() || latest_.size() < kMostJunctions, "too many junctions at once");
  work.reports = decode_forwarded(work.terms.open_from_peer(kHelper, work.key, request.sealed_reports),
                                  work.terms.histogram());
  work.noise = draw_noise(invitation.query);
  latest_.insert_or_assign(round.junction, Round{std::move(answer), std::move(work)});
  return round.junction;
}

const Helper::Answer* Helper::answer(const std::string& junction) {
  const auto found = latest_.find(junction);
  if (found == latest_.end()) return nullptr;
  Round& round = found->second;
  if (round.work) complete(*round.work, round.answer);
  round.work.reset();
  return &round.answer;
}

void Helper::complete(Work& work, Answer& answer) {
  const Terms& terms = work.terms;
  Verified verified = verify_reports(terms, work.key, work.reports);
  answer.accepted = verified.accepted;
  answer.rejected = work.reports.size() - verified.accepted;
  const Verdicts verdicts{std::move(verified.messages), noisy_cells(std::move(verified.buckets), work.noise)};
  answer.message = encode_answer(terms.seal_for_peer(kHelper, work.key, encode(verdicts)));
}

void Helper::close_before(uint64_t round) {
  if (round <= first_round_) return;
  first_round_ = round;
  std::erase_if(latest_, [&](const auto& entry) { return entry.second.answer.round.number < round; });
}

}  // namespace greenveil
