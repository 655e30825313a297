#include "greenveil/field/programming/cabinet_transaction.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/base/stop_signals.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/field/ntcip/phase_table.hpp"

namespace greenveil {
namespace {

// Values of dbCreateTransaction, and then of dbVerifyStatus.
constexpr long kNormal = 1;
constexpr long kOpen = 2;
constexpr long kVerify = 3;
constexpr long kDone = 6;
constexpr long kDoneWithNoError = 3;

constexpr double kPollS = 0.1;
/// The standard sets no limit. This is far more than a check of one pattern should take.
constexpr double kLongestVerifyS = 30;

Oid database_object(unsigned long number) { return {1, 3, 6, 1, 4, 1, 1206, 4, 2, 6, 2, number, 0}; }
Oid state_object() { return database_object(1); }

long state_of(SnmpReader& cabinet) { return number_in(cabinet.get({state_object()}).at(0), state_object()); }

void require_verified(SnmpReader& cabinet) {
  const std::vector<SnmpValue> verdict = cabinet.get({database_object(6), database_object(7)});
  if (number_in(verdict.at(0), database_object(6)) == kDoneWithNoError) return;
  const auto* reason = std::get_if<std::string>(&verdict.at(1));
  throw std::runtime_error("the cabinet's own check failed: " + (reason != nullptr && !reason->empty()
                                                                     ? printable(*reason)
                                                                     : "it gave no reason"));
}

}  // namespace

void require_no_transaction(SnmpReader& cabinet) {
  const std::optional<long> state = integer_in(cabinet.get({state_object()}).at(0));
  if (!state)
    throw std::runtime_error("the cabinet has no NTCIP 1201 transactions, so no plan can be written whole");
  if (*state != kNormal) {
    throw std::runtime_error(
        fmt::format("another manager has a transaction open ({} is {}); try again once it is closed",
                    dotted(state_object()), *state));
  }
}

void CabinetTransaction::commit(const SnmpWrites& values, bool may_stop, const std::function<void()>& check) {
  open();
  check();
  cabinet_.set_in_parts(values);
  if (may_stop && pacing_.told_to_stop()) throw Interrupted();
  note_(TransactionStage::kVerifying);
  move_to(kVerify, {kVerify, kDone});
  if (settled_state() != kDone) throw std::runtime_error("the cabinet dropped the transaction");
  require_verified(cabinet_);
  if (may_stop && pacing_.told_to_stop()) throw Interrupted();
  note_(TransactionStage::kCommitting);
  move_to(kNormal, {kNormal});
  note_(TransactionStage::kClosed);
}

void CabinetTransaction::abandon(TransactionStage stage) {
  if (stage == TransactionStage::kClosed) return;
  const long state = stage == TransactionStage::kWriting ? state_of(cabinet_) : settled_state();
  if (state == kDone && stage != TransactionStage::kWriting) {
    // From here, closing would commit. Opening it again lets it be discarded.
    note_(TransactionStage::kVerifying);
    try {
      move_to(kOpen, {kOpen});
    } catch (const SnmpRefusal&) {
      note_(TransactionStage::kCommitting);
    }
    move_to(kNormal, {kNormal});
  } else if (state == kOpen && stage != TransactionStage::kCommitting) {
    move_to(kNormal, {kNormal});
  }
  note_(TransactionStage::kClosed);
}

void CabinetTransaction::open() {
  require_no_transaction(cabinet_);
  note_(TransactionStage::kWriting);
  try {
    move_to(kOpen, {kOpen});
  } catch (const SnmpRefusal& refusal) {
    note_(TransactionStage::kClosed);
    require_no_transaction(cabinet_);
    throw std::runtime_error(fmt::format("the cabinet refuses to open a transaction: {}", refusal.what()));
  }
}

void CabinetTransaction::move_to(long state, std::initializer_list<long> arrived) {
  try {
    cabinet_.set({{state_object(), state}});
  } catch (const SnmpFailure& failure) {
    // If an answer was lost the step may have been made, and then its repetition is refused as out of order.
    const auto* refusal = dynamic_cast<const SnmpRefusal*>(&failure);
    if (refusal != nullptr && !refusal->was_resent) throw;
    if (std::ranges::count(arrived, state_of(cabinet_)) == 0) throw;
  }
}

long CabinetTransaction::settled_state() {
  const double start_s = pacing_.now_s();
  while (true) {
    const long state = state_of(cabinet_);
    if (state != kVerify) return state;
    if (pacing_.now_s() - start_s > kLongestVerifyS)
      throw std::runtime_error(fmt::format("the cabinet's own check did not end in {} s", kLongestVerifyS));
    pacing_.wait(kPollS);
  }
}

}  // namespace greenveil
