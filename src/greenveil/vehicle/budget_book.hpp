#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>

#include "greenveil/base/json.hpp"
#include "greenveil/privacy/ledger.hpp"

namespace greenveil {

constexpr int kBudgetBookVersion = 3;

/// A trip is over after this long with no fix.
constexpr double kTripBreakS = 1800;

/// A visit ends, and so its budget is refilled, only after this long and this many fixes out of range.
constexpr double kLeavingS = 10;
constexpr size_t kLeavingFixes = 5;
/// And never sooner than this after it began, whatever the fixes and the geometry say.
constexpr double kShortestVisitS = 60;

/// What a vehicle has spent on its trip, and at each junction that it is still near.
///
/// A visit that spends anything counts in full against the trip. So the answers of one visit can change those
/// of at most one other, whatever prices the centre sets.
class BudgetBook {
 public:
  /// `stored` is the text of an earlier `to_json()`, or empty. Throws InputError if it cannot be read.
  BudgetBook(double visit_epsilon, std::optional<double> trip_epsilon, const std::string& stored);

  /// Returns false if one is open already.
  bool begin_visit(const std::string& junction);

  /// Begins a visit if none is open. Valid until that visit ends, or the next call.
  [[nodiscard]] Ledger ledger(const std::string& junction);

  /// Whether a visit is open in which it may have been asked something.
  [[nodiscard]] bool is_visiting(const std::string& junction) const;

  /// Call at each fix. Ends the trip after a break, and the visits to junctions that have stayed out of
  /// range, but never the one `in_a_round`. Returns whether anything ended.
  bool move_on(double now_s, const std::function<bool(const std::string& junction)>& out_of_range,
               const std::optional<std::string>& in_a_round = std::nullopt);

  [[nodiscard]] Json to_json() const;

 private:
  struct Visit {
    Budget budget;
    double began_s = 0;
    double outside_since_s = 0;
    size_t fixes_outside = 0;
    bool was_asked = false;
  };

  void read(const Json& stored);
  [[nodiscard]] MicroEpsilon charge_for(const Visit& visit) const;

  double visit_epsilon_;  ///< No more than the trip's.
  std::optional<double> trip_epsilon_;
  MicroEpsilon ended_visits_ = 0;  ///< What they count against this trip.
  std::map<std::string, Visit> visits_;
  Budget trip_allows_;  ///< To the visit of the last ledger: everything or nothing.
  double seen_s_ = 0;
};

}  // namespace greenveil
