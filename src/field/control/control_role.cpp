#include "greenveil/field/control/control_role.hpp"

#include <csignal>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/control/news_exchange.hpp"
#include "greenveil/field/control/plan_commands.hpp"
#include "greenveil/field/control/planner.hpp"
#include "greenveil/field/control/priority/priority_service.hpp"
#include "greenveil/field/control/signal_state.hpp"
#include "greenveil/field/ntcip/cabinet_link.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

constexpr double kPollsASecond = 10;
/// After a longer gap, a whole change of the lights could have gone unseen.
constexpr double kLongestGapS = 3;
constexpr double kCompareEveryS = 60;
constexpr std::array<const char*, 9> kModeNames = {"cabinet_silent", "mismatch",           "yielding",
                                                   "shadow",         "unsafe_backup_time", "no_releases",
                                                   "commanding",     "own_plan",           "priority"};

Json to_json(const Commands& commands) {
  return {{"hold", phases_in(commands.holds)},
          {"force_off", phases_in(commands.force_offs)},
          {"omit", phases_in(commands.omits)},
          {"call", phases_in(commands.calls)}};
}

bool is_overridden(const CabinetStatus& status) {
  return (status.alarms & kPreemptionAlarm) != 0 || status.flash != kNotFlashing ||
         status.control == kManualControl;
}

bool writes_in(ControlMode mode) {
  return mode == ControlMode::kCommanding || mode == ControlMode::kPriority;
}

/// It is commanding, or would for a public vehicle.
bool gives_priority_in(ControlMode mode) {
  return writes_in(mode) || mode == ControlMode::kNoReleases || mode == ControlMode::kOwnPlan;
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
        cabinet_(site_, options_.cabinet, options_.snmp),
        metrics_(metrics),
        news_(site_, neighbourhood_) {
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
    if (!options_.broker) return;
    link_.emplace(*options_.broker).subscribe(topics::of(site_.id, topics::kRelease));
    for (const std::string& topic : news_.topics()) link_->subscribe(topic);
    priority_.emplace(site_, options_.broker->keys, *link_, metrics_);
  }

  ~ControlRole() override { let_go(); }

  void step(double now_s) override {
    if (link_) {
      priority_->wake(now_s);
      for (const Publication& message : link_->poll(now_s)) {
        if (topics::junction_in(message.topic, topics::kRelease)) {
          hear_release(message, now_s);
        } else if (!priority_->hear(message, desk(), now_s)) {
          hear_news(message, now_s);
        }
      }
      metrics_.set("broker_connected", link_->connected() ? 1 : 0);
    }
    const auto poll = static_cast<int64_t>(now_s * kPollsASecond + 1e-3);
    const int64_t polls_apart = status_ ? 1 : static_cast<int64_t>(kPollsASecond);
    if (std::abs(poll - poll_) < polls_apart) return;
    poll_ = poll;
    if (std::abs(now_s - status_s_) > kLongestGapS) {
      status_.reset();
      planner_.reset();
    }
    review_news(now_s);
    const bool fresh = read_cabinet(now_s);
    if (fresh && differences_.empty()) plan(now_s);
    change_mode(mode_at(now_s));
    if (fresh) act(now_s);
    publish_signal_state(now_s);
    if (priority_) priority_->publish_status(desk(), mode_name(), gives_priority_in(*mode_), now_s);
  }

  std::vector<BrokerLink*> links() override {
    return link_ ? std::vector{&*link_} : std::vector<BrokerLink*>();
  }

  void on_signal(int number) override { options_.take_control = number == SIGUSR1; }

 private:
  [[nodiscard]] RequestDesk* desk() { return planner_ ? &planner_->desk() : nullptr; }
  [[nodiscard]] const char* mode_name() const { return kModeNames[static_cast<size_t>(*mode_)]; }

  void hear_release(const Publication& message, double now_s) {
    try {
      expect(planner_.has_value(), "too late");
      metrics_.add(planner_->hear(message.payload, now_s) ? "releases_total" : "aborted_rounds_total");
    } catch (const BadMessage& fault) {
      metrics_.add("refused_total");
      log_refusal("release_refused", {{"cause", fault.what()}});
    }
  }

  void hear_news(const Publication& message, double now_s) {
    try {
      news_.hear(message, now_s);
      metrics_.add("news_total");
    } catch (const BadMessage& fault) {
      metrics_.add("news_refused_total");
      log_refusal("news_refused", {{"topic", message.topic}, {"cause", fault.what()}});
    }
  }

  void review_news(double now_s) {
    news_.expire(now_s);
    const std::vector<std::string> heard = news_.heard();
    metrics_.set("neighbours_heard", static_cast<double>(heard.size()));
    if (heard == neighbours_heard_) return;
    (heard.size() < neighbours_heard_.size() ? log_warning : log_info)("neighbours", {{"heard", heard}});
    neighbours_heard_ = heard;
  }

  bool read_cabinet(double now_s) {
    try {
      const CabinetStatus status = cabinet_.status();
      if (!vouched_for_ || std::abs(now_s - compared_s_) >= kCompareEveryS) compare(status, now_s);
      status_ = status;
      status_s_ = now_s;
      return true;
    } catch (const SnmpFailure& failure) {
      report(failure);
      // A cabinet that has been silent may have been swapped or reprogrammed.
      vouched_for_ = vouched_for_ && status_;
      return false;
    }
  }

  void compare(const CabinetStatus& status, double now_s) {
    const bool first = compared_s_ == 0;
    // With an earlier comparison to go on, one that fails can wait for its next turn.
    if (vouched_for_) compared_s_ = now_s;
    differences_ = cabinet_.differences();
    vouched_for_ = true;
    compared_s_ = now_s;
    if (first && !differences_.empty())
      reject("the junction file does not match the cabinet:\n  {}", join(differences_, "\n  "));
    const std::optional<std::string> fault = backup_time_fault(status.backup_time_s);
    if (first && fault && options_.take_control) reject("will not take control: {}", *fault);
    if (first)
      log_info("cabinet_checked", {{"phases", site_.phases.size()}, {"backup_time_s", status.backup_time_s}});
    if (!differences_.empty()) {
      log_warning("cabinet_differs", {{"differences", differences_}});
      planner_.reset();
    }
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

  void plan(double now_s) {
    follow_the_time_of_day(now_s);
    if (!planner_)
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
          site_, options_.plan_lifetime_s, *status_, now_s);
    std::optional<RoundOrder> order = planner_->observe(*status_, now_s);
    if (link_) {
      for (const Publication& message : news_.outgoing(now_s)) link_->publish(message);
    }
    if (!order) return;
    order->mechanism = options_.mechanism;
    metrics_.add("questions_total");
    if (link_) link_->publish({topics::of(site_.id, topics::kQuery), encode(*order)});
  }

  [[nodiscard]] ControlMode mode_at(double now_s) const {
    if (!status_) return ControlMode::kCabinetSilent;
    if (is_overridden(*status_)) return ControlMode::kYielding;
    if (!planner_ || !fits(*status_, site_)) return ControlMode::kMismatch;
    if (!options_.take_control) return ControlMode::kShadow;
    if (backup_time_fault(status_->backup_time_s)) return ControlMode::kUnsafeBackupTime;
    if (planner_->priority_alone_commands(now_s)) return ControlMode::kPriority;
    if (!planner_->is_informed(now_s)) return ControlMode::kNoReleases;
    // A change that the cabinet has begun by itself is left to finish.
    const bool mid_change = mode_ == ControlMode::kOwnPlan && status_->yellows != 0;
    return planner_->leaves_it_to_the_cabinet() || mid_change ? ControlMode::kOwnPlan
                                                              : ControlMode::kCommanding;
  }

  void change_mode(ControlMode mode) {
    metrics_.set("mode", static_cast<double>(mode));
    if (std::exchange(mode_, mode) == mode) return;
    const bool as_meant = writes_in(mode) || mode == ControlMode::kShadow || mode == ControlMode::kOwnPlan;
    (as_meant ? log_info : log_warning)("mode", {{"mode", mode_name()}});
  }

  void act(double now_s) {
    if (!writes_in(*mode_)) let_go();
    if (!writes_in(*mode_) && mode_ != ControlMode::kShadow) return;
    const Commands commands =
        planner_->leaves_it_to_the_cabinet() && !planner_->priority_alone_commands(now_s)
            ? Commands{}
            : commands_for(planner_->plan(), planner_->lights(), status_->ped_calls, site_, junction_,
                           options_.max_wait_s);
    const bool changed = std::exchange(commands_, commands) != commands;
    if (changed) log_info(mode_ == ControlMode::kShadow ? "would_command" : "command", to_json(commands));
    const double repeat_s = std::min(1.0, static_cast<double>(status_->backup_time_s) / 3);
    if (mode_ == ControlMode::kShadow || (!changed && written_s_ && now_s - *written_s_ < repeat_s)) return;
    // A write whose answer is lost may still have landed.
    masks_set_ = true;
    written_s_ = write(commands) ? std::optional(now_s) : std::nullopt;
  }

  void let_go() {
    written_s_.reset();
    if (masks_set_ && write({})) {
      masks_set_ = false;
      log_info("masks_cleared");
    }
  }

  bool write(const Commands& commands) {
    try {
      cabinet_.command(commands);
      metrics_.add("writes_total");
      return true;
    } catch (const SnmpFailure& failure) {
      report(failure);
      return false;
    }
  }

  void report(const SnmpFailure& failure) {
    metrics_.add("snmp_failures_total");
    log_refusal("snmp_failed", {{"cabinet", options_.cabinet.text()}, {"cause", failure.what()}});
  }

  void publish_signal_state(double now_s) {
    if (!link_) return;
    if (planner_ && status_s_ == now_s) broadcast_.observe(*status_, now_s, now_s);
    if (!planner_) broadcast_.forget();
    const bool writes = writes_in(*mode_);
    const std::optional<std::string> text =
        broadcast_.message_due(now_s, mode_name(), writes ? &planner_->plan() : nullptr,
                               writes ? &commands_ : nullptr, options_.max_wait_s);
    if (text) link_->publish({topics::of(site_.id, topics::kSignal), {text->begin(), text->end()}});
  }

  ControlOptions options_;
  const Site& site_;
  Junction junction_;
  const SurveyedPlan* surveyed_ = nullptr;
  const ControllerKind* kind_;
  CabinetLink cabinet_;
  Metrics& metrics_;
  std::optional<BrokerLink> link_;
  std::optional<PriorityService> priority_;  ///< With the link.
  Neighbourhood neighbourhood_;
  NewsExchange news_;
  std::vector<std::string> neighbours_heard_;
  std::optional<Planner> planner_;
  std::optional<ControlMode> mode_;

  int64_t poll_ = 0;
  std::optional<CabinetStatus> status_;
  double status_s_ = 0;
  std::vector<std::string> differences_;
  double compared_s_ = 0;
  bool vouched_for_ = false;  ///< Compared since it was last silent.

  Commands commands_;
  std::optional<double> written_s_;
  bool masks_set_ = false;
  SignalBroadcast broadcast_{site_, junction_};
};

}  // namespace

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
