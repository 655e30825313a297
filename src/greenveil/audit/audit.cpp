#include "greenveil/audit/audit.hpp"

#include <cmath>

#include "greenveil/audit/games.hpp"
#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

Game game_for(Subject subject, Attack attack, const AuditSettings& settings) {
  if (subject == Subject::kPaper) return paper_game(settings);
  if (attack == Attack::kTimeOfSending) return sending_time_game(subject, settings);
  if (subject >= Subject::kSurvey)
    return attack == Attack::kHostileHelper ? survey_helper_game(subject, settings)
                                            : survey_leader_game(subject, settings);
  if (attack == Attack::kColluders) return secure_game(subject, settings);
  if (attack == Attack::kInventedRoster) return invented_roster_game(subject, settings);
  return settings.skip_crypto && !needs_messages(subject) ? two_server_release_game(attack, settings)
                                                          : two_server_game(subject, attack, settings);
}

}  // namespace

std::vector<Attack> attacks_on(Subject subject, const AuditSettings& settings) {
  using enum Attack;
  if (subject == Subject::kSecure && !settings.skip_crypto) return {kColluders, kInventedRoster};
  if (subject == Subject::kNoRosterCheck || subject == Subject::kInventedRoster) return {kInventedRoster};
  if (subject < Subject::kTwoServer) return {kColluders};
  if (subject == Subject::kSurvey) return {kHostileLeader, kHostileHelper, kTimeOfSending};
  if (subject == Subject::kLeaderSealsLate) return {kHostileHelper};
  if (subject == Subject::kSlotOfCrossing || subject == Subject::kListensLate) return {kTimeOfSending};
  if (subject > Subject::kTwoServer) return {kHostileLeader};
  if (settings.skip_crypto) return {kHostileLeader, kHostileHelper};
  return {kHostileLeader, kHostileHelper, kAlone, kInventedCrowd};
}

AuditResult audit(Subject subject, Attack attack, const AuditSettings& settings) {
  require_range("epsilon", settings.epsilon, kLeastEpsilon, 100);
  require_range("vehicles", static_cast<double>(settings.vehicles), 1, kMaxRoster);
  if (attack == Attack::kColluders && settings.vehicles < 2)
    reject("vehicles is 1, but {} needs two or more", kSubjectNames[static_cast<size_t>(subject)]);
  const Game play = game_for(subject, attack, settings);
  std::vector<Scores> answered;
  std::vector<Scores> zeros;
  // The paper's leak lies in rare small betas, and its trials are cheap.
  const size_t trials = settings.trials * (subject == Subject::kPaper ? 10 : 1);
  for (size_t trial = 0; trial < trials; ++trial) {
    answered.push_back(play(true));
    zeros.push_back(play(false));
  }
  const double bound = epsilon_lower_bound(answered, zeros, settings.confidence);
  if (attack == Attack::kTimeOfSending) return {bound, bound > 0, 0};
  // Two colluders on a roster of three are past the tolerance: the vehicle then hides behind half the noise.
  const bool past_tolerance = subject == Subject::kSecure && attack == Attack::kInventedRoster;
  const double claim = past_tolerance ? epsilon_under_one_share(settings.epsilon, 2) : settings.epsilon;
  return {bound, bound > claim, claim};
}

AuditResult audit(Subject subject, const AuditSettings& settings) {
  return audit(subject, attacks_on(subject, settings).front(), settings);
}

// One share's law falls most steeply from 0 to 1.
double epsilon_under_one_share(double price, size_t shares) {
  const double ratio = std::exp(-price);
  const double shape = 1 / static_cast<double>(shares);
  // The table leaves out chances this small, and the first term of each series is then all that counts.
  if (ratio < 1e-6) return price - std::log(shape);
  const std::vector<double> chances = NoiseLaw{0, shape, ratio}.step_probabilities(2);
  return std::log(chances[0] / chances[1]);
}

}  // namespace greenveil
