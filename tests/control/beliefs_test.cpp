#include <gtest/gtest.h>

#include <cmath>

#include "greenveil/control/predictive/hindrance.hpp"
#include "greenveil/control/predictive/platoon_news.hpp"
#include "support/programs.hpp"

namespace greenveil::test {
namespace {

/// The mean of a Poisson queue, once an exact count has been heard from one band of it.
double mean_after(double prior_mean, const Question::Band& band, double count, double penetration) {
  NoiseTables noise;
  QueueBelief::Weights weights = lengths_around(prior_mean, 1e-6);
  weigh_by(band, noise.read({count}), {}, penetration, {}, weights);
  QueueBelief belief;
  belief.assign(weights);
  return belief.mean();
}

TEST(QueueBelief, FollowsArrivalsAndService) {
  QueueBelief belief;
  for (int second = 0; second < 200; ++second) belief.arrive(0.01);
  EXPECT_NEAR(belief.chance_of_any(), 1 - std::exp(-2), 1e-2);
  EXPECT_NEAR(belief.leaving(1), 1 - std::exp(-2), 1e-2);
  EXPECT_NEAR(belief.depart(1), 1 - std::exp(-2), 1e-2);
  EXPECT_NEAR(belief.mean(), 1 + std::exp(-2), 1e-2);
}

TEST(Question, AnExactCountLeavesOnlyTheUnconnectedInDoubt) {
  // Thinning: of 6 expected, 4.5 are unconnected whatever the 4 who answered suggest.
  EXPECT_NEAR(mean_after(6, {0, Question::kFarS, true}, 4, 0.25), 8.5, 0.05);
}

TEST(Question, OneAnswerFromFarBackRevealsTheQueueAhead) {
  EXPECT_GT(mean_after(3, {12, Question::kFarS, true}, 1, 0.5), 6.9);
}

struct Modelled {
  Modelled(const Program& program, Neighbourhood& neighbourhood)
      : junction(single_ring_from(program)), penetration(junction.id, neighbourhood) {
    for (const LaneGroup& group : lane_groups_of(junction))
      models.emplace_back(junction, group, options, penetration);
    news.emplace(junction, models, neighbourhood, options);
  }

  Junction junction;
  PredictiveOptions options;
  Penetration penetration;
  std::vector<GroupModel> models;
  std::optional<PlatoonNews> news;
};

TEST(Hindrance, OpposingTrafficAndLaneMatesAtRedSlowATurn) {
  Neighbourhood neighbourhood;
  const auto share = [&](const Program& program, size_t phase) {
    const Modelled signal(program, neighbourhood);
    std::vector<int> ranks;
    ranks.reserve(signal.models.size());
    for (const GroupModel& model : signal.models) ranks.push_back(model.group().ranks[phase]);
    return unhindered_share(signal.models, 1, ranks);
  };
  EXPECT_LT(share(lagging_permitted_lefts(), 0), 0.9);
  EXPECT_EQ(share(lagging_permitted_lefts(), 1), 1);
  Program shared = leading_lefts();
  shared.links[1].lanes = shared.links[0].lanes;
  EXPECT_LT(share(shared, 0), 0.3);
}

TEST(PlatoonNews, CarriesPlatoonsDownstreamAndFullLinksUpstream) {
  Neighbourhood neighbourhood;
  Program first = program_of({{"Gr", 30}, {"yr", 3}, {"rG", 30}, {"ry", 3}});
  Program second = first;
  second.id = "next";
  first.links[0].next_signal = {"next", "road0", 100, 9};
  Modelled upstream(first, neighbourhood);
  Modelled downstream(second, neighbourhood);
  for (int now = 0; now <= 240; ++now) {
    upstream.models[0].advance(now < 233 ? 0 : 2, 1);
    downstream.models[0].advance(0, 0);
    upstream.news->update(now, upstream.models);
    downstream.news->update(now, downstream.models);
  }
  EXPECT_LT(downstream.models[0].platoons[1], 0.7);
  EXPECT_GT(downstream.models[0].platoons[10], 1.5);
  EXPECT_LT(upstream.news->openness(0), 0.9);
  EXPECT_EQ(upstream.news->openness(1), 1);
}

}  // namespace
}  // namespace greenveil::test
