#pragma once

#include <array>
#include <map>
#include <optional>

#include "greenveil/base/json.hpp"
#include "greenveil/rounds/paper_round.hpp"
#include "greenveil/rounds/secure_rounds.hpp"
#include "greenveil/rounds/two_server_rounds.hpp"
#include "greenveil/sim/fleet.hpp"

namespace greenveil {

/// Holds rounds among the simulated vehicles, and keeps the run's account of privacy.
class Aggregator {
 public:
  explicit Aggregator(const RunSettings& settings);

  /// None if too few connected vehicles are in the zone, or the round is aborted.
  [[nodiscard]] std::optional<Release> hold_round(const Query& query, const Fleet& fleet, size_t signal,
                                                  double now_s);

  /// The summary's `privacy` object.
  [[nodiscard]] Json account() const;

  /// Visits by what they spent, and the rounds if they were to be recorded.
  [[nodiscard]] Json trace() const;

 private:
  std::optional<Release> paper_round(const Query& query, const std::vector<Visit*>& roster,
                                     const Answers& answers);
  std::optional<Release> budgeted_round(const Query& query, const std::vector<Visit*>& roster,
                                        Answers answers);
  /// The first of one vehicle's messages in a round that fails, to `--loss` or to the radio.
  [[nodiscard]] std::optional<MessageType> draw_first_loss();
  [[nodiscard]] std::optional<MessageType> draw_radio_loss();
  void charge(Visit& visit, double visit_total, double trip_total);
  void record(const Query& query, const Answers& answers, const Release& release, double now_s);

  const RunSettings& settings_;
  std::optional<Mechanism> mechanism_;
  Random noise_;
  Random shares_;
  Random loss_;
  Random radio_;
  SecureRounds secure_;
  TwoServerRounds two_server_;
  size_t rounds_completed_ = 0;
  size_t rounds_aborted_ = 0;
  size_t answers_ = 0;
  std::array<size_t, 3> answers_of_type_{};
  std::map<double, size_t> visits_spending_;  ///< By epsilon, rounded up.
  Json rounds_ = Json::array();
  double epsilon_total_ = 0;
  double visit_epsilon_max_ = 0;
  double trip_epsilon_max_ = 0;
};

}  // namespace greenveil
