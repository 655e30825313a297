#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/field/control/news_message.hpp"
#include "greenveil/privacy/topics.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// News older than this is refused or forgotten. It allows for clocks 2 s apart and a few lost messages.
constexpr double kNewsLifetimeS = 6;
/// The share of vehicles that are connected changes slowly.
constexpr double kEvidenceLifetimeS = 3600;

/// Keeps one junction's Neighbourhood in step with its neighbours', as if they shared one.
class NewsExchange {
 public:
  /// The neighbourhood must outlive it. Its controller must have the junction that `junction_of` gives.
  NewsExchange(const Site& site, Neighbourhood& neighbourhood);

  /// Those that it listens on, one for each neighbour.
  [[nodiscard]] std::vector<std::string> topics() const;

  /// A message for each neighbour, if this second's have not gone yet.
  [[nodiscard]] std::vector<Publication> outgoing(double now_s);

  /// Throws BadMessage, and changes nothing, unless it is sound and fresh news from a neighbour.
  void hear(const Publication& message, double now_s);

  /// Forgets what is out of date, so that a silent neighbour counts as no signal at all.
  void expire(double now_s);

  /// The neighbours whose news is fresh.
  [[nodiscard]] std::vector<std::string> heard() const;

 private:
  struct Neighbour {
    std::string id;
    ApproachNews& inbound;   ///< Our approach from it.
    ApproachNews& outbound;  ///< Its approach from us.
    std::optional<double> news_s;
  };

  [[nodiscard]] News news_for(const Neighbour& neighbour, double now_s) const;
  void adopt_evidence(const News& news, double now_s);

  std::string id_;
  Neighbourhood& neighbourhood_;
  std::vector<Neighbour> neighbours_;
  std::optional<int64_t> told_second_;
};

}  // namespace greenveil
