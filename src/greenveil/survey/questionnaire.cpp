#include "greenveil/survey/questionnaire.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

constexpr size_t kCellsAMovement = kOutcomes + 1;
constexpr double kLongestS = 86400;

size_t mark_by_lot(std::span<const double> marks, double value, Random& lots) {
  const auto above = static_cast<size_t>(std::ranges::upper_bound(marks, value) - marks.begin());
  if (above == 0) return 0;
  if (above == marks.size()) return above - 1;
  return lots.unit() * (marks[above] - marks[above - 1]) < value - marks[above - 1] ? above : above - 1;
}

size_t outcome_by_lot(const std::array<Outcome, kOutcomes>& outcomes, const Passage& passage, Random& lots) {
  const int stops = std::clamp(passage.stops, 0, 2);
  const auto first =
      static_cast<size_t>(std::ranges::find(outcomes, stops, &Outcome::stops) - outcomes.begin());
  std::vector<double> marks;
  for (size_t index = first; index < kOutcomes && outcomes[index].stops == stops; ++index)
    marks.push_back(outcomes[index].delay_s);
  return first + mark_by_lot(marks, passage.delay_s, lots);
}

}  // namespace

size_t Questionnaire::cells() const { return stood_cell(kStoodMarksM.size()); }

std::array<Outcome, kOutcomes> Questionnaire::outcomes(size_t movement) const {
  const double whole_red_s = std::max(20.0, movements[movement].red_s) + 8;
  return {{{0, 0},
           {0, 20},
           {1, 4},
           {1, whole_red_s / 2},
           {1, 1.1 * whole_red_s},
           {1, 3.5 * whole_red_s},
           {2, whole_red_s / 2},
           {2, 2 * whole_red_s + 30},
           {2, 6 * whole_red_s + 400}}};
}

size_t Questionnaire::outcome_cell(size_t movement, size_t outcome) {
  return movement * kCellsAMovement + outcome;
}

size_t Questionnaire::blocked_cell(size_t movement) { return outcome_cell(movement, kOutcomes); }

size_t Questionnaire::arrival_cell(size_t approach, size_t bin) const {
  return movements.size() * kCellsAMovement + approach * kArrivalBins + bin;
}

size_t Questionnaire::stood_cell(size_t mark) const { return arrival_cell(approaches, mark); }

std::optional<size_t> Questionnaire::movement_of(uint16_t link) const {
  for (size_t movement = 0; movement < movements.size(); ++movement) {
    if (std::ranges::count(movements[movement].links, link) > 0) return movement;
  }
  return std::nullopt;
}

size_t Questionnaire::cell_for(const Passage& passage, Random& lots) const {
  const double lot = lots.unit();
  const std::optional<size_t> movement = movement_of(passage.link);
  if (!movement || !std::isfinite(passage.arrival_s + passage.delay_s + passage.stood_m)) return cells();
  if (lot < kAskedOutcome) return outcome_cell(*movement, outcome_by_lot(outcomes(*movement), passage, lots));
  if (passage.blocked) return blocked_cell(*movement);
  if (lot >= kAskedOutcome + kAskedArrival)
    return passage.stops > 0 ? stood_cell(mark_by_lot(kStoodMarksM, passage.stood_m, lots)) : cells();
  if (cycle_s <= 0) return cells();
  const double cycles = passage.arrival_s / cycle_s;
  const auto bin = static_cast<size_t>((cycles - std::floor(cycles)) * kArrivalBins);
  return arrival_cell(movements[*movement].approach, std::min(bin, kArrivalBins - 1));
}

Json to_json(const Questionnaire& questionnaire) {
  Json json = {{"approaches", questionnaire.approaches},
               {"cycle_s", questionnaire.cycle_s},
               {"movements", Json::array()}};
  for (const Questionnaire::Movement& movement : questionnaire.movements) {
    json["movements"].push_back(
        {{"links", movement.links}, {"approach", movement.approach}, {"red_s", movement.red_s}});
  }
  return json;
}

Questionnaire questionnaire_from(const Json& json) {
  require_range("approaches", json.at("approaches"), 0, kMaxSurveyCells);
  Questionnaire questionnaire{{}, json.at("approaches"), json.at("cycle_s")};
  if (questionnaire.cycle_s != 0) require_range("cycle_s", questionnaire.cycle_s, 1, kLongestS);
  for (const Json& entry : json.at("movements")) {
    require_range("approach", entry.at("approach"), 0, static_cast<double>(questionnaire.approaches) - 1);
    require_range("red_s", entry.at("red_s"), 0, kLongestS);
    for (const Json& link : entry.at("links")) require_range("a link", link, 0, UINT16_MAX);
    questionnaire.movements.push_back({entry.at("links"), entry.at("approach"), entry.at("red_s")});
  }
  if (questionnaire.cells() > kMaxSurveyCells)
    reject("a survey of {} cells is past the limit of {}", questionnaire.cells(), kMaxSurveyCells);
  return questionnaire;
}

}  // namespace greenveil
