#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "greenveil/privacy/ledger.hpp"

namespace greenveil {

constexpr int kBudgetBookVersion = 1;

/// A trip is over after this long with no fix.
constexpr double kTripBreakS = 1800;

/// What a vehicle has spent on its trip, and at each junction that it is still near.
class BudgetBook {
 public:
  /// `stored` is an earlier `text()`, or empty. Throws InputError if it cannot be read.
  BudgetBook(double visit_epsilon, std::optional<double> trip_epsilon, const std::string& stored);

  /// Begins a visit if none is open. Valid until that visit ends.
  [[nodiscard]] Ledger ledger(const std::string& junction);

  /// Ends the visits to junctions that are out of range, and the trip after a break. Returns whether any
  /// ended.
  bool move_on(double now_s, const std::function<bool(const std::string& junction)>& out_of_range);

  [[nodiscard]] std::string text() const;

 private:
  [[nodiscard]] Budget trip_budget(MicroEpsilon spent) const;

  double visit_epsilon_;
  std::optional<double> trip_epsilon_;
  Budget trip_;
  std::map<std::string, Budget> visits_;
  double seen_s_ = 0;
};

}  // namespace greenveil
