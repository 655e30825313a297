#include "greenveil/field/cabinet/transaction.hpp"

#include <fmt/core.h>

#include "greenveil/field/cabinet/cycle_plan.hpp"

namespace greenveil::emulator {
namespace {

/// Long enough to catch out a manager that does not wait.
constexpr double kCheckTimeS = 0.2;

}  // namespace

SetRefusal Transaction::refusal_of_command(long command, size_t manager) const {
  if (state_ == kVerifying) return SetRefusal::kBadValue;
  if (state_ != kNormal && manager != owner_) return SetRefusal::kGeneral;
  const bool in_order = state_ == kNormal
                            ? command == kOpen
                            : command == kNormal || command == (state_ == kOpen ? kVerifying : kOpen);
  return in_order ? SetRefusal::kNone : SetRefusal::kBadValue;
}

void Transaction::command(long command, size_t manager) {
  // One request may hold several commands, which were all judged before the first took effect.
  if (refusal_of_command(command, manager) != SetRefusal::kNone) return;
  if (state_ == kNormal) copy_ = live_;
  if (command == kNormal && state_ == kDone && verdict_ == kPassed) live_ = copy_;
  state_ = static_cast<State>(command);
  owner_ = manager;
  checked_by_s_ = now_s_ + kCheckTimeS;
  if (state_ == kNormal) return;
  verdict_ = kNotDone;
  error_.clear();
}

SetRefusal Transaction::refusal_of_write(size_t manager, bool needs_one) const {
  const bool allowed = state_ == kNormal ? !needs_one : state_ == kOpen && manager == owner_;
  return allowed ? SetRefusal::kNone : SetRefusal::kGeneral;
}

void Transaction::advance(double now_s) {
  now_s_ = now_s;
  if (state_ == kVerifying && now_s >= checked_by_s_) finish_check();
}

Transaction::State Transaction::read_state() {
  const State state = state_;
  if (state == kVerifying) finish_check();
  return state;
}

void Transaction::finish_check() {
  state_ = kDone;
  error_ = first_error();
  verdict_ = error_.empty() ? kPassed : kFailed;
}

std::string Transaction::first_error() const {
  for (size_t row = 0; row < copy_.sequences.size(); ++row) {
    if (!order_of(site_, copy_.sequences[row]))
      return fmt::format("sequence {}: each ring must list its own phases once, barrier by barrier", row + 1);
  }
  for (long pattern = 1; pattern <= std::ssize(copy_.patterns); ++pattern) {
    const PatternRow& row = copy_.patterns[pattern - 1];
    // A bad pattern that was there before is not this transaction's fault, and one with no cycle runs free.
    if (row == live_.patterns[pattern - 1] || row.cycle_s == 0) continue;
    if (const PlanVerdict verdict = plan_of(site_, copy_, pattern); !verdict.plan)
      return fmt::format("pattern {}: {}", pattern, verdict.reason);
  }
  return {};
}

}  // namespace greenveil::emulator
