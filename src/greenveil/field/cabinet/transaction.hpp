#pragma once

#include "greenveil/field/cabinet/database.hpp"
#include "greenveil/field/ntcip/snmp_agent.hpp"

namespace greenveil::emulator {

/// NTCIP 1201's transaction: writes gather in a copy of the database, which is checked and then taken whole.
/// A manager is known by its community. Only the one that began a transaction can go on with it or end it.
class Transaction {
 public:
  enum State : long { kNormal = 1, kOpen = 2, kVerifying = 3, kDone = 6 };
  enum Verdict : long { kNotDone = 1, kFailed = 2, kPassed = 3 };

  /// Both must outlive it.
  Transaction(const Site& site, Database& live) : site_(site), live_(live) {}

  [[nodiscard]] SetRefusal refusal_of_command(long command, size_t manager) const;
  void command(long command, size_t manager);

  /// `needs_one` is for an object that is never written outside a transaction.
  [[nodiscard]] SetRefusal refusal_of_write(size_t manager, bool needs_one) const;

  /// Where a write goes now.
  [[nodiscard]] Database& target() { return state_ == kNormal ? live_ : copy_; }

  void advance(double now_s);

  /// Reading ends a check, so that a manager can finish while a simulated clock stands still.
  [[nodiscard]] State read_state();
  [[nodiscard]] Verdict verdict() const { return verdict_; }
  [[nodiscard]] const std::string& error() const { return error_; }

 private:
  void finish_check();
  [[nodiscard]] std::string first_error() const;

  const Site& site_;
  Database& live_;
  Database copy_;
  State state_ = kNormal;
  size_t owner_ = 0;
  double now_s_ = 0;
  double checked_by_s_ = 0;
  Verdict verdict_ = kNotDone;
  std::string error_;
};

}  // namespace greenveil::emulator
