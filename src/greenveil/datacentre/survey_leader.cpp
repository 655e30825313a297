#include "greenveil/datacentre/survey_leader.hpp"

#include <algorithm>

#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {
namespace {

using namespace two_server;
using Sum = WindowAccount::Sum;

/// A batch's header and seal take less.
constexpr size_t kBatchFramingBytes = 64;

void give_up(Sum& sum) {
  sum.state = Sum::State::kLost;
  sum.values = {};
}

bool is_possible(const Sum& sum, const Window& window) {
  return std::ranges::all_of(sum.values, [&](prio3::Field cell) {
    return honest_servers_could_reach(cell.to_signed().value_or(INT64_MAX), from_micro(window.price),
                                      sum.vehicles);
  });
}

}  // namespace

SurveyLeader::Round::Round(const Collection& collection, CentreKeys& keys, Trust& trust,
                           size_t most_request_bytes)
    : key(keys.box),
      terms(collection, keys.signing),
      intake(terms, collection.slot, key, trust,
             most_request_bytes - std::min(most_request_bytes, terms.message().size() + kBatchFramingBytes)) {
}

SurveyLeader::SurveyLeader(WindowAccount account, const ServerRun& run, Store store)
    : account_(std::move(account)), run_(run), store_(std::move(store)) {
  validate(account_.window);
}

Sum SurveyLeader::sum_with(const Digest& store) const {
  for (const Sum& sum : account_.sums) {
    if (sum.store == store && sum.state == Sum::State::kRunning) return sum;
  }
  return {.store = store,
          .mark = {static_cast<uint8_t>(account_.sums.size())},
          .values = prio3::Vector(account_.window.cells + 1)};
}

bool SurveyLeader::has_sum_with(const SurveyOffer& offer) const {
  return sum_with(offer.store).mark.number < account_.sums.size();
}

const Bytes& SurveyLeader::invite(CentreKeys& keys, Trust& trust, const SurveyOffer& offer, uint32_t now_s,
                                  uint32_t slot, size_t most_request_bytes) {
  round_.reset();
  expect(now_s < account_.window.closes_s && !account_.has(Sum::State::kSealed) &&
             !account_.has(Sum::State::kReleased),
         "the window has closed");
  expect(sum_with(offer.store).mark.number < kMaxSumsInAWindow, "too many sums in one window");
  round_ = std::make_unique<Round>(Collection{now_s, slot, keys.box.public_key(), offer, account_.window},
                                   keys, trust, most_request_bytes);
  return round_->terms.message();
}

Intake::Receipt SurveyLeader::receive(ByteView report) {
  return round_ ? round_->intake.receive(report) : Intake::Receipt::kDropped;
}

std::optional<Bytes> SurveyLeader::batch() {
  if (reports_in_round() == 0) round_.reset();
  if (!round_) return std::nullopt;
  if (!round_->batch) {
    const SumMark onto = sum_with(round_->terms.collection().offer.store).mark;
    round_->batch = seal_batch({onto, round_->intake.close()}, round_->terms, round_->key);
  }
  return round_->batch;
}

size_t SurveyLeader::finish_round(ByteView message) {
  expect(round_ && round_->batch, "not asked for");
  const std::optional<ReportVerdicts> verdicts =
      open_verdicts(message, round_->intake.size(), round_->terms, round_->key);
  const std::unique_ptr<Round> round = std::move(round_);
  Sum sum = sum_with(round->terms.collection().offer.store);
  if (!verdicts) {
    sum.vehicles += round->intake.size();
    give_up(sum);
    keep(std::move(sum));
    return 0;
  }
  try {
    const Intake::Sum added = round->intake.add_up(*verdicts);
    // Unless a batch is named in a later request, the helper drops it too.
    if (added.vehicles == 0) return 0;
    prio3::add_to(sum.values, added.buckets);
    sum.vehicles += added.vehicles;
    sum.mark.last_batch = digest_of(round->batch.value());
    keep(std::move(sum));
    return added.vehicles;
  } catch (const prio3::Rejected& fault) {
    throw BadMessage(fault.what());
  }
}

bool SurveyLeader::seal(uint32_t now_s, const DrawWindowNoise& draw_noise) {
  if (now_s < account_.window.closes_s) return false;
  round_.reset();
  if (account_.has(Sum::State::kRunning) && !run_.may_seal(account_.window)) return false;
  for (Sum sum : std::vector(account_.sums)) {
    if (sum.state != Sum::State::kRunning) continue;
    sum.values = noisy_cells(std::move(sum.values), draw_noise(account_.window));
    sum.state = Sum::State::kSealed;
    keep(std::move(sum));
  }
  return true;
}

std::vector<Bytes> SurveyLeader::closing_requests(const SigningKey& centre) const {
  std::vector<Bytes> requests;
  for (const Sum& sum : account_.sums) {
    if (sum.state == Sum::State::kSealed)
      requests.push_back(sign_closing({account_.window.digest(), sum.store, sum.mark}, centre));
  }
  return requests;
}

bool SurveyLeader::take_share(const ClosedShare& share) {
  if (share.of.window != account_.window.digest() || share.of.sum.number >= account_.sums.size())
    return false;
  Sum sum = account_.sums[share.of.sum.number];
  if (sum.state != Sum::State::kSealed || sum.store != share.of.store) return false;
  sum.state = Sum::State::kReleased;
  const bool matches = share.of.sum == sum.mark && share.noisy_share.size() == sum.values.size();
  if (matches) prio3::add_to(sum.values, share.noisy_share);
  // Its own noise is in already, so a hostile helper learns nothing from which way this goes.
  if (!matches || !is_possible(sum, account_.window)) give_up(sum);
  keep(std::move(sum));
  return true;
}

void SurveyLeader::keep(Sum sum) {
  WindowAccount changed = account_;
  const size_t number = sum.mark.number;
  changed.sums.resize(std::max(changed.sums.size(), number + 1));
  changed.sums[number] = std::move(sum);
  store_(changed);
  account_ = std::move(changed);
}

}  // namespace greenveil
