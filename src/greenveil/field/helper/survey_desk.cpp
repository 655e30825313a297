#include "greenveil/field/helper/survey_desk.hpp"

#include <utility>

#include "greenveil/field/service/log.hpp"
#include "greenveil/field/service/store_home.hpp"
#include "greenveil/field/survey_noise.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/survey_topics.hpp"

namespace greenveil {
namespace {

/// From a window's closing, for a data centre that is slow to ask.
constexpr double kSumsAreKeptDays = 30;

}  // namespace

SurveyDesk::SurveyDesk(const HelperOptions& options, SigningKey identity, Trust& trust, BrokerLink& link,
                       Metrics& metrics)
    : options_(options),
      identity_(std::move(identity)),
      trust_(trust),
      link_(link),
      metrics_(metrics),
      store_(options.store),
      retention_(kSumsAreKeptDays) {
  link_.subscribe(topics::of_every_junction(topics::kSurveyRequest));
}

void SurveyDesk::begin_run(uint32_t slot) {
  // Two runs with the same sums would each release them.
  if (!lock_) lock_ = try_lock_beside(options_.store);
  if (!lock_) return;
  try_to_store(metrics_, [&] {
    is_a_copy_ = !store_.settle_in(options_.store_moved);
    if (is_a_copy_)
      return log_warning("no_part_in_surveys", {{"store", options_.store.string()}, {"cause", kCopiedStore}});
    helper_.emplace(SurveyHelper::Setup{identity_,
                                        draw_key_seed(random_),
                                        store_.name(random_),
                                        {slot, options_.seal_late},
                                        store_.sums(),
                                        [this](const RunningSum& sum) { store_.put(sum); },
                                        timed_window_noise(random_),
                                        options_.junctions},
                    trust_);
  });
}

void SurveyDesk::follow_the_clock(double now_s) {
  const uint32_t slot = slot_at(now_s);
  if (std::exchange(slot_, slot) == slot) return;
  if (!helper_ && !is_a_copy_) begin_run(slot);
  metrics_.set("serves_surveys", helper_ ? 1 : 0);
  if (!helper_) return;
  if (slot + kClockLeewaySlots < latest_slot_) {
    helper_->change_key(draw_key_seed(random_));
    latest_slot_ = slot;
  }
  latest_slot_ = std::max(latest_slot_, slot);
  retention_.prune(now_s, metrics_, [&](int64_t time_s) {
    helper_->forget_before(static_cast<uint32_t>(std::max<int64_t>(0, time_s)));
    return store_.remove_before(time_s);
  });
  metrics_.set("survey_sums", static_cast<double>(helper_->sums()));
  link_.publish({std::string(topics::kSurveyOffer), encode(helper_->offer(slot + kOfferLastsSlots))});
}

void SurveyDesk::take_request(const std::string& junction, ByteView request, double now_s) {
  std::optional<SurveyHelper::Answer> answer;
  if (helper_) try_to_store(metrics_, [&] { answer = helper_->answer(request, slot_at(now_s)); });
  if (!answer) return;
  link_.publish({topics::of(junction, topics::kSurveyAnswer), std::move(answer->message)});
  if (answer->is_repeated) return metrics_.add("retries_total");
  if (answer->lacks_the_sum) {
    log_refusal("survey_sum_lacking",
                {{"junction", junction}, {"cause", "one server's store is a restored one"}});
  } else if (two_server::survey_type_of(request) == two_server::SurveyType::kClosing) {
    log_info("survey_sum_sealed", {{"junction", junction}});
    metrics_.add("survey_sums_sealed_total");
  }
  metrics_.add(R"(survey_reports_total{verdict="accepted"})", static_cast<double>(answer->accepted));
  metrics_.add(R"(survey_reports_total{verdict="rejected"})", static_cast<double>(answer->rejected));
}

}  // namespace greenveil
