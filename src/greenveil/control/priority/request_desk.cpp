#include "greenveil/control/priority/request_desk.hpp"

#include <algorithm>
#include <cmath>

#include "greenveil/signal/aspect.hpp"

namespace greenveil {

namespace {

constexpr double kStandingSlip = 0.8;

}  // namespace

bool RequestDesk::can_serve(const PriorityRequest& request, double now_s) const {
  const auto serves = [&](const Phase& phase) { return is_green(phase.state[request.link]); };
  // Written so that a time which is not a number fails.
  const bool timely = std::abs(request.arrival_s - now_s) <= 2 * kMostNoticeS && request.window_s >= 0 &&
                      request.window_s <= kMostNoticeS;
  return timely && is_public_vehicle(request.kind) && request.link < junction_.links.size() &&
         !junction_.links[request.link].crossing && std::ranges::any_of(junction_.phases, serves);
}

bool RequestDesk::make_room_for(const PriorityRequest& request) {
  if (entries_.size() < kMostRequests) return true;
  if (request.kind != RoadUser::kEmergency) return false;
  const auto last = std::ranges::max_element(entries_, {}, [](const Entry& entry) {
    return std::pair(entry.request.kind != RoadUser::kEmergency, entry.request.arrival_s);
  });
  if (last->request.kind == RoadUser::kEmergency) return false;
  entries_.erase(last);
  return true;
}

RequestStatus RequestDesk::file(const PriorityRequest& request, double now_s) {
  expire(now_s);
  if (!can_serve(request, now_s)) return RequestStatus::kRejected;
  const auto known = std::ranges::find_if(
      entries_, [&](const Entry& entry) { return entry.request.vehicle == request.vehicle; });
  if (known != entries_.end()) {
    if (now_s > known->heard_s)
      known->standing =
          request.arrival_s - known->request.arrival_s > kStandingSlip * (now_s - known->heard_s);
    known->request = request;
    known->heard_s = now_s;
    return known->status;
  }
  if (!make_room_for(request)) return RequestStatus::kRejected;
  const bool locked = std::ranges::count(locks_, request.vehicle, &Lock::vehicle) > 0;
  return entries_
      .emplace_back(Entry{request, locked ? RequestStatus::kLockedOut : RequestStatus::kRequested, now_s,
                          request.arrival_s})
      .status;
}

/// One that was closed would otherwise start afresh by asking anew.
void RequestDesk::drop(std::vector<Entry>::iterator entry, double now_s) {
  if (entry->status == RequestStatus::kPresentTooLong)
    locks_.push_back({entry->request.vehicle, now_s + kLockedOutS});
  entries_.erase(entry);
}

void RequestDesk::cancel(const std::string& vehicle, double now_s) {
  const auto known =
      std::ranges::find_if(entries_, [&](const Entry& entry) { return entry.request.vehicle == vehicle; });
  if (known != entries_.end()) drop(known, now_s);
}

void RequestDesk::expire(double now_s) {
  std::erase_if(locks_, [&](const Lock& lock) { return lock.until_s <= now_s; });
  for (auto place = static_cast<std::ptrdiff_t>(entries_.size()); place-- > 0;) {
    const auto entry = entries_.begin() + place;
    if (entry->is_open() && now_s - entry->due_s > kTooLongS) entry->status = RequestStatus::kPresentTooLong;
    if (now_s - entry->heard_s > kLapsesAfterS) drop(entry, now_s);
  }
}

}  // namespace greenveil
