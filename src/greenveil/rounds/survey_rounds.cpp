#include "greenveil/rounds/survey_rounds.hpp"

#include <algorithm>

#include "greenveil/datacentre/survey_leader.hpp"
#include "greenveil/helper/survey_helper.hpp"
#include "greenveil/vehicle/survey_report.hpp"

namespace greenveil {
namespace {

using namespace two_server;

static_assert(kMaxSurveyCells <= kMaxWindowCells);

/// So many fit one batch, however many cells there are.
constexpr size_t kMostReportsInARound = 500;
constexpr uint32_t kSlot = 0;

Window window_for(const Questionnaire& questionnaire, double epsilon,
                  const SurveyRounds::CellsByRound& rounds) {
  const std::string questions = to_text(to_json(questionnaire), -1);
  Window window{"simulated",           {},
                kLongestWindowS,       to_micro(epsilon),
                questionnaire.cells(), {questions.begin(), questions.end()}};
  validate(window);
  for (const std::vector<size_t>& cells : rounds) {
    if (!cells.empty() && std::ranges::max(cells) > window.cells)
      throw std::invalid_argument("a cell that the questionnaire lacks");
  }
  return window;
}

}  // namespace

SurveyRounds::SurveyRounds(Random keys, Random leader_noise, Random helper_noise)
    : keys_(std::move(keys)),
      leader_noise_(std::move(leader_noise)),
      helper_noise_(std::move(helper_noise)),
      authority_(draw_key_seed(keys_)),
      helper_identity_(draw_key_seed(keys_)),
      centre_keys_{SigningKey(draw_key_seed(keys_)), BoxKey(draw_key_seed(keys_))},
      trust_(authority_.public_key(), centre_keys_.signing.public_key()) {}

Tally SurveyRounds::run(const Questionnaire& questionnaire, double epsilon,
                        const CellsByRound& cells_by_round) {
  Window window = window_for(questionnaire, epsilon, cells_by_round);
  keys_.fill(window.id);
  SurveyLeader leader({window}, {}, [](const WindowAccount&) {});
  SurveyHelper helper(
      {.identity = helper_identity_,
       .run_key = draw_key_seed(keys_),
       .store = [](const RunningSum&) {},
       .draw_noise = [&](const Window& closed) { return draw_window_noise(closed, helper_noise_); }},
      trust_);
  const SurveyOffer offer = helper.offer(kSlot);
  const std::span<const PublicKey> helpers(&offer.helper, 1);

  uint32_t now_s = 0;
  const auto collect = [&](std::span<const size_t> cells) {
    // Every vehicle would come to the same terms.
    const CollectionTerms terms =
        accept_collection(leader.invite(centre_keys_, trust_, offer, ++now_s, kSlot), helpers, trust_);
    while (pseudonyms_.size() < cells.size()) pseudonyms_.push_back(enrol_locally(authority_, kSlot, keys_));
    for (size_t index = 0; index < cells.size(); ++index)
      leader.receive(survey_report(terms, cells[index], pseudonyms_[index], keys_));
    leader.finish_round(helper.answer(leader.batch().value(), now_s).value().message);
  };
  for (const std::span<const size_t> cells : cells_by_round) {
    for (size_t first = 0; first < cells.size(); first += kMostReportsInARound)
      collect(cells.subspan(first, std::min(kMostReportsInARound, cells.size() - first)));
  }

  leader.seal(window.closes_s,
              [&](const Window& closed) { return draw_window_noise(closed, leader_noise_); });
  for (const Bytes& request : leader.closing_requests(centre_keys_.signing))
    leader.take_share(
        open_closed_share(helper.answer(request, window.closes_s).value().message, helpers, trust_));
  WindowAccount::Total total = leader.account().total();
  return {0, total.vehicles, std::move(total.cells), static_cast<double>(total.noise_draws)};
}

Tally SurveyRounds::emulate(const Questionnaire& questionnaire, double epsilon,
                            const CellsByRound& cells_by_round) {
  const Window window = window_for(questionnaire, epsilon, cells_by_round);
  Tally tally{.sums = std::vector<int64_t>(window.cells + 1), .noise_draws = 0};
  for (const std::vector<size_t>& cells : cells_by_round) {
    tally.vehicles += cells.size();
    for (const size_t cell : cells) ++tally.sums[cell];
  }
  tally.sums.pop_back();
  if (tally.vehicles == 0) return tally;
  for (Random* server : {&leader_noise_, &helper_noise_}) {
    std::ranges::transform(tally.sums, draw_window_noise(window, *server), tally.sums.begin(), std::plus());
    ++tally.noise_draws;
  }
  return tally;
}

}  // namespace greenveil
