#include "greenveil/audit/games.hpp"

#include <memory>

#include "greenveil/audit/two_server/hostile_servers.hpp"
#include "greenveil/privacy/two_server/one_hot.hpp"
#include "greenveil/rounds/two_server_rounds.hpp"

namespace greenveil {

Game two_server_game(Subject subject, Attack attack, const AuditSettings& settings) {
  struct Players {
    Players(Subject subject, const AuditSettings& settings, size_t others, bool invented)
        : stage(subject, settings, others, invented), leader(stage), helper(stage) {}

    two_server::Stage stage;
    two_server::HostileLeader leader;
    two_server::HostileHelper helper;
  };
  // A twin's fault needs no crowd to show.
  const size_t others = attack == Attack::kAlone || !is_sound(subject) ? 0 : settings.vehicles - 1;
  const auto players = std::make_shared<Players>(subject, settings, others, attack == Attack::kInventedCrowd);
  return [players, attack](bool target_answers) {
    Scores scores = attack == Attack::kHostileHelper ? Scores() : players->leader.play(target_answers);
    if (attack != Attack::kHostileLeader)
      std::ranges::copy(players->helper.play(target_answers), std::back_inserter(scores));
    return scores;
  };
}

Game two_server_release_game(Attack attack, const AuditSettings& settings) {
  const auto rounds = std::make_shared<TwoServerRounds>(
      Random(settings.seed, "keys"), Random(settings.seed, "leader"), Random(settings.seed, "helper"));
  // Kept in step with the hostile server's noise, to recall it.
  const auto replica =
      std::make_shared<Random>(settings.seed, attack == Attack::kHostileHelper ? "helper" : "leader");
  return [rounds, replica, query = Query{{Cell{}}, settings.epsilon}](bool target_answers) {
    Budget visit(query.epsilon);
    Budget trip;
    const auto release_less_own_noise = [&] {
      const Release release =
          rounds->emulate(query, {{{target_answers ? 1.0 : 0.0}, {visit, trip}, *replica}});
      return release.sums[0].value - static_cast<double>(draw_server_noise(query, *replica)[0]);
    };
    const double first = release_less_own_noise();
    return visit_scores(first, release_less_own_noise());
  };
}

}  // namespace greenveil
