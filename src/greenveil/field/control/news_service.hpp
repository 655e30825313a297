#pragma once

#include "greenveil/field/control/news_exchange.hpp"
#include "greenveil/field/mqtt/broker_link.hpp"
#include "greenveil/field/service/metrics.hpp"

namespace greenveil {

/// A control centre's dealings with its neighbours, with their metrics and logs.
class NewsService {
 public:
  /// All four must outlive it.
  NewsService(const Site& site, Neighbourhood& neighbourhood, BrokerLink& link, Metrics& metrics);

  void hear(const Publication& message, double now_s);

  /// Forgets those that have fallen silent.
  void review(double now_s);
  void publish(double now_s);

 private:
  NewsExchange news_;
  BrokerLink& link_;
  Metrics& metrics_;
  std::vector<std::string> heard_;
};

}  // namespace greenveil
