#include "greenveil/field/helper/helper_role.hpp"

#include "greenveil/field/helper/answer_store.hpp"
#include "greenveil/field/helper/survey_desk.hpp"
#include "greenveil/field/named_servers.hpp"
#include "greenveil/field/noise_time.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/field/service/store_upkeep.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/survey_topics.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"

namespace greenveil {
namespace {

class HelperRole : public Role {
 public:
  HelperRole(const HelperOptions& options, Metrics& metrics)
      : options_(options),
        link_(options.broker),
        named_(options.broker.keys),
        identity_(named_.own_key(&Servers::helpers, "a helper's")),
        trust_(named_.authority(), {}),
        store_(options.store, Database::Access::kWrite),
        retention_(options.retain_days),
        metrics_(metrics),
        surveys_(options_, identity_, trust_, link_, metrics) {
    trust_.name_centres(named_.servers().centres);
    link_.subscribe(std::string(topics::kServers));
    link_.subscribe(topics::of_every_junction(topics::kHelperRequest));
  }

  void step(double now_s) override {
    const std::vector<Publication> messages = link_.poll(now_s);
    follow_the_clock(slot_at(now_s));
    surveys_.follow_the_clock(now_s);
    retention_.prune(now_s, metrics_, [&](int64_t time_s) { return store_.remove_before(time_s); });
    for (const Publication& message : messages) take(message, now_s);
    answer_all();
    metrics_.set("broker_connected", link_.connected() ? 1 : 0);
  }

  std::vector<BrokerLink*> links() override { return {&link_}; }

 private:
  void follow_the_clock(uint32_t slot) {
    // After the clock is set back, closed rounds come again. Only under a new key is it safe to take them.
    if (!helper_ || slot + kClockLeewaySlots < latest_slot_) {
      helper_.emplace(identity_, draw_key_seed(random_), trust_);
      latest_slot_ = slot;
    }
    latest_slot_ = std::max(latest_slot_, slot);
    helper_->close_before(slot - kClockLeewaySlots);
    if (link_.connected() && std::exchange(offered_slot_, slot) != slot)
      link_.publish({std::string(topics::kHelperOffer), encode(helper_->offer(slot + kOfferLastsSlots))});
  }

  void take(const Publication& message, double now_s) {
    try {
      if (const std::optional<std::string> junction =
              topics::junction_in(message.topic, topics::kHelperRequest)) {
        take_request(*junction, message.payload, now_s);
      } else if (const std::optional<std::string> surveyed =
                     topics::junction_in(message.topic, topics::kSurveyRequest)) {
        surveys_.take_request(*surveyed, message.payload, now_s);
      } else if (named_.hear(message.payload)) {
        trust_.name_centres(named_.servers().centres);
      }
    } catch (const BadMessage& fault) {
      metrics_.add("refused_total");
      log_refusal("request_refused", {{"topic", message.topic}, {"cause", fault.what()}});
    }
  }

  void take_request(const std::string& junction, ByteView request, double now_s) {
    std::optional<Bytes> given;
    try_to_store(metrics_, [&] { given = store_.answer_to(digest_of(request)); });
    if (given) {
      link_.publish({topics::of(junction, topics::kHelperAnswer), std::move(*given)});
      return metrics_.add("retries_total");
    }
    if (!helper_->is_addressed_by(request)) return metrics_.add("requests_to_other_runs_total");
    expect(options_.junctions.empty() || options_.junctions.contains(junction), "an unknown junction");
    const auto draw_noise = [this](const Query& query) {
      const NoiseTime time(query.cells.size());
      return draw_server_noise(query, random_);
    };
    expect(helper_->accept(request, draw_noise, slot_at(now_s) + kClockLeewaySlots) == junction,
           "on another junction's topic");
    asked_.insert(junction);
  }

  void answer_all() {
    std::vector<const Helper::Answer*> answers;
    for (const std::string& junction : std::exchange(asked_, {}))
      answers.push_back(helper_->answer(junction));
    if (answers.empty() || !try_to_store(metrics_, [&] { store_.add(answers); })) return;
    for (const Helper::Answer* answer : answers) {
      link_.publish({topics::of(answer->round.junction, topics::kHelperAnswer), answer->message});
      metrics_.add("answers_total");
      metrics_.add(R"(reports_total{verdict="accepted"})", static_cast<double>(answer->accepted));
      metrics_.add(R"(reports_total{verdict="rejected"})", static_cast<double>(answer->rejected));
    }
  }

  HelperOptions options_;
  BrokerLink link_;
  NamedServers named_;
  SigningKey identity_;
  Trust trust_;
  Random random_ = Random::from_system();
  std::optional<Helper> helper_;
  AnswerStore store_;
  Retention retention_;
  Metrics& metrics_;
  SurveyDesk surveys_;
  uint32_t latest_slot_ = 0;
  uint32_t offered_slot_ = 0;
  std::set<std::string> asked_;  ///< Junctions, in this step.
};

}  // namespace

std::unique_ptr<Role> make_helper_role(const HelperOptions& options, Metrics& metrics) {
  return std::make_unique<HelperRole>(options, metrics);
}

}  // namespace greenveil
