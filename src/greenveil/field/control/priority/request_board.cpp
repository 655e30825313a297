#include "greenveil/field/control/priority/request_board.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/field/control/priority/access_points.hpp"

namespace greenveil {
namespace {

constexpr double kStatusRepeatS = 1;

static_assert(RequestDesk::kMostRequests <= kMostEchoes);

}  // namespace

void RequestBoard::take(const SignalRequest& request, RequestDesk* desk, double now_s) {
  const std::string vehicle = request.credential.vehicle.name();
  const RequestTerms& terms = request.terms;
  const bool cancels = request.type == RequestType::kCancel;
  has_news_ = true;
  if (cancels) {
    heard_.erase(vehicle);
  } else {
    heard_[vehicle] = {terms, now_s};
  }
  if (desk == nullptr) return;
  const std::optional<uint16_t> link = cancels ? std::nullopt : link_between(site_, terms.in, terms.out);
  const RoadUser kind = kind_of(request.credential.vehicle.role);
  // An update that cannot be served must not leave the earlier request standing.
  if (!link || desk->file({vehicle, kind, *link, terms.arrival_s, terms.duration_s}, now_s) ==
                   RequestStatus::kRejected)
    desk->cancel(vehicle, now_s);
}

std::vector<SignalStatus::Echo> RequestBoard::echoes(const RequestDesk* desk, bool may_serve) const {
  std::map<std::string, RequestStatus> statuses;
  if (desk != nullptr && may_serve) {
    for (const RequestDesk::Entry& entry : desk->entries()) statuses[entry.request.vehicle] = entry.status;
  }
  std::vector<SignalStatus::Echo> all;
  all.reserve(heard_.size());
  for (const auto& [vehicle, heard] : heard_)
    all.push_back({vehicle, heard.terms, statuses.emplace(vehicle, RequestStatus::kRejected).first->second});
  std::stable_partition(all.begin(), all.end(), [](const SignalStatus::Echo& echo) {
    return echo.status != RequestStatus::kRejected;
  });
  all.resize(std::min(all.size(), kMostEchoes));
  return all;
}

std::optional<SignalStatus> RequestBoard::status(const RequestDesk* desk, const std::string& mode,
                                                 bool may_serve, double now_s) {
  has_news_ |= std::erase_if(heard_, [&](const auto& entry) {
                 return std::abs(now_s - entry.second.heard_s) > RequestDesk::kLapsesAfterS;
               }) > 0;
  if (heard_.empty() && !has_news_) return std::nullopt;
  SignalStatus status{site_.id, now_s, published_.update_count, mode, echoes(desk, may_serve)};
  const bool changed = std::exchange(has_news_, false) || mode != published_.mode ||
                       !std::ranges::equal(status.requests, published_.requests, {},
                                           &SignalStatus::Echo::status, &SignalStatus::Echo::status);
  if (!changed && std::abs(now_s - published_.time_s) < kStatusRepeatS - kInstantS) return std::nullopt;
  if (changed) status.update_count = next_in_sequence(status.update_count);
  return published_ = std::move(status);
}

}  // namespace greenveil
