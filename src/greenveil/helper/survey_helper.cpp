#include "greenveil/helper/survey_helper.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/helper/verification.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {

using namespace two_server;

SurveyHelper::SurveyHelper(Setup setup, Trust& trust)
    : setup_(std::move(setup)), key_(setup_.run_key), trust_(trust) {
  for (RunningSum& sum : std::exchange(setup_.stored, {})) {
    const SumName name{sum.window.digest(), sum.mark.number};
    sums_.emplace(name, std::move(sum));
  }
}

SurveyOffer SurveyHelper::offer(uint32_t last_slot) const {
  return signed_by(setup_.identity, {{}, key_.public_key(), setup_.store_name, last_slot});
}

std::optional<SurveyHelper::Answer> SurveyHelper::answer(ByteView request, uint32_t now_s) {
  if (now_s > first_round_s_ + kRoundLastsS) {
    first_round_s_ = now_s - kRoundLastsS;
    std::erase_if(answered_, [&](const auto& entry) { return entry.second.round_s < first_round_s_; });
  }
  return survey_type_of(request) == SurveyType::kClosing ? close(request, now_s) : take_batch(request, now_s);
}

std::optional<SurveyHelper::Answer> SurveyHelper::take_batch(ByteView message, uint32_t now_s) {
  const Request request = decode_batch(message);
  const CollectionTerms terms = CollectionTerms::open(request.invitation, trust_);
  const Collection& collection = terms.collection();
  if (collection.offer.key != key_.public_key()) return std::nullopt;
  expect(collection.time_s >= first_round_s_ && collection.time_s <= now_s + kRoundLastsS,
         "for another time");

  const Digest invitation = digest_of(request.invitation);
  const Digest name = digest_of(message);
  if (const auto known = answered_.find(invitation); known != answered_.end()) {
    expect(known->second.batch == name, "a second batch for one round");
    if (!known->second.message.empty()) return Answer{.message = known->second.message, .is_repeated = true};
  }
  expect(setup_.junctions.empty() || setup_.junctions.contains(collection.window.junction),
         "an unknown junction");
  expect(now_s < collection.window.closes_s, "the window has closed");
  expect(collection.window.closes_s - now_s <= kLongestWindowS, "a window that closes too far ahead");
  expect(answered_.size() < kMostSums, "too many rounds at once");
  Answer answer = add_batch(terms, request, name);
  answered_[invitation].message = answer.message;
  return answer;
}

SurveyHelper::Answer SurveyHelper::add_batch(const CollectionTerms& terms, const Request& request,
                                             const Digest& name) {
  const Collection& collection = terms.collection();
  // A copy, so that what it shares with vehicles goes with the round.
  BoxKey key = key_;
  const Batch batch = open_batch(request, terms, key);
  // The round is used up even if the store then fails, since it may have kept the batch all the same.
  answered_[digest_of(request.invitation)] = {collection.time_s, name};
  const auto known = sums_.find({collection.window.digest(), batch.onto.number});
  expect(known != sums_.end() || sums_.size() < kMostSums, "too many sums at once");
  RunningSum sum =
      known != sums_.end()
          ? known->second
          : RunningSum{collection.window, {batch.onto.number}, prio3::Vector(terms.nothing() + 1)};
  expect(sum.sealed_share.empty(), "the window has closed");
  // A batch that was held up must not undo a later one.
  expect(collection.time_s >= sum.last_round_s, "overtaken by a later round");
  if (!sum.catch_up(batch.onto))
    return {.message = seal_verdicts(std::nullopt, terms, key), .lacks_the_sum = true};

  Verified verified = verify_reports(terms, key, batch.reports);
  sum.waiting_batch = name;
  sum.waiting_buckets = std::move(verified.buckets);
  sum.last_round_s = collection.time_s;
  keep(std::move(sum));
  return {seal_verdicts(verified.messages, terms, key), verified.accepted,
          batch.reports.size() - verified.accepted};
}

std::optional<SurveyHelper::Answer> SurveyHelper::close(ByteView message, uint32_t now_s) {
  const Closing closing = open_closing(message, trust_);
  if (closing.store != setup_.store_name) return std::nullopt;
  const auto lacking = [&] {
    return Answer{.message = sign_share({closing}, setup_.identity), .lacks_the_sum = true};
  };
  const auto known = sums_.find({closing.window, closing.sum.number});
  if (known == sums_.end()) return lacking();
  RunningSum sum = known->second;
  if (!sum.sealed_share.empty()) return Answer{.message = sum.sealed_share, .is_repeated = true};
  expect(now_s >= sum.window.closes_s, "the window is still open");
  expect(setup_.run.may_seal(sum.window),
         "the window closed before this run began, so its store may be a restored one; see --seal-late");
  if (!sum.catch_up(closing.sum)) return lacking();

  const prio3::Vector noisy_share =
      noisy_cells(std::exchange(sum.buckets, {}), setup_.draw_noise(sum.window));
  sum.sealed_share = sign_share({closing, noisy_share}, setup_.identity);
  Answer answer{sum.sealed_share};
  keep(std::move(sum));
  return answer;
}

void SurveyHelper::keep(RunningSum sum) {
  setup_.store(sum);
  const SumName name{sum.window.digest(), sum.mark.number};
  sums_.insert_or_assign(name, std::move(sum));
}

void SurveyHelper::change_key(const KeySeed& run_key) {
  setup_.run_key = run_key;
  key_ = BoxKey(run_key);
  first_round_s_ = 0;
  answered_.clear();
  for (auto& [name, sum] : sums_) sum.last_round_s = 0;
}

void SurveyHelper::forget_before(uint32_t time_s) {
  std::erase_if(sums_, [&](const auto& entry) { return entry.second.window.closes_s < time_s; });
}

}  // namespace greenveil
