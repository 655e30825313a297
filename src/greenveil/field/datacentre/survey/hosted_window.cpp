#include "greenveil/field/datacentre/survey/hosted_window.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/field/datacentre/hosted_round.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/field/service/store_upkeep.hpp"
#include "greenveil/field/survey_noise.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/survey_topics.hpp"

namespace greenveil {
namespace {

using two_server::SurveyOffer;
using State = WindowAccount::Sum::State;

/// Reports close with the first request to the helper. The others are the same bytes, in case of a loss.
constexpr std::array<double, 3> kSendBatchS = {0.8, 1.6, 2.4};
constexpr double kGiveUpBatchS = 3.2;
/// No round opens so near the closing time that a helper whose clock is ahead would refuse it.
constexpr double kLastRoundBeforeS = kGiveUpBatchS + kClockLeewaySlots;
/// Another helper's store means another sum, with noise of its own. Vehicles keep their reports meanwhile.
constexpr double kWaitForOwnHelperS = 300;

bool is_due(double deadline_s, double elapsed_s) { return elapsed_s >= deadline_s - 1e-3; }

}  // namespace

HostedWindow::HostedWindow(FieldSurvey::Window stored, uint32_t turn, Means& means)
    : watch(std::move(stored.watch)),
      means_(means),
      turn_(turn),
      questions_(decode_window_questions(stored.account.window.questions)),
      announcement_(announce(stored.account.window, means.centre)),
      leader_(std::move(stored.account), means.run, means.store) {}

void HostedWindow::begin_second(double now_s, bool can_ask, std::vector<Publication>& outgoing) {
  const uint32_t slot = slot_at(now_s);
  const bool has_its_turn = can_ask && slot % kRoundEveryS == turn_;
  if (slot >= account().window.closes_s) return close(slot, has_its_turn, outgoing);
  if (can_ask && counts_visits_at(slot)) {
    outgoing.push_back({topics::of(junction(), topics::kSurveyWindow), announcement_});
    ++watch.open_s;
    watch_is_stored = false;
  }
  if (has_its_turn && slot >= questions_.days.front().from_s &&
      now_s + kLastRoundBeforeS < account().window.closes_s)
    open_round(now_s, outgoing);
}

const SurveyOffer* HostedWindow::choose_offer(double now_s) {
  const std::vector<SurveyOffer>& offers = means_.offers;
  const auto own =
      std::ranges::find_if(offers, [&](const SurveyOffer& offer) { return leader_.has_sum_with(offer); });
  if (own != offers.end()) {
    own_helper_missed_s_.reset();
    return &*own;
  }
  if (account().has(State::kRunning)) {
    if (!own_helper_missed_s_) own_helper_missed_s_ = now_s;
    if (std::abs(now_s - *own_helper_missed_s_) < kWaitForOwnHelperS) return nullptr;
  }
  // Rendezvous hashing.
  const auto best = std::ranges::max_element(offers, {}, [&](const SurveyOffer& offer) {
    return unit_hash(Reader(offer.store).get<uint64_t>(), junction());
  });
  return best == offers.end() ? nullptr : &*best;
}

void HostedWindow::open_round(double now_s, std::vector<Publication>& outgoing) {
  end_round();
  try {
    const SurveyOffer* offer = choose_offer(now_s);
    expect(offer != nullptr, "its helper is not heard from, or the broker's access list predates surveys");
    round_ = std::make_unique<Round>(Round{{means_.centre, BoxKey(draw_key_seed(means_.random))},
                                           {means_.authority, means_.centre.public_key()},
                                           now_s});
    const uint32_t slot = slot_at(now_s);
    outgoing.push_back({topics::of(junction(), topics::kSurveyRound),
                        leader_.invite(round_->keys, round_->trust, *offer, slot, slot,
                                       kMaxPacketBytes - kRoomForFramingBytes)});
  } catch (const BadMessage& fault) {
    end_round();
    means_.metrics.add("survey_rounds_not_held_total");
    log_refusal("survey_round_not_held", {{"junction", junction()}, {"cause", fault.what()}});
  }
}

void HostedWindow::advance(double now_s, std::vector<Publication>& outgoing) {
  if (!round_) return;
  const double elapsed_s = std::abs(now_s - round_->opened_s);
  if (round_->requests < kSendBatchS.size() && is_due(kSendBatchS[round_->requests], elapsed_s)) {
    ++round_->requests;
    if (std::optional<Bytes> batch = leader_.batch())
      outgoing.push_back({topics::of(junction(), topics::kSurveyRequest), std::move(*batch)});
  } else if (is_due(kGiveUpBatchS, elapsed_s) || !leader_.in_a_round()) {
    end_round();
  }
}

void HostedWindow::end_round() {
  if (const size_t reports = leader_.reports_in_round(); reports > 0) {
    means_.metrics.add(R"(survey_reports_total{outcome="lost"})", static_cast<double>(reports));
    log_refusal("survey_round_failed",
                {{"junction", junction()}, {"reports", reports}, {"cause", "the helper did not answer"}});
  }
  leader_.abandon_round();
  round_.reset();
}

void HostedWindow::receive(ByteView report) {
  expect(round_->forgeries < kMostRefusalsInARound, "too many forgeries in this round");
  const Intake::Receipt receipt = leader_.receive(report);
  round_->forgeries += static_cast<size_t>(receipt == Intake::Receipt::kForged);
  expect(receipt != Intake::Receipt::kForged, "not authentic");
  expect(receipt != Intake::Receipt::kDropped, "malformed, repeated, late or past the limit");
}

bool HostedWindow::hear_verdicts(ByteView message) {
  const size_t reports = leader_.reports_in_round();
  if (reports == 0) return false;
  const size_t lost_before = account().total().vehicles_lost;
  size_t added = 0;
  try {
    try_to_store(means_.metrics, [&] { added = leader_.finish_round(message); });
  } catch (const BadMessage&) {
    if (leader_.in_a_round()) return false;
  }
  means_.metrics.add(R"(survey_reports_total{outcome="added"})", static_cast<double>(added));
  means_.metrics.add(R"(survey_reports_total{outcome="lost"})", static_cast<double>(reports - added));
  note_losses(lost_before, "one server's store is a restored one; a new sum is begun");
  return true;
}

void HostedWindow::close(uint32_t slot, bool asks, std::vector<Publication>& outgoing) {
  end_round();
  bool may_seal = true;
  if (account().has(State::kRunning))
    try_to_store(means_.metrics, [&] { may_seal = leader_.seal(slot, timed_window_noise(means_.random)); });
  if (!may_seal && !std::exchange(has_warned_of_sealing_, true)) {
    log_warning(
        "survey_not_sealed",
        {{"junction", junction()},
         {"cause",
          "the window closed before this run began, so its store may be a restored one; see --seal-late"}});
  }
  if (!asks) return;
  for (Bytes& request : leader_.closing_requests(means_.centre))
    outgoing.push_back({topics::of(junction(), topics::kSurveyRequest), std::move(request)});
}

bool HostedWindow::hear_share(const two_server::ClosedShare& share) {
  const size_t lost_before = account().total().vehicles_lost;
  bool taken = false;
  try_to_store(means_.metrics, [&] { taken = leader_.take_share(share); });
  if (!taken) return false;
  note_losses(lost_before, "the helper's share is missing or impossible");
  if (!account().has(State::kSealed))
    log_info("survey_window_closed", {{"junction", junction()}, {"vehicles", account().total().vehicles}});
  return true;
}

void HostedWindow::note_losses(size_t lost_before, const char* cause) {
  const size_t lost = account().total().vehicles_lost - lost_before;
  if (lost == 0) return;
  means_.metrics.add("survey_sums_lost_total");
  log_warning("survey_sum_lost", {{"junction", junction()}, {"reports", lost}, {"cause", cause}});
}

void HostedWindow::note_lights(const LightsFollower::Shown& shown, double now_s) {
  if (!counts_visits_at(now_s)) return;
  watch.lights.add(questions_.questionnaire, shown.before, shown.state, shown.seconds);
  watch_is_stored = false;
}

}  // namespace greenveil
