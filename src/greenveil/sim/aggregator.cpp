#include "greenveil/sim/aggregator.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/privacy/paper_mechanism.hpp"
#include "greenveil/sim/field_conditions.hpp"

namespace greenveil {

Aggregator::Aggregator(const RunSettings& settings)
    : settings_(settings),
      mechanism_(mechanism_of(settings)),
      noise_(settings.seed, "noise"),
      shares_(settings.seed, "shares"),
      loss_(settings.seed, "loss"),
      radio_(settings.seed, "radio"),
      secure_(settings.tolerance, Random(settings.seed, "keys")),
      two_server_({settings.seed, "keys"}, {settings.seed, "leader's noise"},
                  {settings.seed, "helper's noise"}) {}

std::optional<Release> Aggregator::hold_round(const Query& query, const Fleet& fleet, size_t signal,
                                              double now_s) {
  std::vector<Visit*> roster = fleet.participants(signal);
  const bool budgeted = has_a_budget(mechanism_.value());
  // Algorithm 1 would fail in nearly every round, which would make straw men of the baselines that use it.
  if (!budgeted) std::erase_if(roster, [&](const Visit*) { return draw_radio_loss().has_value(); });
  if (roster.empty()) return empty_release(query.cells.size());
  if (!budgeted && roster.size() < kPaperLeastVehicles) return std::nullopt;

  Answers answers;
  answers.reserve(roster.size());
  for (const Visit* visit : roster) answers.push_back(answer(query, fleet.believed_state_of(*visit, now_s)));
  std::optional<Release> release;
  if (budgeted) {
    release = budgeted_round(query, roster, std::move(answers));
  } else {
    release = paper_round(query, roster, answers);
    if (release && settings_.trace == Trace::kEveryRound) record(query, answers, *release, now_s);
  }
  ++(release ? rounds_completed_ : rounds_aborted_);
  answers_ += roster.size();
  epsilon_total_ += query.epsilon;
  return release;
}

std::optional<Release> Aggregator::paper_round(const Query& query, const std::vector<Visit*>& roster,
                                               const Answers& answers) {
  bool lost_one = false;
  for (const std::vector<double>& values : answers) {
    lost_one = draw_cut_off(settings_.loss, loss_) || lost_one;
    ++answers_of_type_[protection_type(query, values) - 1];
  }
  // Algorithm 1 needs every share.
  if (lost_one) return std::nullopt;
  for (size_t index = 0; index < roster.size(); ++index) {
    const double cost = paper_cost(query, answers[index]);
    charge(*roster[index], roster[index]->epsilon_spent + cost, roster[index]->vehicle->epsilon_spent + cost);
  }
  const std::vector<double> scales = laplace_scales(query, mechanism_ == Mechanism::kPaper);
  return settings_.skip_crypto ? emulate_paper_round(answers, scales, noise_)
                               : run_paper_round(answers, scales, noise_, shares_);
}

std::optional<Release> Aggregator::budgeted_round(const Query& query, const std::vector<Visit*>& roster,
                                                  Answers answers) {
  std::vector<Participant> participants;
  participants.reserve(roster.size());
  for (size_t index = 0; index < roster.size(); ++index) {
    Visit& visit = *roster[index];
    participants.push_back(
        {std::move(answers[index]), {visit.budget, visit.vehicle->budget}, noise_, draw_first_loss()});
  }
  const auto hold = [&](auto& rounds) -> std::optional<Release> {
    return settings_.skip_crypto ? rounds.emulate(query, participants) : rounds.run(query, participants);
  };
  std::optional<Release> release = mechanism_ == Mechanism::kSecure ? hold(secure_) : hold(two_server_);
  for (Visit* visit : roster)
    charge(*visit, from_micro(visit->budget.spent()), from_micro(visit->vehicle->budget.spent()));
  return release;
}

std::optional<MessageType> Aggregator::draw_first_loss() {
  const std::optional<MessageType> cut_off = draw_cut_off(settings_.loss, loss_);
  const std::optional<MessageType> lost = draw_radio_loss();
  return lost && (!cut_off || *lost < *cut_off) ? lost : cut_off;
}

std::optional<MessageType> Aggregator::draw_radio_loss() {
  if (settings_.conditions == Conditions::kIdeal) return std::nullopt;
  constexpr int kQuestionAndAnswer = 2;
  return draw_lost_message(mechanism_ == Mechanism::kSecure ? kMessageTypes : kQuestionAndAnswer, radio_);
}

void Aggregator::charge(Visit& visit, double visit_total, double trip_total) {
  const auto level = [&](double epsilon) {
    return has_a_budget(mechanism_.value()) || epsilon == 0 ? epsilon
                                                            : std::exp2(std::ceil(std::log2(epsilon)));
  };
  if (!visit.took_part || visit_total != visit.epsilon_spent) {
    if (visit.took_part) --visits_spending_[level(visit.epsilon_spent)];
    ++visits_spending_[level(visit_total)];
  }
  visit.took_part = true;
  visit_epsilon_max_ = std::max(visit_epsilon_max_, visit.epsilon_spent = visit_total);
  trip_epsilon_max_ = std::max(trip_epsilon_max_, visit.vehicle->epsilon_spent = trip_total);
}

void Aggregator::record(const Query& query, const Answers& answers, const Release& release, double now_s) {
  Json& round = rounds_.emplace_back(Json{{"time_s", now_s}});
  for (size_t cell = 0; cell < query.cells.size(); ++cell) {
    double truth = 0;
    for (const std::vector<double>& values : answers) truth += values[cell];
    round["cells"].push_back({{"true", truth},
                              {"released", release.sums[cell].value},
                              {"scale", release.sums[cell].noise.laplace_scale},
                              {"origin_s", query.cells[cell].origin_s}});
  }
}

Json Aggregator::trace() const {
  Json spending = Json::array();
  for (const auto& [epsilon, visits] : visits_spending_) {
    if (visits > 0) spending.push_back({{"epsilon", epsilon}, {"visits", visits}});
  }
  return {{"spending", spending}, {"rounds", rounds_}};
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
