#include "greenveil/field/vehicle/vehicle_role.hpp"

#include <chrono>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/service/file_lock.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/field/vehicle/fix_input.hpp"
#include "greenveil/privacy/survey_topics.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

/// Two units on one file would each spend the whole budget.
Descriptor lock_beside(const fs::path& file) {
  std::optional<Descriptor> lock = try_lock_beside(file);
  if (!lock) reject("{}: another vehicle service is using it", file.string());
  return std::move(*lock);
}

std::unique_ptr<OnBoardUnit> unit_for(const VehicleOptions& options) {
  const fs::path& file = options.budget_file;
  OnBoardUnit::Setup setup{SigningKey(read_seed(options.broker.keys / kSigningSeed)),
                           read_anchors(options.broker.keys), options.policy, "",
                           [file](const std::string& text) { write_privately(file, text); }};
  setup.servers = read_servers(options.broker.keys);
  if (fs::exists(file) && (setup.stored_budget = read_text(file)).empty())
    reject("{}: is empty", file.string());
  try {
    return std::make_unique<OnBoardUnit>(std::move(setup));
  } catch (const InputError& error) {
    reject("{}: {}", file.string(), error.what());
  }
}

class VehicleRole : public Role {
 public:
  VehicleRole(const VehicleOptions& options, Metrics& metrics)
      : standing_(options.broker),
        rounds_(options.broker, true),
        reports_(options.broker, true),
        lock_(lock_beside(options.budget_file)),
        unit_(unit_for(options)),
        keep_connection_(options.keep_connection),
        surveys_only_(options.policy.surveys_only),
        metrics_(metrics) {
    for (const Site& site : options.sites) unit_->learn(map_of(site));
  }

  void step(double now_s) override {
    input_.read(metrics_, [&](std::string_view line) { unit_->observe(fix_from(line), now_s); });
    // Each message gets the time at which its turn comes, or a flood ahead of it could use up an answer's
    // hold.
    const auto start = std::chrono::steady_clock::now();
    for (BrokerLink* link : links()) {
      for (const Publication& message : link->poll(now_s)) {
        const std::chrono::duration<double> waited = std::chrono::steady_clock::now() - start;
        unit_->receive(message.topic, message.payload, now_s + waited.count());
      }
    }
    // A request made with no connection would be lost, and the next is seconds away.
    if (standing_.connected()) send(now_s);
    const OnBoardUnit::Counts& counts = unit_->counts();
    if (static_cast<double>(counts.store_failures) > metrics_.value("store_failures_total"))
      log_refusal("budget_not_stored");
    if (static_cast<double>(counts.rounds_declined) > metrics_.value("rounds_declined_total"))
      log_refusal("round_declined", {{"cause", unit_->decline_cause()}});
    metrics_.set("rounds_declined_total", static_cast<double>(counts.rounds_declined));
    metrics_.set("broker_connected", standing_.connected() ? 1 : 0);
    metrics_.set("pseudonyms", static_cast<double>(unit_->pseudonyms()));
    metrics_.set("rounds_joined_total", static_cast<double>(counts.rounds_joined));
    metrics_.set("answers_sent_total", static_cast<double>(counts.answers_sent));
    metrics_.set("refused_total", static_cast<double>(counts.messages_refused));
    metrics_.set("store_failures_total", static_cast<double>(counts.store_failures));
    metrics_.set("surveys_joined_total", static_cast<double>(counts.surveys_joined));
    metrics_.set("surveys_past_bound_total", static_cast<double>(counts.surveys_past_bound));
    metrics_.set("survey_reports_sent_total", static_cast<double>(counts.survey_reports_sent));
    metrics_.set("survey_reports_held", static_cast<double>(unit_->survey_reports_held()));
  }

  std::vector<BrokerLink*> links() override {
    std::vector<BrokerLink*> in_use = {&standing_};
    // With no live rounds to wait for, an idle connection would only link one junction to the next.
    if (!surveys_only_ || !unit_->round_topics().empty()) in_use.push_back(&rounds_);
    if (!unit_->survey_topics().empty()) in_use.push_back(&reports_);
    return in_use;
  }
  [[nodiscard]] int descriptor() const override { return FixInput::descriptor(); }
  [[nodiscard]] bool finished() const override { return input_.ended(); }

 private:
  void send(double now_s) {
    const std::vector<Publication> publications = unit_->outgoing(now_s);
    if (std::exchange(epoch_, unit_->round_epoch()) != unit_->round_epoch() && !keep_connection_)
      rounds_.renew();
    standing_.subscribe_only(unit_->standing_topics());
    rounds_.subscribe_only(unit_->round_topics());
    if (unit_->survey_topics().empty()) reports_.renew();
    reports_.subscribe_only(unit_->survey_topics());
    for (const Publication& publication : publications) link_for(publication.topic).publish(publication);
  }

  BrokerLink& link_for(const std::string& topic) {
    if (topics::junction_in(topic, topics::kSurveyReport)) return reports_;
    return topic == topics::kEnrolRequest ? standing_ : rounds_;
  }

  BrokerLink standing_;
  BrokerLink rounds_;
  BrokerLink reports_;  ///< Connected only while a survey's report is due.
  Descriptor lock_;
  std::unique_ptr<OnBoardUnit> unit_;
  bool keep_connection_;
  bool surveys_only_;
  Metrics& metrics_;
  uint64_t epoch_ = 0;
  FixInput input_;
};

}  // namespace

std::unique_ptr<Role> make_vehicle_role(const VehicleOptions& options, Metrics& metrics) {
  return std::make_unique<VehicleRole>(options, metrics);
}

}  // namespace greenveil
