#include "greenveil/vehicle/budget_book.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

MicroEpsilon spent_in(const Json& value) {
  constexpr MicroEpsilon kMost = MicroEpsilon{1} << 50;
  if (!value.is_number_unsigned() || value > kMost)
    reject("the stored budget is damaged: an amount is not a whole number in range");
  return value;
}

}  // namespace

BudgetBook::BudgetBook(double visit_epsilon, std::optional<double> trip_epsilon, const std::string& stored)
    : visit_epsilon_(std::min(visit_epsilon, trip_epsilon.value_or(visit_epsilon))),
      trip_epsilon_(trip_epsilon) {
  if (trip_epsilon) (void)to_micro(*trip_epsilon);
  try {
    if (!stored.empty()) read(parse_message(stored));
  } catch (const Json::exception&) {
    reject("the stored budget is damaged");
  }
}

void BudgetBook::read(const Json& stored) {
  const Json& version = stored.at("format_version");
  if (version != 1 && version != 2 && version != kBudgetBookVersion)
    reject("the stored budget is from a newer release");
  seen_s_ = stored.at("seen_s");
  ended_visits_ = spent_in(stored.at("trip_micro_epsilon"));
  for (const auto& [junction, amount] : stored.at("visit_micro_epsilon").items()) {
    const MicroEpsilon spent = spent_in(amount);
    const double began_s = version == 1 ? seen_s_ : stored.at("visit_began_s").at(junction).get<double>();
    visits_.emplace(junction,
                    Visit{.budget = Budget(visit_epsilon_, spent), .began_s = began_s, .was_asked = true});
    ended_visits_ -= std::min(ended_visits_, spent);
  }
}

MicroEpsilon BudgetBook::charge_for(const Visit& visit) const {
  return visit.budget.spent() > 0 ? std::max(visit.budget.spent(), to_micro(visit_epsilon_)) : 0;
}

bool BudgetBook::begin_visit(const std::string& junction) {
  return visits_.try_emplace(junction, Visit{Budget(visit_epsilon_), seen_s_}).second;
}

bool BudgetBook::is_visiting(const std::string& junction) const {
  const auto visit = visits_.find(junction);
  return visit != visits_.end() && visit->second.was_asked;
}

Ledger BudgetBook::ledger(const std::string& junction) {
  begin_visit(junction);
  Visit& visit = visits_.at(junction);
  visit.was_asked = true;
  MicroEpsilon with_this_visit = ended_visits_ + to_micro(visit_epsilon_);
  for (const auto& [other, open] : visits_) with_this_visit += other == junction ? 0 : charge_for(open);
  const bool fits = !trip_epsilon_ || with_this_visit <= to_micro(*trip_epsilon_);
  trip_allows_ = fits ? Budget() : Budget(0);
  return {visit.budget, trip_allows_};
}

bool BudgetBook::move_on(double now_s, const std::function<bool(const std::string&)>& out_of_range,
                         const std::optional<std::string>& in_a_round) {
  const bool new_trip = now_s - seen_s_ > kTripBreakS;
  seen_s_ = now_s;
  for (auto& [junction, visit] : visits_) {
    visit.fixes_outside = out_of_range(junction) ? visit.fixes_outside + 1 : 0;
    if (visit.fixes_outside == 1) visit.outside_since_s = now_s;
  }
  const size_t ended = std::erase_if(visits_, [&](const auto& entry) {
    const Visit& visit = entry.second;
    const bool left = visit.fixes_outside >= kLeavingFixes && now_s - visit.outside_since_s >= kLeavingS &&
                      now_s - visit.began_s >= kShortestVisitS;
    // Under a bound on trips, a visit belongs to one trip.
    const bool over = entry.first != in_a_round && (left || (new_trip && trip_epsilon_));
    if (over) ended_visits_ += charge_for(visit);
    return over;
  });
  if (new_trip) ended_visits_ = 0;
  return ended > 0 || new_trip;
}

Json BudgetBook::to_json() const {
  MicroEpsilon trip = ended_visits_;
  Json spent = Json::object();
  Json began = Json::object();
  for (const auto& [junction, visit] : visits_) {
    trip += visit.budget.spent();
    spent[junction] = visit.budget.spent();
    began[junction] = visit.began_s;
  }
  return {{"format_version", kBudgetBookVersion},
          {"seen_s", seen_s_},
          {"trip_micro_epsilon", trip},
          {"visit_micro_epsilon", spent},
          {"visit_began_s", began}};
}

}  // namespace greenveil
