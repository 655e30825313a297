#include "greenveil/sim/aggregator.hpp"

#include <algorithm>

#include "greenveil/privacy/paper_mechanism.hpp"
#include "greenveil/rounds/paper_round.hpp"

namespace greenveil {

Aggregator::Aggregator(const RunSettings& settings)
    : settings_(settings),
      mechanism_(mechanism_of(settings)),
      noise_(settings.seed, "noise"),
      keys_(settings.seed, "keys") {}

std::optional<Release> Aggregator::hold_round(const Query& query, const Fleet& fleet, size_t signal,
                                              double now_s) {
  std::vector<Visit*> roster = fleet.visits(signal);
  std::erase_if(roster, [](const Visit* visit) { return !visit->vehicle->connected; });
  if (roster.size() < kPaperLeastVehicles) return std::nullopt;

  Answers answers;
  for (Visit* visit : roster) {
    answers.push_back(answer(query, fleet.state_of(*visit, now_s)));
    charge(*visit, paper_cost(query, answers.back()));
    ++answers_of_type_[protection_type(query, answers.back()) - 1];
  }
  const std::vector<double> scales = laplace_scales(query, mechanism_ == Mechanism::kPaper);
  std::optional<Release> release = settings_.skip_crypto ? emulate_paper_round(answers, scales, noise_)
                                                         : run_paper_round(answers, scales, noise_, keys_);
  ++(release ? rounds_completed_ : rounds_aborted_);
  answers_ += answers.size();
  epsilon_total_ += query.epsilon;
  return release;
}

void Aggregator::charge(Visit& visit, double epsilon) {
  visit_epsilon_max_ = std::max(visit_epsilon_max_, visit.epsilon_spent += epsilon);
  trip_epsilon_max_ = std::max(trip_epsilon_max_, visit.vehicle->epsilon_spent += epsilon);
}

Json Aggregator::account() const {
  const auto rounds = static_cast<double>(std::max<size_t>(1, rounds_completed_ + rounds_aborted_));
  // Exact sums have no finite epsilon.
  const auto spent = [&](double epsilon) { return mechanism_ == Mechanism::kExact ? Json() : Json(epsilon); };
  Json account = {{"mechanism", mechanism_name(mechanism_)},
                  {"epsilon_per_visit_max", spent(visit_epsilon_max_)},
                  {"epsilon_per_trip_max", spent(trip_epsilon_max_)},
                  {"rounds_completed", rounds_completed_},
                  {"rounds_aborted", rounds_aborted_},
                  {"vehicles_per_round", static_cast<double>(answers_) / rounds}};
  if (mechanism_ == Mechanism::kPaper) {
    account["epsilon_per_query_mean"] = epsilon_total_ / rounds;
    for (const size_t count : answers_of_type_) {
      account["type_shares"].push_back(static_cast<double>(count) /
                                       static_cast<double>(std::max<size_t>(1, answers_)));
    }
  }
  return account;
}

}  // namespace greenveil
