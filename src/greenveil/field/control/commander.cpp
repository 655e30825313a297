#include "greenveil/field/control/commander.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/field/control/control_record.hpp"
#include "greenveil/field/service/log.hpp"
#include "greenveil/signal/junction.hpp"

namespace greenveil {
namespace {

constexpr double kRepeatS = 1;
/// A cabinet that answers polls but not writes has most likely been given a community that may only read.
constexpr double kUnansweredS = 4;
/// With a poll's delay before it, the last write is well within a second of an override.
constexpr double kBackOffS = 0.35;

}  // namespace

void Commander::command(const Commands& commands, long backup_time_s, double now_s) {
  backing_off_since_s_.reset();
  if (!commanding_since_s_) commanding_since_s_ = obeyed_s_ = now_s;
  if (standing_ != Standing::kRefused && std::abs(now_s - obeyed_s_) > kUnansweredS)
    standing_ = Standing::kUnanswered;
  if (standing_ == Standing::kRefused) {
    // What it refuses may be one value alone, and the commands before must not stay in force.
    if (std::abs(now_s - sent_s_) >= kRepeatS - kInstantS)
      write(is_clearing_ ? commands : Commands{}, !is_clearing_, now_s);
  } else if (is_due(commands, std::min(kRepeatS, static_cast<double>(backup_time_s) / 3), now_s)) {
    write(commands, false, now_s);
  }
}

void Commander::let_go(double now_s) {
  backing_off_since_s_.reset();
  clear(now_s);
}

void Commander::back_off(double now_s) {
  // What an earlier run left can wait until the cabinet is seen to be free.
  if (last_write_ == 0) return;
  if (!backing_off_since_s_) backing_off_since_s_ = now_s;
  if (std::abs(now_s - *backing_off_since_s_) < kBackOffS) clear(now_s);
}

void Commander::clear(double now_s) {
  commanding_since_s_.reset();
  standing_ = Standing::kIdle;
  if (in_place_ && (!is_clearing_ || is_due({}, kRepeatS, now_s))) write({}, true, now_s);
}

void Commander::adopt(RareWrites rare) {
  is_clearing_ = false;
  last_command_ = last_write_;
  if (!std::exchange(in_place_, true)) write_control_record(keys_, true);
  rare_ = {rare_.pattern || rare.pattern, rare_.ped_omits || rare.ped_omits};
}

void Commander::cleared() {
  rare_ = {};
  if (!std::exchange(in_place_, false)) return;
  write_control_record(keys_, false);
  log_info("masks_cleared");
}

bool Commander::is_due(const Commands& commands, double repeat_s, double now_s) const {
  const double wait_s = last_answered_ == last_write_ ? repeat_s : std::min(repeat_s, line_.patience_s());
  return commands != sent_ || std::abs(now_s - sent_s_) >= wait_s - kInstantS;
}

void Commander::write(const Commands& commands, bool clearing, double now_s) {
  sent_ = commands;
  sent_s_ = now_s;
  is_clearing_ = clearing;
  ++last_write_;
  // A write whose answer is lost may still have landed.
  if (!clearing) adopt({commands.pattern != kStandbyPattern, commands.ped_omits != 0});
  line_.set(writes_for(commands, site_, rare_),
            [this, number = last_write_, clearing, now_s](const SnmpLine::Answer& answer) {
              hear(answer, number, clearing, now_s);
            });
}

void Commander::hear(const SnmpLine::Answer& answer, size_t number, bool clearing, double sent_s) {
  if (number < last_answered_) return;
  last_answered_ = number;
  if (answer.refusal) {
    metrics_.add("writes_refused_total");
    metrics_.add("snmp_failures_total");
    log_refusal("write_refused", {{"cause", *answer.refusal}});
  } else {
    metrics_.add("writes_total");
  }
  if (clearing) {
    if (!answer.refusal && number > last_command_ && !commanding_since_s_) cleared();
  } else if (commanding_since_s_) {
    standing_ = answer.refusal ? Standing::kRefused : Standing::kObeyed;
    obeyed_s_ = sent_s;
  }
}

}  // namespace greenveil
