#include "greenveil/control/loops/lane_watch.hpp"

#include <algorithm>

namespace greenveil {
namespace {

constexpr double kPlaceM = 7.5;

}  // namespace

LaneWatch::LaneWatch(const Loop& loop, double speed_mps, const LoopsOptions& options)
    : options_(options),
      // A vehicle waits a metre short of the line, and is some metres long.
      at_the_line_(loop.setback_m < 3),
      linger_s_(at_the_line_ ? std::max(0.0, options.loop_length_m - loop.length_m) / speed_mps
                             : options.held_travel * loop.setback_m / speed_mps),
      places_(static_cast<size_t>(loop.setback_m / kPlaceM) + 1) {}

void LaneWatch::update(const LoopReading& reading, int rank, double now_s) {
  const double tick_s = started_ ? now_s - now_s_ : 0;
  if (!started_) moving_s_ = crossed_s_ = now_s;
  started_ = true;
  now_s_ = now_s;

  const bool stands = reading.occupied && reading.departures == 0;
  stuck_green_s_ = !stands ? 0 : stuck_green_s_ + (rank > 0 ? tick_s : 0);
  if (reading.occupied || reading.departures > 0) missed_ = 0;
  if (rank == 0 || !stands) moving_s_ = now_s;

  if (reading.occupied) covered_s_ = now_s;
  if (!at_the_line_) follow_to_the_line(reading, rank);
  occupied_ =
      reading.occupied || !beyond_.empty() || (at_the_line_ && rank > 0 && now_s - covered_s_ < linger_s_);
}

void LaneWatch::follow_to_the_line(const LoopReading& reading, int rank) {
  beyond_.insert(beyond_.end(), std::min(reading.departures, places_), now_s_);
  // No more fit, so the rest have gone, whatever the lights.
  while (beyond_.size() > places_) beyond_.pop_front();
  if (rank == 0) red_s_ = crossed_s_ = now_s_;
  if (rank == 0 || beyond_.empty()) return;
  const double headway_s = rank == 2 ? options_.headway_s : options_.yielding_headway_s;
  double queued_until_s = crossed_s_ + headway_s;
  // One that has left the loop in this green is moving with the queue, at about a place a second.
  if (rank == 2 && beyond_.front() > red_s_ + 1)
    queued_until_s =
        std::min(queued_until_s, beyond_.front() + options_.held_travel * static_cast<double>(places_));
  const double due_s = std::max(beyond_.front() + linger_s_, queued_until_s);
  if (now_s_ < due_s - kInstantS) return;
  beyond_.pop_front();
  crossed_s_ = due_s;
}

void LaneWatch::expect(double vehicles) {
  if (missed_ < options_.stuck_off_after_vehicles) missed_ = std::max(0.0, missed_ + vehicles);
}

LaneWatch::Health LaneWatch::health() const {
  if (stuck_green_s_ >= options_.stuck_on_after_s) return Health::kStuckOn;
  return missed_ >= options_.stuck_off_after_vehicles ? Health::kStuckOff : Health::kSound;
}

}  // namespace greenveil
