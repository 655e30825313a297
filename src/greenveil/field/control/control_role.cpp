#include "greenveil/field/control/control_role.hpp"

#include <csignal>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/control/cabinet_watch.hpp"
#include "greenveil/field/control/commander.hpp"
#include "greenveil/field/control/control_record.hpp"
#include "greenveil/field/control/news_service.hpp"
#include "greenveil/field/control/plan_commands.hpp"
#include "greenveil/field/control/planner.hpp"
#include "greenveil/field/control/priority/priority_service.hpp"
#include "greenveil/field/control/signal_state.hpp"
#include "greenveil/field/ntcip/cabinet_link.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

Json to_json(const Commands& commands) {
  return {{"hold", phases_in(commands.holds)},
          {"force_off", phases_in(commands.force_offs)},
          {"omit", phases_in(commands.omits)},
          {"call", phases_in(commands.calls)}};
}

void log_decision(const Decision& decision) {
  log_info("decision", {{"time_s", decision.time_s},
                        {"subject", decision.subject},
                        {"action", decision.action},
                        {"reason", decision.reason}});
}

class ControlRole : public Role {
 public:
  ControlRole(ControlOptions options, Metrics& metrics)
      : options_(std::move(options)),
        site_(options_.site),
        junction_(junction_of(site_)),
        kind_(find_controller(options_.controller)),
        metrics_(metrics),
        line_(options_.cabinet, options_.snmp),
        cabinet_(site_, line_),
        commander_(site_, line_, keys(), metrics) {
    if (kind_ == nullptr) reject("there is no controller named '{}'", options_.controller);
    // Where there is a helper, the data centre would choose two-server and refuse these queries.
    if (!kind_->one_hot && !options_.mechanism && options_.broker &&
        !read_servers(options_.broker->keys).helpers.empty())
      options_.mechanism = Mechanism::kSecure;
    const bool on_two_servers = kind_->default_mechanism == Mechanism::kTwoServer;
    options_.settings.mechanism =
        options_.mechanism.value_or(on_two_servers ? Mechanism::kTwoServer : Mechanism::kSecure);
    require_mechanism_fits(*kind_, options_.settings.mechanism);
    options_.max_wait_s = std::max(options_.max_wait_s, cycle_s(junction_, &Phase::own_green_s));
    if (read_control_record(keys()).value_or(false)) take_up_an_earlier_run();
    if (!options_.broker) return;
    link_.emplace(*options_.broker).subscribe(topics::of(site_.id, topics::kRelease));
    news_.emplace(site_, neighbourhood_, *link_, metrics_);
    priority_.emplace(site_, options_.broker->keys, *link_, metrics_);
  }

  ~ControlRole() override {
    if (!commander_.may_have_commands_in_place()) return;
    try {
      CabinetLink(site_, options_.cabinet, options_.snmp).clear();
      commander_.cleared();
    } catch (const SnmpFailure& failure) {
      log_warning("masks_not_cleared", {{"cause", failure.what()}});
    }
  }

  void step(double now_s) override {
    if (link_) hear_broker(now_s);
    const Commander::Standing standing = commander_.standing();
    line_.receive(now_s);
    const bool fresh = hear_cabinet(now_s) || commander_.standing() != standing;
    const int64_t beat = beat_at(now_s);
    const bool on_the_beat = std::exchange(beat_, beat) != beat;
    if (on_the_beat) metrics_.add(seconds_in_mode_series(name_of(mode())), 1 / kBeatsASecond);
    if (!on_the_beat && !fresh) return;
    if (news_) news_->review(now_s);
    if (planner_) plan(now_s);
    const ControlMode wanted = wanted_mode(now_s);
    act(wanted, now_s);
    change_mode(shown_mode(wanted));
    // After the commands, so that the answer shows what came of them.
    cabinet_.poll(now_s);
    publish_signal_state(now_s);
    if (priority_) priority_->publish_status(desk(), name_of(mode()), gives_priority_in(mode()), now_s);
  }

  std::vector<BrokerLink*> links() override {
    return link_ ? std::vector{&*link_} : std::vector<BrokerLink*>();
  }

  [[nodiscard]] int descriptor() const override { return line_.descriptor(); }
  [[nodiscard]] bool has_asked() const override { return line_.has_sent(); }

  void on_signal(int number) override { options_.take_control = number == SIGUSR1; }

 private:
  [[nodiscard]] std::filesystem::path keys() const {
    return options_.broker ? options_.broker->keys : std::filesystem::path();
  }
  [[nodiscard]] ControlMode mode() const { return mode_.value_or(ControlMode::kCabinetSilent); }
  [[nodiscard]] RequestDesk* desk() { return planner_ ? &planner_->desk() : nullptr; }

  void take_up_an_earlier_run() {
    if (options_.take_control) {
      commander_.adopt({});
    } else {
      log_warning("earlier_run_had_control", {{"remedy", "greenveild control --let-go"}});
    }
  }

  void hear_broker(double now_s) {
    priority_->wake(now_s);
    for (const Publication& message : link_->poll(now_s)) {
      if (topics::junction_in(message.topic, topics::kRelease)) {
        hear_release(message, now_s);
      } else if (!priority_->hear(message, desk(), now_s)) {
        news_->hear(message, now_s);
      }
    }
    metrics_.set("broker_connected", link_->connected() ? 1 : 0);
  }

  void hear_release(const Publication& message, double now_s) {
    try {
      expect(planner_.has_value(), "too late");
      metrics_.add(planner_->hear(message.payload, now_s) ? "releases_total" : "aborted_rounds_total");
    } catch (const BadMessage& fault) {
      metrics_.add("refused_total");
      log_refusal("release_refused", {{"cause", fault.what()}});
    }
  }

  /// Returns whether there was any news.
  bool hear_cabinet(double now_s) {
    const CabinetWatch::News news = cabinet_.listen(now_s);
    for (const std::string& failure : news.failures) {
      metrics_.add("snmp_failures_total");
      log_refusal("snmp_failed", {{"cabinet", options_.cabinet.text()}, {"cause", failure}});
    }
    if (news.check != nullptr) judge(*news.check);
    const CabinetCheck* check = cabinet_.check();
    if (check == nullptr || !check->differences.empty()) {
      planner_.reset();
      broadcast_.forget();
    } else {
      follow_the_time_of_day(now_s);
      for (const CabinetWatch::Sighting& sighting : news.sightings) observe(sighting, *check);
    }
    return news.check != nullptr || !news.sightings.empty();
  }

  void judge(const CabinetCheck& check) {
    if (std::exchange(checked_before_, true)) {
      if (!check.differences.empty()) log_warning("cabinet_differs", {{"differences", check.differences}});
      return;
    }
    if (!check.differences.empty())
      reject("the junction file does not match the cabinet:\n  {}", join(check.differences, "\n  "));
    const std::optional<std::string> fault = backup_time_fault(check.backup_time_s);
    if (fault && options_.take_control) reject("will not take control: {}", *fault);
    log_info("cabinet_checked", {{"phases", site_.phases.size()}, {"backup_time_s", check.backup_time_s}});
  }

  void follow_the_time_of_day(double now_s) {
    const SurveyedPlan* due = plan_at(options_.surveyed, now_s);
    if (std::exchange(surveyed_, due) == due) return;
    planner_.reset();
    junction_ = due != nullptr ? due->junction : junction_of(site_);
    const double own_cycle_s = cycle_s(junction_, &Phase::own_green_s);
    options_.max_wait_s = std::max(options_.max_wait_s, own_cycle_s);
    log_info("own_plan", {{"from_survey", due != nullptr}, {"cycle_s", own_cycle_s}});
  }

  void observe(const CabinetWatch::Sighting& sighting, const CabinetCheck& check) {
    if (!planner_) start_planning(sighting, check);
    const Commands* written = commander_.commands();
    planner_->observe(sighting.status, sighting.asked_s, written != nullptr ? written->calls : 0);
    PolledStatus status = sighting.status;
    status.backup_time_s = cabinet_.backup_time_s();
    broadcast_.observe(status, sighting.asked_s, sighting.heard_s);
  }

  void start_planning(const CabinetWatch::Sighting& sighting, const CabinetCheck& check) {
    const bool has_neighbour =
        std::ranges::any_of(site_.legs, [](const Leg& leg) { return !leg.neighbour.empty(); });
    if (surveyed_ == nullptr && has_neighbour && !site_.actuated && !is_coordinated(sighting.status.pattern))
      junction_.own_offset_s = site_.offset_s;
    WiredLoops loops = loops_for(options_, junction_, check.poll.loop_phases());
    metrics_.set("lanes_with_loops", static_cast<double>(loops.loops().size()));
    follower_.emplace(site_, junction_);
    planner_.emplace(
        *kind_,
        ControllerSetup{.junction = junction_,
                        .settings = options_.settings,
                        .neighbourhood = neighbourhood_,
                        .random = Random::from_system(),
                        .max_wait_s = options_.max_wait_s,
                        .log = log_decision,
                        .survey = surveyed_ != nullptr ? std::optional(surveyed_->traffic) : std::nullopt,
                        .own_plan_actuated = site_.actuated},
        site_, std::move(loops), options_.plan_lifetime_s, sighting.status, sighting.asked_s);
  }

  void plan(double now_s) {
    std::optional<RoundOrder> order = planner_->advance(now_s);
    if (news_) news_->publish(now_s);
    if (!order) return;
    order->mechanism = options_.mechanism;
    metrics_.add("questions_total");
    if (link_) link_->publish({topics::of(site_.id, topics::kQuery), encode(*order)});
  }

  [[nodiscard]] ControlMode wanted_mode(double now_s) const {
    const PolledStatus* status = cabinet_.status();
    if (status == nullptr) return ControlMode::kCabinetSilent;
    if (override_in(*status)) return ControlMode::kYielding;
    if (!planner_ || !fits(*status, site_)) return ControlMode::kMismatch;
    if (!options_.take_control) return ControlMode::kShadow;
    if (backup_time_fault(cabinet_.backup_time_s())) return ControlMode::kUnsafeBackupTime;
    if (cabinet_.is_poor()) return ControlMode::kPoorLine;
    if (planner_->priority_alone_commands(now_s)) return ControlMode::kPriority;
    if (!planner_->is_informed(now_s)) return ControlMode::kNoReleases;
    // A change that the cabinet has begun by itself is left to finish.
    const bool mid_change =
        mode_ == ControlMode::kOwnPlan && status->yellows != 0 && commander_.commands() == nullptr;
    return planner_->leaves_it_to_the_cabinet() || mid_change ? ControlMode::kOwnPlan
                                                              : ControlMode::kCommanding;
  }

  /// It is not commanding until the cabinet has taken a write.
  [[nodiscard]] ControlMode shown_mode(ControlMode wanted) const {
    if (!commands_in(wanted) || commander_.standing() == Commander::Standing::kObeyed) return wanted;
    if (commander_.standing() == Commander::Standing::kRefused) return ControlMode::kWritesRefused;
    if (commander_.standing() == Commander::Standing::kUnanswered) return ControlMode::kWritesUnanswered;
    return mode_.value_or(ControlMode::kNoReleases);
  }

  void change_mode(ControlMode mode) {
    metrics_.set("mode", static_cast<double>(mode));
    metrics_.set("status_age_seconds", cabinet_.age_s());
    const bool still_starting =
        !mode_ && mode == ControlMode::kCabinetSilent && !cabinet_.has_fallen_silent();
    if (still_starting || std::exchange(mode_, mode) == mode) return;
    Json fields = {{"mode", name_of(mode)}};
    if (mode == ControlMode::kYielding) fields["cause"] = override_in(*cabinet_.status()).value_or("");
    (is_as_meant(mode) ? log_info : log_warning)("mode", fields);
  }

  void act(ControlMode mode, double now_s) {
    if (mode == ControlMode::kCabinetSilent || mode == ControlMode::kYielding)
      return commander_.back_off(now_s);
    const CabinetCheck& check = *cabinet_.check();
    // They may be those of a run that was killed, which last for as long as any other manager writes.
    if (options_.take_control && !std::exchange(looked_for_leftovers_, true) && check.commands_in_place)
      commander_.adopt(*check.commands_in_place);
    if (!commands_in(mode)) commander_.let_go(now_s);
    if (!commands_in(mode) && mode != ControlMode::kShadow) return;

    Commands commands = planner_->leaves_it_to_the_cabinet() && !planner_->priority_alone_commands(now_s)
                            ? Commands{}
                            : follower_->commands_for(planner_->plan(), planner_->lights(),
                                                      cabinet_.status()->ped_calls, options_.max_wait_s);
    if (std::exchange(commands_, commands) != commands)
      log_info(mode == ControlMode::kShadow ? "would_command" : "command", to_json(commands));
    if (mode == ControlMode::kShadow) return;
    // What masks do under coordination differs by make.
    if (check.poll.selects_patterns()) commands.pattern = kFreePattern;
    commander_.command(commands, cabinet_.backup_time_s(), now_s);
  }

  void publish_signal_state(double now_s) {
    if (!link_) return;
    const Commands* written = commands_in(mode()) ? commander_.commands() : nullptr;
    const std::optional<std::string> text =
        broadcast_.message_due(now_s, name_of(mode()), written != nullptr ? &planner_->plan() : nullptr,
                               written, options_.max_wait_s);
    if (text) link_->publish({topics::of(site_.id, topics::kSignal), {text->begin(), text->end()}});
  }

  ControlOptions options_;
  const Site& site_;
  Junction junction_;
  const SurveyedPlan* surveyed_ = nullptr;
  const ControllerKind* kind_;
  Metrics& metrics_;
  SnmpLine line_;
  CabinetWatch cabinet_;
  Commander commander_;
  Neighbourhood neighbourhood_;
  std::optional<BrokerLink> link_;
  std::optional<NewsService> news_;          ///< With the link.
  std::optional<PriorityService> priority_;  ///< With the link.
  std::optional<Planner> planner_;
  std::optional<PlanFollower> follower_;  ///< With the planner.
  std::optional<ControlMode> mode_;
  SignalBroadcast broadcast_{site_, junction_};
  Commands commands_;  ///< As last logged.
  int64_t beat_ = 0;
  bool checked_before_ = false;
  bool looked_for_leftovers_ = false;
};

}  // namespace

WiredLoops loops_for(const ControlOptions& options, const Junction& junction,
                     const std::vector<int>& loop_phases) {
  const bool has_own = options.site.actuated || !options.site.loops.empty();
  if (options.loops == LoopUse::kNever || (options.loops == LoopUse::kOwn && !has_own)) return {};
  return {options.site, junction, loop_phases};
}

std::optional<std::string> backup_time_fault(long backup_time_s) {
  if (backup_time_s >= 1 && backup_time_s <= kLongestSafeBackupTimeS) return std::nullopt;
  return fmt::format(
      "the cabinet's backup time is {} s, so a crash could leave a hold in place; set it from 1 to {} s",
      backup_time_s, kLongestSafeBackupTimeS);
}

std::unique_ptr<Role> make_control_role(const ControlOptions& options, Metrics& metrics) {
  return std::make_unique<ControlRole>(options, metrics);
}

}  // namespace greenveil
