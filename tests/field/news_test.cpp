#include <fmt/core.h>
#include <gmock/gmock.h>

#include "greenveil/base/json.hpp"
#include "greenveil/field/control/news_exchange.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;
using testing::Key;

constexpr int64_t kNow = 1'800'000'000;
constexpr size_t kEastboundThrough = 10;

PenetrationEvidence evidence_as_of(double time_s, double first_level = -2.5) {
  return {{first_level}, time_s};
}

/// The control centres of a, b and c, which lie in a row.
class Neighbours : public testing::Test {
 protected:
  struct Centre {
    explicit Centre(const Site& site) : exchange(site, knows) {}
    Neighbourhood knows;
    NewsExchange exchange;
  };

  void pass_news(double now_s) {
    std::vector<Publication> messages;
    for (Centre* centre : {&a, &b, &c}) {
      centre->exchange.expire(now_s);
      std::ranges::move(centre->exchange.outgoing(now_s), std::back_inserter(messages));
    }
    for (Centre* centre : {&a, &b, &c}) {
      for (const Publication& message : messages) {
        if (std::ranges::count(centre->exchange.topics(), message.topic) > 0)
          centre->exchange.hear(message, now_s);
      }
    }
  }

  /// The approach of b that a's eastbound traffic goes to, found as a controller finds it.
  ApproachNews& ahead_of_a() {
    const NextSignal next = junction_of(sites[0]).links[kEastboundThrough].next_signal.value();
    return a.knows.approach(next.signal, next.approach);
  }

  std::string refusal_at_a(const std::string& text, const std::string& from = "b") {
    try {
      a.exchange.hear({topics::of_news("a", from), {text.begin(), text.end()}}, kNow);
      return "";
    } catch (const BadMessage& fault) {
      return fault.what();
    }
  }

  std::vector<Site> sites = sites_in_a_row(3);
  Centre a{sites[0]};
  Centre b{sites[1]};
  Centre c{sites[2]};
};

TEST_F(Neighbours, ALinksNextSignalIsTheNeighbourOnTheLegThatItLeavesBy) {
  const Junction junction = junction_of(sites[1]);
  const NextSignal next = junction.links[kEastboundThrough].next_signal.value();
  EXPECT_EQ(next.signal, "c");
  EXPECT_NEAR(next.distance_m, 283.2, 0.01);
  EXPECT_NEAR(next.travel_s, 20.4, 0.1);
  EXPECT_FALSE(junction.links[kEastboundThrough - 1].next_signal) << "the left turn leaves the corridor";
  EXPECT_THAT(b.exchange.topics(), ElementsAre("greenveil/j-b/news/j-c", "greenveil/j-b/news/j-a"));

  for (const char* name : {"#", "b", "a"}) {
    sites[1].legs[1].neighbour = name;
    EXPECT_FALSE(next_signal_along(sites[1], 1)) << name;
  }
}

TEST_F(Neighbours, QueuesGoUpstreamAndPlatoonsDownstream) {
  b.knows.approach("b", "west") = {.queued = 12.5, .lanes = 3, .metered = true};
  b.knows.approach("b", "east").queued = 4;
  Feed& sent = ahead_of_a().feeds["a"];
  sent.mean_rate = 0.2;
  for (int64_t second = kNow - 400; second <= kNow + 90; ++second)
    sent.set(second, second % 60 < 20 ? 0.5 : 0);
  pass_news(kNow);

  EXPECT_EQ(ahead_of_a().queued, 12.5);
  EXPECT_EQ(ahead_of_a().lanes, 3);
  EXPECT_TRUE(ahead_of_a().metered);
  const Feed& heard = b.knows.approach("b", "west").feeds.at("a");
  for (int64_t second = kNow - 300; second <= kNow + 300; ++second)
    ASSERT_EQ(heard.at(second), sent.at(second)) << second - kNow;
  EXPECT_THAT(b.knows.approach("b", "east").feeds, IsEmpty());
  EXPECT_THAT(a.exchange.outgoing(kNow + 0.5), IsEmpty()) << "one message a second";
}

TEST_F(Neighbours, ASilentNeighbourIsForgottenAndThenHeardAgain) {
  b.knows.approach("b", "west") = {.queued = 30, .metered = true};
  b.knows.approach("a", "b").feeds["b"].mean_rate = 0.3;
  pass_news(kNow);
  a.exchange.expire(kNow + kNewsLifetimeS);
  EXPECT_THAT(a.exchange.heard(), ElementsAre("b"));
  EXPECT_EQ(a.knows.approach("a", "east").feeds.at("b").at(kNow), 0.3);

  a.exchange.expire(kNow + kNewsLifetimeS + 1);
  EXPECT_THAT(a.exchange.heard(), IsEmpty());
  EXPECT_EQ(ahead_of_a().queued, 0);
  EXPECT_FALSE(ahead_of_a().metered);
  EXPECT_THAT(a.knows.approach("a", "east").feeds, IsEmpty());
  pass_news(kNow + 20);
  EXPECT_EQ(ahead_of_a().queued, 30);
}

TEST_F(Neighbours, EvidenceSpreadsAlongTheCorridorAndItsEchoesDoNotKeepItAlive) {
  a.knows.evidence["a"] = evidence_as_of(kNow);
  pass_news(kNow);
  EXPECT_THAT(c.knows.evidence, IsEmpty());
  pass_news(kNow + 1);
  EXPECT_EQ(c.knows.evidence.at("a").log_likelihood[0], -2.5);

  a.knows.evidence["a"] = evidence_as_of(kNow + 2, -4);
  for (const double later_s : {2, 3, 4}) pass_news(kNow + later_s);
  EXPECT_EQ(b.knows.evidence.at("a").log_likelihood[0], -4);
  EXPECT_EQ(c.knows.evidence.at("a").log_likelihood[0], -4);

  pass_news(kNow + kEvidenceLifetimeS + 3);
  EXPECT_THAT(b.knows.evidence, IsEmpty());
  EXPECT_THAT(a.knows.evidence, ElementsAre(Key("a"))) << "its own is its controller's to keep";
}

TEST_F(Neighbours, NobodyReplacesAJunctionsOwnEvidenceOrFillsItsMemory) {
  a.knows.evidence["a"] = evidence_as_of(kNow - 500);
  for (int second = 0; second < 5; ++second) {
    News news{kNow + static_cast<double>(second)};
    news.evidence = {{"a", evidence_as_of(kNow, -9)}, {"tomorrow", evidence_as_of(kNow + 86'400)}};
    for (int number = 0; number < 30; ++number)
      news.evidence[fmt::format("{}-{}", second, number)] = evidence_as_of(news.time_s);
    a.exchange.hear({topics::of_news("a", "b"), encode(news)}, news.time_s);
  }
  EXPECT_EQ(a.knows.evidence.size(), kMostEvidenceInNews);
  EXPECT_EQ(a.knows.evidence.at("a").log_likelihood[0], -2.5);
  EXPECT_TRUE(a.knows.evidence.contains("4-0"));
  EXPECT_FALSE(a.knows.evidence.contains("tomorrow"));
}

TEST_F(Neighbours, TheLargestAndWildestNewsThatAControllerCanCauseIsStillAccepted) {
  b.knows.approach("b", "west") = {.queued = NAN, .lanes = 99};
  Feed& feed = b.knows.approach("a", "b").feeds["b"];
  for (int64_t second = kNow; second < kNow + 300; ++second) feed.set(second, second % 2 == 0 ? -1 : 12.3456);
  for (int number = 100; number < 300; ++number) {
    PenetrationEvidence evidence = evidence_as_of(kNow - 0.1234);
    evidence.log_likelihood.fill(-123'456.7891);
    evidence.log_likelihood[0] = -HUGE_VAL;
    b.knows.evidence[std::to_string(number) + std::string(kLongestName - 3, 'x')] = evidence;
  }
  pass_news(kNow);
  EXPECT_EQ(ahead_of_a().queued, 0);
  EXPECT_EQ(a.knows.evidence.size(), kMostEvidenceInNews);
}

TEST_F(Neighbours, BadNewsIsRefusedWithItsCauseAndChangesNothing) {
  const Json sound =
      Json::parse(encode(News{kNow, 7, 2, News::Platoons{0.1, kNow, {0.5}}, {{"c", evidence_as_of(kNow)}}}));
  for (const auto& [place, value, cause] : std::vector<std::tuple<std::string, Json, std::string>>{
           {"/format_version", 2, "version"},
           {"/time_s", kNow - 10, "clocks"},
           {"/time_s", kNow + 10, "clocks"},
           {"/queued", -1, "queue"},
           {"/queued", "many", "queue"},
           {"/lanes", 0, "lanes"},
           {"/metered", "yes", "not news"},
           {"/platoons", 3, "not news"},
           {"/platoons/first_second", 1e300, "another time"},
           {"/platoons/vehicles/0", 1e9, "flow"},
           {"/platoons/vehicles", std::vector<int>(257), "too many"},
           {"/evidence/c/log_likelihood/16", 0, "levels"},
           {"/evidence/c/log_likelihood/3", 1, "likelihood"},
           {"/evidence/a b", sound["evidence"]["c"], "no junction"},
           {"/padding", std::string(kMaxNewsBytes, ' '), "oversized"}}) {
    Json changed = sound;
    changed[Json::json_pointer(place)] = value;
    EXPECT_THAT(refusal_at_a(changed.dump()), HasSubstr(cause)) << place;
  }
  EXPECT_EQ(refusal_at_a("{"), "not JSON");
  EXPECT_EQ(refusal_at_a(sound.dump(), "c"), "not from a neighbour");
  EXPECT_EQ(ahead_of_a().queued, 0);
  EXPECT_THAT(a.knows.evidence, IsEmpty());

  EXPECT_EQ(refusal_at_a(sound.dump()), "");
  EXPECT_EQ(ahead_of_a().queued, 7);
  EXPECT_EQ(refusal_at_a(sound.dump()), "no newer than the last");
}

}  // namespace
}  // namespace greenveil::test
