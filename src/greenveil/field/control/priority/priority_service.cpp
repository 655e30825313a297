#include "greenveil/field/control/priority/priority_service.hpp"

#include <fmt/core.h>

#include "greenveil/base/error.hpp"
#include "greenveil/field/service/log.hpp"

namespace greenveil {
namespace {

/// A fault may quote a key of the sender's choosing.
constexpr size_t kLongestLoggedText = 160;

}  // namespace

PriorityService::PriorityService(const Site& site, const std::filesystem::path& keys, BrokerLink& link,
                                 Metrics& metrics)
    : site_(site), link_(link), metrics_(metrics), board_(site) {
  try {
    authority_ = read_anchors(keys).authority;
  } catch (const InputError& error) {
    log_warning("no_priority", {{"cause", fmt::format("requests cannot be verified without the authority's "
                                                      "key; issue this folder again. {}",
                                                      error.what())}});
    return;
  }
  link_.subscribe(std::string(topics::kRevokedPublicVehicles));
  link_.subscribe(topics::of_priority_request(site.id, "+"));
}

void PriorityService::wake(double now_s) {
  if (authority_ && !gate_) gate_.emplace(site_.id, *authority_, now_s);
}

bool PriorityService::hear(const Publication& message, RequestDesk* desk, double now_s) {
  if (!gate_) return false;
  if (message.topic.starts_with(topics::of_priority_request(site_.id, ""))) {
    hear_request(message, desk, now_s);
    return true;
  }
  if (message.topic != topics::kRevokedPublicVehicles) return false;
  try {
    gate_->hear_revoked_keys(message.payload);
  } catch (const BadMessage& fault) {
    metrics_.add("refused_total");
    log_refusal("revocations_refused", {{"cause", fault.what()}});
  }
  return true;
}

void PriorityService::hear_request(const Publication& message, RequestDesk* desk, double now_s) {
  try {
    board_.take(gate_->admit(message, now_s), desk, now_s);
    metrics_.add("priority_requests_total");
  } catch (const RefusedRequest& refusal) {
    const char* cause = kRefusalCauseNames[static_cast<size_t>(refusal.cause)];
    metrics_.add(fmt::format(R"(priority_refused_total{{cause="{}"}})", cause));
    log_refusal("priority_refused",
                {{"sender", message.topic.substr(message.topic.rfind('/') + 1, kLongestLoggedText)},
                 {"cause", cause},
                 {"fault", std::string(refusal.what()).substr(0, kLongestLoggedText)}});
  }
}

void PriorityService::publish_status(const RequestDesk* desk, const std::string& mode, bool may_serve,
                                     double now_s) {
  const std::optional<SignalStatus> status = board_.status(desk, mode, may_serve, now_s);
  if (!status) return;
  link_.publish({topics::of(site_.id, topics::kPriorityStatus), encode(*status)});
  metrics_.set("priority_requests", static_cast<double>(status->requests.size()));
  log_changes(*status);
}

void PriorityService::log_changes(const SignalStatus& status) {
  std::map<std::string, RequestStatus> present;
  for (const SignalStatus::Echo& echo : status.requests) {
    present[echo.vehicle] = echo.status;
    if (const auto before = logged_.find(echo.vehicle);
        before != logged_.end() && before->second == echo.status)
      continue;
    log_info("priority", {{"vehicle", echo.vehicle}, {"status", status_name_of(echo.status)}});
  }
  logged_ = std::move(present);
}

}  // namespace greenveil
