#include "greenveil/control/predictive/platoon_news.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace greenveil {
namespace {

/// Time lost to getting up to speed, and the mean speed after that as a share of the limit.
constexpr double kPullAwayS = 2;
constexpr double kCruising = 0.9;
constexpr double kLongestTravelS = 120;
constexpr double kJamSpacingM = 7;
constexpr size_t kSpreadS = 2;

}  // namespace

PlatoonNews::PlatoonNews(const Junction& junction, const std::vector<GroupModel>& models,
                         Neighbourhood& neighbourhood, const PredictiveOptions& options)
    : options_(options), openness_(models.size(), 1) {
  for (size_t index = 0; index < models.size(); ++index) {
    const LaneGroup& group = models[index].group();
    Inflow& inflow = inflows_[group.approach];
    inflow.news = &neighbourhood.approach(junction.id, group.approach);
    inflow.groups.push_back(index);
    for (const uint16_t link : group.links)
      inflow.length_m = std::max(inflow.length_m, junction.links[link].reach_m);
    inflow.news->lanes = std::max(inflow.news->lanes, group.lanes);
    for (const LaneGroup::Exit& exit : group.exits) {
      ApproachNews* news = &neighbourhood.approach(exit.next.signal, exit.next.approach);
      auto outflow = std::ranges::find(outflows_, news, &Outflow::news);
      if (outflow == outflows_.end()) {
        const double travel_s = std::min(kLongestTravelS, kPullAwayS + exit.next.travel_s / kCruising);
        outflow = outflows_.insert(
            outflow, {news, &news->feeds[junction.id], static_cast<int>(travel_s), exit.next.distance_m});
      }
      outflow->shares.emplace_back(index, exit.share);
    }
  }
}

void PlatoonNews::update(int64_t second, std::vector<GroupModel>& models) {
  std::ranges::fill(openness_, 1);
  for (const Outflow& outflow : outflows_) send(outflow, second, models);
  for (auto& [road, inflow] : inflows_) {
    double rate = 0;
    inflow.news->queued = 0;
    for (const size_t group : inflow.groups) {
      rate += models[group].rate();
      inflow.news->queued += models[group].queue().likely();
    }
    if (inflow.news->feeds.empty()) continue;
    const Platoons platoons = foresee(inflow, second, rate);
    for (const size_t group : inflow.groups) models[group].platoons = platoons;
  }
}

double PlatoonNews::shortest_link_m() const {
  double shortest_m = HUGE_VAL;
  for (const Outflow& outflow : outflows_) shortest_m = std::min(shortest_m, outflow.length_m);
  for (const auto& [road, inflow] : inflows_) {
    if (!inflow.news->feeds.empty()) shortest_m = std::min(shortest_m, inflow.length_m);
  }
  return shortest_m;
}

void PlatoonNews::ask_for_metering(bool asks) {
  for (auto& [road, inflow] : inflows_) inflow.news->metered = asks;
}

bool PlatoonNews::must_meter() const {
  return std::ranges::any_of(outflows_, [](const Outflow& outflow) { return outflow.news->metered; });
}

void PlatoonNews::send(const Outflow& outflow, int64_t second, const std::vector<GroupModel>& models) {
  constexpr int kGoesOnS = 5;
  const double room = outflow.length_m * static_cast<double>(outflow.news->lanes) / kJamSpacingM;
  const double full = options_.most_blocked * std::clamp((outflow.news->queued / room - 0.7) / 0.5, 0.0, 1.0);
  double sent = 0;
  double to_send = 0;
  outflow.feed->mean_rate = 0;
  for (const auto& [group, share] : outflow.shares) {
    const GroupModel& model = models[group];
    sent += share * model.departures();
    to_send += model.rank() > 0 ? share * model.served_within(kGoesOnS) / kGoesOnS : 0;
    outflow.feed->mean_rate += share * model.rate();
    openness_[group] -= share * full;
  }
  for (int ahead = 0; ahead <= kGoesOnS; ++ahead)
    outflow.feed->set(second + outflow.travel_s + ahead, ahead == 0 ? sent : to_send);
}

/// Platoons spread out, and a side road or a car park may add to them.
Platoons PlatoonNews::foresee(const Inflow& inflow, int64_t second, double rate) const {
  std::array<double, kForecastS + 2 * kSpreadS> flow{};
  double fed_rate = 1e-9;
  for (const auto& [signal, feed] : inflow.news->feeds) {
    fed_rate += feed.mean_rate;
    for (size_t slot = 0; slot < flow.size(); ++slot)
      flow[slot] += feed.at(second + static_cast<int64_t>(slot) - static_cast<int64_t>(kSpreadS));
  }
  const double fed = options_.platoon_share * std::min(1.0, fed_rate / rate);
  Platoons platoons{};
  for (size_t slot = 0; slot < platoons.size(); ++slot) {
    const double smoothed =
        std::accumulate(&flow[slot], &flow[slot] + 2 * kSpreadS + 1, 0.0) / (2 * kSpreadS + 1);
    platoons[slot] = static_cast<float>(1 - fed + fed * std::min(10.0, smoothed / fed_rate));
  }
  return platoons;
}

}  // namespace greenveil
