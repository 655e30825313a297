#pragma once

#include <deque>

#include "greenveil/datacentre/centre_keys.hpp"
#include "greenveil/privacy/secure/credential.hpp"
#include "greenveil/survey/survey.hpp"

namespace greenveil {

/// Windows of a survey within one process, with an authority, a leader and a helper of their own.
///
/// The nth report of every round has the same pseudonym. That changes no sum, but would link rounds in the
/// field.
class SurveyRounds {
 public:
  /// For each collection round, the cell of each report. `cells()` of the questionnaire stands for *nothing*.
  using CellsByRound = std::vector<std::vector<size_t>>;

  SurveyRounds(Random keys, Random leader_noise, Random helper_noise);

  /// One whole window, in real, encrypted messages. Gives the vehicles, the sums and the draws of noise; with
  /// no reports, all are zero. Throws InputError if two servers cannot carry it.
  [[nodiscard]] Tally run(const Questionnaire& questionnaire, double epsilon,
                          const CellsByRound& cells_by_round);

  /// Gives what `run` would, from the same noise, with no messages.
  [[nodiscard]] Tally emulate(const Questionnaire& questionnaire, double epsilon,
                              const CellsByRound& cells_by_round);

 private:
  Random keys_;
  Random leader_noise_;
  Random helper_noise_;
  SigningKey authority_;
  SigningKey helper_identity_;
  CentreKeys centre_keys_;
  Trust trust_;
  std::deque<Pseudonym> pseudonyms_;
};

}  // namespace greenveil
