#include "greenveil/control/predictive/platoon_news.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

/// Of the flow into a full link, and of arrivals that follow the signal upstream.
constexpr double kMostBlocked = 0.7;
constexpr double kMostInPlatoons = 0.8;

/// Time lost to getting up to speed, and the mean speed after that as a share of the limit.
constexpr double kPullAwayS = 2;
constexpr double kCruising = 0.9;
constexpr double kLongestTravelS = 120;
constexpr double kJamSpacingM = 7;

}  // namespace

PlatoonNews::PlatoonNews(const Junction& junction, const std::vector<LaneGroup>& groups,
                         Neighbourhood& neighbourhood)
    : openness_(groups.size(), 1) {
  for (size_t group = 0; group < groups.size(); ++group) {
    Inflow& inflow = inflows_[groups[group].approach];
    inflow.news = &neighbourhood.approach(junction.id, groups[group].approach);
    inflow.groups.push_back(group);
    inflow.platoons.fill(1);
    inflow.news->lanes = std::max(inflow.news->lanes, groups[group].lanes);
    for (const LaneGroup::Exit& exit : groups[group].exits) {
      ApproachNews* news = &neighbourhood.approach(exit.next.signal, exit.next.approach);
      auto outflow = std::ranges::find(outflows_, news, &Outflow::news);
      if (outflow == outflows_.end()) {
        const double travel_s = std::min(kLongestTravelS, kPullAwayS + exit.next.travel_s / kCruising);
        outflow = outflows_.insert(
            outflow, {news, &news->feeds[junction.id], static_cast<int>(travel_s), exit.next.distance_m});
      }
      outflow->shares.emplace_back(group, exit.share);
    }
  }
}

void PlatoonNews::update(int64_t second, const std::vector<GroupModel>& models,
                         const std::vector<double>& departures) {
  std::ranges::fill(openness_, 1);
  for (const Outflow& outflow : outflows_) {
    const double room = outflow.length_m * static_cast<double>(outflow.news->lanes) / kJamSpacingM;
    const double full = kMostBlocked * std::clamp((outflow.news->queued / room - 0.7) / 0.5, 0.0, 1.0);
    double sent = 0;
    outflow.feed->mean_rate = 0;
    for (const auto& [group, share] : outflow.shares) {
      sent += share * departures[group];
      outflow.feed->mean_rate += share * models[group].arrival_rate();
      openness_[group] -= share * full;
    }
    outflow.feed->set(second + outflow.travel_s, sent);
  }
  for (auto& [road, inflow] : inflows_) {
    double arrival_rate = 0;
    inflow.news->queued = 0;
    for (const size_t group : inflow.groups) {
      arrival_rate += models[group].arrival_rate();
      inflow.news->queued += models[group].queue().mean();
    }
    if (!inflow.news->feeds.empty()) foresee(inflow, second, arrival_rate);
  }
}

void PlatoonNews::foresee(Inflow& inflow, int64_t second, double arrival_rate) {
  // Platoons spread out, and a side road or a car park may add to them.
  constexpr int kSpreadS = 2;
  std::array<double, kForecastS + 2 * kSpreadS> flow{};
  double mean_rate = 1e-9;
  for (const auto& [signal, feed] : inflow.news->feeds) {
    mean_rate += feed.mean_rate;
    for (size_t slot = 0; slot < flow.size(); ++slot)
      flow[slot] += feed.at(second + static_cast<int64_t>(slot) - kSpreadS);
  }
  const double fed = kMostInPlatoons * std::min(1.0, mean_rate / arrival_rate);
  for (size_t slot = 0; slot < inflow.platoons.size(); ++slot) {
    const double smoothed =
        (flow[slot] + flow[slot + 1] + flow[slot + 2] + flow[slot + 3] + flow[slot + 4]) / 5;
    inflow.platoons[slot] = static_cast<float>(1 - fed + fed * smoothed / mean_rate);
  }
}

void PlatoonNews::announce(int64_t second, const std::vector<std::array<float, kForecastS>>& departures) {
  for (const Outflow& outflow : outflows_) {
    for (int ahead = 0; ahead < kForecastS; ++ahead) {
      double sent = 0;
      for (const auto& [group, share] : outflow.shares) sent += share * departures[group][ahead];
      outflow.feed->set(second + 1 + ahead + outflow.travel_s, sent);
    }
  }
}

}  // namespace greenveil
