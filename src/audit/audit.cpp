#include "greenveil/audit/audit.hpp"

#include "greenveil/audit/games.hpp"
#include "greenveil/base/error.hpp"

namespace greenveil {

AuditResult audit(Subject subject, const AuditSettings& settings) {
  require_range("epsilon", settings.epsilon, kLeastEpsilon, 100);
  require_range("vehicles", static_cast<double>(settings.vehicles), 2, kMaxRoster);
  const Game play = subject == Subject::kPaper ? paper_game(settings) : secure_game(subject, settings);
  std::vector<Scores> answered;
  std::vector<Scores> zeros;
  // The paper's leak lies in rare small betas, and its trials are cheap.
  const size_t trials = settings.trials * (subject == Subject::kPaper ? 10 : 1);
  for (size_t trial = 0; trial < trials; ++trial) {
    answered.push_back(play(true));
    zeros.push_back(play(false));
  }
  const double bound = epsilon_lower_bound(answered, zeros, settings.confidence);
  return {bound, bound > settings.epsilon};
}

}  // namespace greenveil
