#include "greenveil/vehicle/passage_recorder.hpp"

#include <algorithm>
#include <utility>

namespace greenveil {
namespace {

/// Creeping up a queue is not a second stop.
constexpr double kUnderWayMps = 3;
/// One that is lost from sight further from the line than this has turned off, or parked.
constexpr double kNearTheLineM = 12;
/// A few stray fixes do not end an approach.
constexpr double kLostAfterS = 15;
/// Turners who give way wait inside the junction. A stand beyond that is the road ahead's fault.
constexpr double kJunctionM = 25;
constexpr double kWatchedBeyondM = 60;
constexpr double kBlockedAfterS = 5;
constexpr double kLongestBeyondS = 120;
constexpr double kPullingAwayS = 3;
/// By here a turn is complete, and the road has had little room to bend.
constexpr double kTurnedM = 35;

}  // namespace

void PassageRecorder::count_stop(Watched& watched, double speed_mps) {
  Passage& passage = watched.passed.passage;
  if (watched.moving && speed_mps < kStandingBelowMps) {
    ++passage.stops;
    passage.stood_m = std::max(0.0, watched.to_line_m);
  }
  watched.moving = speed_mps >= (watched.moving ? kStandingBelowMps : kUnderWayMps);
}

void PassageRecorder::follow_approach(const std::string& junction, const VehicleState& state, double now_s) {
  if (!approaching_ || approaching_->passed.junction != junction ||
      now_s - approaching_->seen_s > kLostAfterS)
    approaching_ = Watched{.passed = {junction}, .pulls_away_until_s = now_s + kPullingAwayS};
  Watched& watched = *approaching_;
  watched.passed.passage.link = state.link.value_or(0);
  watched.passed.passage.arrival_s = state.free_arrival_s;
  watched.to_line_m = state.distance_m;
  watched.seen_s = now_s;
  if (now_s >= watched.pulls_away_until_s) count_stop(watched, state.speed_mps);
}

void PassageRecorder::find_turn(Watched& watched, double heading_deg) {
  // To the right, in the order of the turns.
  constexpr std::array kUsualDeg = {-180.0, -135.0, -85.0, 0.0, 85.0, 135.0};
  const double turned_deg = heading_deg - std::exchange(watched.heading_in_deg, std::nullopt).value_or(0);
  const auto nearest = std::ranges::min_element(watched.links, {}, [&](const auto& entry) {
    return degrees_apart(kUsualDeg[static_cast<size_t>(entry.first)], turned_deg);
  });
  if (nearest != watched.links.end()) watched.passed.passage.link = nearest->second;
}

std::vector<PassageRecorder::Passed> PassageRecorder::observe(const Whereabouts& whereabouts, double now_s) {
  const std::optional<Fix>& fix = whereabouts.last_fix();
  if (!fix) return {};
  for (Watched& watched : leaving_) {
    if (watched.heading_in_deg && fix->heading_deg && -watched.to_line_m >= kTurnedM)
      find_turn(watched, *fix->heading_deg);
  }
  const std::optional<std::string> junction = whereabouts.junction(now_s);
  const VehicleState state = junction ? whereabouts.state_at(*junction, now_s) : VehicleState{};
  std::vector<Passed> complete = observe(junction, state, fix->speed_mps, now_s);
  if (state.link && approaching_ && !fix->turn &&
      (state.distance_m > kAtTheLineM || !approaching_->heading_in_deg)) {
    approaching_->heading_in_deg = fix->heading_deg;
    approaching_->links = whereabouts.approach()->links;
  }
  if (fix->turn && approaching_) approaching_->heading_in_deg.reset();
  return complete;
}

void PassageRecorder::leave_approach(double speed_mps, double now_s) {
  if (!approaching_) return;
  Watched& watched = *approaching_;
  const double gap_s = now_s - watched.seen_s;
  if (gap_s > kLostAfterS || speed_mps < kStandingBelowMps / 2 ||
      watched.to_line_m > kNearTheLineM + speed_mps * std::min(gap_s, 3.0))
    return;
  const double crossed_s = watched.seen_s + std::min(gap_s, watched.to_line_m / speed_mps);
  watched.passed.passage.delay_s = std::max(0.0, crossed_s - watched.passed.passage.arrival_s);
  watched.to_line_m = std::min(0.0, watched.to_line_m - speed_mps * gap_s);
  watched.seen_s = now_s;
  leaving_.push_back(*std::exchange(approaching_, std::nullopt));
}

std::vector<PassageRecorder::Passed> PassageRecorder::observe(const std::optional<std::string>& junction,
                                                              const VehicleState& state, double speed_mps,
                                                              double now_s) {
  const bool approaches = junction && state.link;
  // Joined junctions have one stop line after another.
  const bool next_line =
      approaches && approaching_ &&
      (approaching_->passed.junction != *junction ||
       (state.link != approaching_->passed.passage.link && state.distance_m > approaching_->to_line_m + 1));
  if (!approaches || next_line) leave_approach(speed_mps, now_s);
  if (approaches) follow_approach(*junction, state, now_s);

  std::vector<Passed> complete;
  std::erase_if(leaving_, [&](Watched& watched) {
    Passage& passage = watched.passed.passage;
    const double step_s = now_s - std::exchange(watched.seen_s, now_s);
    watched.to_line_m -= speed_mps * step_s;

    if (speed_mps < kStandingBelowMps && -watched.to_line_m >= kJunctionM) {
      watched.standing_s += step_s;
      passage.blocked = watched.standing_s >= kBlockedAfterS;
    } else if (speed_mps < kStandingBelowMps && !approaches) {
      // It gives way inside the junction, which is the signal's doing too.
      passage.delay_s += step_s;
      if (passage.stops == 0) count_stop(watched, speed_mps);
    }
    const bool done = passage.blocked || -watched.to_line_m >= kWatchedBeyondM ||
                      now_s - passage.arrival_s - passage.delay_s > kLongestBeyondS;
    if (done) complete.push_back(watched.passed);
    return done;
  });
  return complete;
}

std::vector<PassageRecorder::Passed> PassageRecorder::finish() {
  std::vector<Passed> complete;
  for (const Watched& watched : std::exchange(leaving_, {})) complete.push_back(watched.passed);
  approaching_.reset();
  return complete;
}

}  // namespace greenveil
