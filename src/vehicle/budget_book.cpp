#include "greenveil/vehicle/budget_book.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/json.hpp"

namespace greenveil {
namespace {

MicroEpsilon spent_in(const Json& value) {
  if (!value.is_number_unsigned()) reject("the stored budget is damaged: an amount is not a whole number");
  return value;
}

}  // namespace

BudgetBook::BudgetBook(double visit_epsilon, std::optional<double> trip_epsilon, const std::string& stored)
    : visit_epsilon_(visit_epsilon), trip_epsilon_(trip_epsilon), trip_(trip_budget(0)) {
  if (stored.empty()) return;
  try {
    const Json json = parse_message(stored);
    if (json.at("format_version") != kBudgetBookVersion) reject("the stored budget is from a newer release");
    seen_s_ = json.at("seen_s");
    trip_ = trip_budget(spent_in(json.at("trip_micro_epsilon")));
    for (const auto& [junction, spent] : json.at("visit_micro_epsilon").items())
      visits_.emplace(junction, Budget(visit_epsilon_, spent_in(spent)));
  } catch (const Json::exception&) {
    reject("the stored budget is damaged");
  }
}

Budget BudgetBook::trip_budget(MicroEpsilon spent) const {
  constexpr double kNoBound = 1e6;
  return Budget(trip_epsilon_.value_or(kNoBound), spent);
}

Ledger BudgetBook::ledger(const std::string& junction) {
  return {visits_.try_emplace(junction, visit_epsilon_).first->second, trip_};
}

bool BudgetBook::move_on(double now_s, const std::function<bool(const std::string&)>& out_of_range) {
  const bool new_trip = now_s - seen_s_ > kTripBreakS;
  if (new_trip) trip_ = trip_budget(0);
  seen_s_ = now_s;
  return std::erase_if(visits_, [&](const auto& visit) { return out_of_range(visit.first); }) > 0 || new_trip;
}

std::string BudgetBook::text() const {
  Json visits = Json::object();
  for (const auto& [junction, budget] : visits_) visits[junction] = budget.spent();
  return to_text({{"format_version", kBudgetBookVersion},
                  {"seen_s", seen_s_},
                  {"trip_micro_epsilon", trip_.spent()},
                  {"visit_micro_epsilon", visits}}) +
         "\n";
}

}  // namespace greenveil
