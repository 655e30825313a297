#include "greenveil/field/control/news_exchange.hpp"

#include <utility>

#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

using Evidence = std::map<std::string, PenetrationEvidence>;

int64_t second_at(double time_s) { return static_cast<int64_t>(std::floor(time_s + kInstantS)); }

/// A feed gives its mean for the seconds that it knows nothing of, so those need not be sent.
News::Platoons platoons_of(const Feed& feed, int64_t now) {
  int64_t first = now - kPlatoonSeconds;
  int64_t last = now + kPlatoonSeconds;
  while (last >= first && feed.at(last) == feed.mean_rate) --last;
  first = std::max(first, last - kPlatoonSeconds + 1);
  while (first < last && feed.at(first) == feed.mean_rate) ++first;
  News::Platoons platoons{feed.mean_rate, first};
  for (int64_t second = first; second <= last; ++second) platoons.vehicles.push_back(feed.at(second));
  return platoons;
}

Feed feed_of(const News::Platoons& platoons) {
  Feed feed;
  feed.mean_rate = platoons.mean_rate;
  int64_t second = platoons.first_second;
  for (const double vehicles : platoons.vehicles) feed.set(second++, vehicles);
  return feed;
}

/// Evidence ages as it is passed on, so the freshest is that of the nearest junctions.
void keep_freshest(Evidence& evidence, const std::string& own) {
  const auto worth = [&](const Evidence::value_type& entry) {
    return std::pair(entry.first == own, entry.second.as_of_s);
  };
  while (evidence.size() > kMostEvidenceInNews) evidence.erase(std::ranges::min_element(evidence, {}, worth));
}

bool is_fresh(const PenetrationEvidence& evidence, double now_s) {
  return evidence.as_of_s >= now_s - kEvidenceLifetimeS && evidence.as_of_s <= now_s + kNewsLifetimeS;
}

}  // namespace

NewsExchange::NewsExchange(const Site& site, Neighbourhood& neighbourhood)
    : id_(site.id), neighbourhood_(neighbourhood) {
  for (size_t leg = 0; leg < site.legs.size(); ++leg) {
    if (const std::optional<NextSignal> next = next_signal_along(site, leg))
      neighbours_.push_back({next->signal, neighbourhood.approach(id_, site.legs[leg].name),
                             neighbourhood.approach(next->signal, next->approach)});
  }
}

std::vector<std::string> NewsExchange::topics() const {
  std::vector<std::string> wanted;
  wanted.reserve(neighbours_.size());
  for (const Neighbour& neighbour : neighbours_) wanted.push_back(topics::of_news(id_, neighbour.id));
  return wanted;
}

News NewsExchange::news_for(const Neighbour& neighbour, double now_s) const {
  News news{now_s, neighbour.inbound.queued, neighbour.inbound.lanes, std::nullopt, neighbourhood_.evidence};
  news.metered = neighbour.inbound.metered;
  const auto feed = neighbour.outbound.feeds.find(id_);
  if (feed != neighbour.outbound.feeds.end()) news.platoons = platoons_of(feed->second, second_at(now_s));
  news.evidence.erase(neighbour.id);
  keep_freshest(news.evidence, id_);
  return news;
}

std::vector<Publication> NewsExchange::outgoing(double now_s) {
  std::vector<Publication> messages;
  if (std::exchange(told_second_, second_at(now_s)) == second_at(now_s)) return messages;
  messages.reserve(neighbours_.size());
  for (const Neighbour& neighbour : neighbours_)
    messages.push_back({topics::of_news(neighbour.id, id_), encode(news_for(neighbour, now_s))});
  return messages;
}

void NewsExchange::hear(const Publication& message, double now_s) {
  const auto sender = std::ranges::find_if(neighbours_, [&](const Neighbour& neighbour) {
    return message.topic == topics::of_news(id_, neighbour.id);
  });
  expect(sender != neighbours_.end(), "not from a neighbour");
  const News news = decode_news(message.payload);
  expect(std::abs(now_s - news.time_s) <= kNewsLifetimeS, "of another time: check both clocks");
  expect(!sender->news_s || news.time_s > *sender->news_s, "no newer than the last");

  sender->news_s = news.time_s;
  sender->outbound.queued = news.queued;
  sender->outbound.lanes = news.lanes;
  sender->outbound.metered = news.metered;
  if (news.platoons) {
    sender->inbound.feeds[sender->id] = feed_of(*news.platoons);
  } else {
    sender->inbound.feeds.erase(sender->id);
  }
  adopt_evidence(news, now_s);
}

void NewsExchange::adopt_evidence(const News& news, double now_s) {
  Evidence& known = neighbourhood_.evidence;
  for (const auto& [junction, evidence] : news.evidence) {
    if (junction == id_ || !is_fresh(evidence, now_s)) continue;
    if (!known.contains(junction) || evidence.as_of_s > known[junction].as_of_s) known[junction] = evidence;
  }
  keep_freshest(known, id_);
}

void NewsExchange::expire(double now_s) {
  for (Neighbour& neighbour : neighbours_) {
    if (!neighbour.news_s || std::abs(now_s - *neighbour.news_s) <= kNewsLifetimeS) continue;
    neighbour.news_s.reset();
    neighbour.outbound.queued = 0;
    neighbour.outbound.metered = false;
    neighbour.inbound.feeds.erase(neighbour.id);
  }
  std::erase_if(neighbourhood_.evidence, [&](const Evidence::value_type& entry) {
    return entry.first != id_ && !is_fresh(entry.second, now_s);
  });
}

std::vector<std::string> NewsExchange::heard() const {
  std::vector<std::string> ids;
  for (const Neighbour& neighbour : neighbours_) {
    if (neighbour.news_s) ids.push_back(neighbour.id);
  }
  return ids;
}

}  // namespace greenveil
