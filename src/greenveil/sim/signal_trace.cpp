#include "greenveil/sim/signal_trace.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "greenveil/base/text.hpp"
#include "greenveil/control/lane_groups.hpp"

namespace greenveil {
namespace {

constexpr double kSampleEveryS = 3;
/// Vehicles slower than this are still in the queue, even as it starts to move.
constexpr double kInQueueMps = 5;

std::string question_of(const Cell& cell) {
  if (cell.measure == Measure::kPresence) return "vehicles taking part";
  if (cell.measure == Measure::kQueuePosition) return "sum of queue positions";
  if (cell.measure == Measure::kArrivalTime) return "sum of arrival times (s)";
  const std::string who = cell.motion == Motion::kQueued ? "queued vehicles" : "vehicles";
  return cell.to_s < Cell{}.to_s ? fmt::format("{} {:g} to {:g} s from the line", who, cell.from_s, cell.to_s)
                                 : who;
}

}  // namespace

SignalTrace::SignalTrace(const Junction& junction, size_t signal, double start_s)
    : junction_(junction), signal_(signal), start_s_(start_s), next_sample_s_(start_s), last_s_(start_s) {}

std::string SignalTrace::name_of(const std::vector<uint16_t>& links) const {
  std::set<std::string> approaches;
  std::set<std::string> turns;
  for (const uint16_t index : links) {
    const Link& link = junction_.links[index];
    approaches.insert(link.approach);
    turns.insert(link.turn == 's'                       ? "through"
                 : link.turn == 't'                     ? "back"
                 : link.turn == 'l' || link.turn == 'L' ? "left"
                                                        : "right");
  }
  return join({approaches.begin(), approaches.end()}, ", ") + " " + join({turns.begin(), turns.end()}, "+");
}

void SignalTrace::observe(double now_s, const std::string& state, const Controller* controller,
                          const Fleet& fleet) {
  last_s_ = now_s;
  if (states_.empty() || states_.back()["state"] != state)
    states_.push_back({{"time_s", now_s}, {"state", state}});
  if (now_s < next_sample_s_ - kInstantS) return;
  next_sample_s_ = now_s + kSampleEveryS;

  Json sample = {{"time_s", now_s},
                 {"true", std::ranges::count_if(fleet.visits(signal_), [&](const Visit* visit) {
                    return Fleet::slower_than(*visit, kInQueueMps) && fleet.state_of(*visit, now_s).link;
                  })}};
  if (const std::optional<double> estimate =
          controller != nullptr ? controller->queued_vehicles() : std::nullopt)
    sample["estimated"] = *estimate;
  queues_.push_back(std::move(sample));
}

void SignalTrace::observe(double now_s, const Query& query, const Release& release) {
  double total = 0;
  for (const NoisySum& sum : release.sums) total += sum.value;
  if (release.vehicles == 0 || (!round_.is_null() && total <= round_total_)) return;
  round_total_ = total;
  round_ = {{"time_s", now_s}, {"vehicles", release.vehicles}, {"epsilon", query.epsilon}};
  for (size_t cell = 0; cell < query.cells.size(); ++cell) {
    round_["cells"].push_back({{"movement", name_of(query.cells[cell].links)},
                               {"question", question_of(query.cells[cell])},
                               {"released", release.sums[cell].value},
                               {"noise", std::sqrt(release.sums[cell].noise.variance())}});
  }
}

Json SignalTrace::to_json() const {
  Json movements = Json::array();
  for (const LaneGroup& group : lane_groups_of(junction_))
    movements.push_back({{"name", name_of(group.links)}, {"link", group.links.front()}});
  return {{"id", junction_.id}, {"end_s", last_s_},  {"movements", movements},
          {"states", states_},  {"queues", queues_}, {"round", round_}};
}

}  // namespace greenveil
