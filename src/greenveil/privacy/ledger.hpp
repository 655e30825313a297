#pragma once

#include <cstdint>

namespace greenveil {

/// Epsilon in millionths, rounded down, so that charges add up exactly and noise needs no floating point.
using MicroEpsilon = uint64_t;

constexpr double kLeastEpsilon = 0.001;
constexpr double kMostEpsilon = 1000;

/// Throws InputError unless `epsilon` is from 0 to a million.
[[nodiscard]] MicroEpsilon to_micro(double epsilon);
[[nodiscard]] constexpr double from_micro(MicroEpsilon micro) { return static_cast<double>(micro) / 1e6; }

class Budget {
 public:
  /// Has no limit.
  Budget() = default;
  explicit Budget(double epsilon, MicroEpsilon already_spent = 0)
      : limit_(to_micro(epsilon)), spent_(already_spent) {}

  /// One comparison, since what has been spent is a secret.
  [[nodiscard]] bool covers(MicroEpsilon cost) const { return __uint128_t{spent_} + cost <= limit_; }

  /// Throws std::logic_error if the budget does not cover it.
  void spend(MicroEpsilon cost);

  [[nodiscard]] MicroEpsilon spent() const { return spent_; }

 private:
  MicroEpsilon limit_ = UINT64_MAX;
  MicroEpsilon spent_ = 0;
};

/// The two budgets that an answer draws on. The vehicle owns both.
struct Ledger {
  Budget& visit;
  Budget& trip;

  /// Charges both or neither.
  [[nodiscard]] bool try_spend(MicroEpsilon cost) const;
};

}  // namespace greenveil
