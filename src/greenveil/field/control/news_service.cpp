#include "greenveil/field/control/news_service.hpp"

#include "greenveil/field/service/log.hpp"
#include "greenveil/privacy/secure/wire.hpp"

namespace greenveil {

NewsService::NewsService(const Site& site, Neighbourhood& neighbourhood, BrokerLink& link, Metrics& metrics)
    : news_(site, neighbourhood), link_(link), metrics_(metrics) {
  for (const std::string& topic : news_.topics()) link_.subscribe(topic);
}

void NewsService::hear(const Publication& message, double now_s) {
  try {
    news_.hear(message, now_s);
    metrics_.add("news_total");
  } catch (const BadMessage& fault) {
    metrics_.add("news_refused_total");
    log_refusal("news_refused", {{"topic", message.topic}, {"cause", fault.what()}});
  }
}

void NewsService::review(double now_s) {
  news_.expire(now_s);
  const std::vector<std::string> heard = news_.heard();
  metrics_.set("neighbours_heard", static_cast<double>(heard.size()));
  if (heard == heard_) return;
  (heard.size() < heard_.size() ? log_warning : log_info)("neighbours", {{"heard", heard}});
  heard_ = heard;
}

void NewsService::publish(double now_s) {
  for (const Publication& message : news_.outgoing(now_s)) link_.publish(message);
}

}  // namespace greenveil
