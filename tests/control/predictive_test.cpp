#include <gtest/gtest.h>

#include <cmath>

#include "greenveil/control/own_schedule.hpp"
#include "greenveil/control/predictive/hindrance.hpp"
#include "greenveil/control/predictive/platoon_news.hpp"
#include "greenveil/control/registry.hpp"
#include "greenveil/control/signal_loop.hpp"
#include "support/programs.hpp"

namespace greenveil::test {
namespace {

TEST(QueueBelief, FollowsPoissonArrivalsAndService) {
  QueueBelief belief;
  belief.arrive(2, false, false);
  EXPECT_NEAR(belief.chance_empty(), std::exp(-2), 1e-3);
  belief.serve(1);
  EXPECT_NEAR(belief.mean(), 1 + std::exp(-2), 1e-2);
  EXPECT_NEAR(belief.chance_empty(), 3 * std::exp(-2), 1e-3);
}

TEST(Inference, AnExactCountLeavesOnlyTheUnconnectedInDoubt) {
  // Thinning: of 6 expected, 4.5 are unconnected whatever the 4 who answered suggest.
  QueueBelief belief;
  belief.arrive(6, false, false);
  NoiseTables noise;
  std::vector<Bin> bins = {{.first_place = 0, .end_place = 60, .released = 4, .noise = &noise.of({})}};
  const Correction correction = condition(belief, bins, 0.25, {});
  EXPECT_NEAR(belief.mean(), 8.5, 0.03);
  EXPECT_NEAR(correction.answers, 4, 0.01);
  EXPECT_EQ(belief.mean_fresh(), 0);
}

TEST(Inference, OneAnswerFromFarBackRevealsTheQueueAhead) {
  QueueBelief belief;
  belief.arrive(3, false, false);
  NoiseTables noise;
  std::vector<Bin> bins = {{.first_place = 6, .end_place = 60, .released = 1, .noise = &noise.of({})}};
  (void)condition(belief, bins, 0.5, {});
  EXPECT_GT(belief.mean(), 6.9);
}

TEST(PenetrationSurvey, FindsTheShareThroughNoise) {
  Random random(1, "survey");
  PenetrationSurvey survey;
  const NoiseLaw noise{0, 1.43, std::exp(-3)};
  for (int round = 0; round < 4000; ++round) {
    const uint64_t queue = random.below(12);
    std::array<double, 3> counts = {noise.sample(random), noise.sample(random), noise.sample(random)};
    for (uint64_t place = 0; place < queue; ++place) counts[place / 4] += random.unit() < 0.2 ? 1 : 0;
    survey.add(counts[0], counts[1], counts[2], 4, 1);
  }
  EXPECT_NEAR(survey.value(), 0.2, 0.04);
}

struct Modelled {
  Modelled(const Program& program, Neighbourhood& neighbourhood)
      : junction(single_ring_from(program)), news(junction, lane_groups_of(junction), neighbourhood) {
    for (const LaneGroup& group : lane_groups_of(junction))
      models.emplace_back(group, 0.1, neighbourhood.penetration, news.platoons(group.approach));
  }

  Junction junction;
  PlatoonNews news;
  std::vector<GroupModel> models;
};

TEST(Hindrance, OpposingTrafficAndLaneMatesAtRedSlowATurn) {
  Neighbourhood neighbourhood;
  Program program = lagging_permitted_lefts();
  const auto share = [&](size_t phase) {
    return unhindered_share(Modelled(program, neighbourhood).models, 1,
                            [&](const GroupModel& model) { return model.group().ranks[phase]; });
  };
  EXPECT_NEAR(share(0), 0.5, 0.05);
  EXPECT_EQ(share(1), 1);
  program.links[1].lanes = program.links[0].lanes;
  EXPECT_LT(share(1), 0.3);
}

TEST(PlatoonNews, CarriesPlatoonsDownstreamAndFullLinksUpstream) {
  Neighbourhood neighbourhood;
  Program first = program_of({{"Gr", 30}, {"yr", 3}, {"rG", 30}, {"ry", 3}});
  Program second = first;
  second.id = "next";
  first.links[0].next_signal = {"next", "road0", 100, 9};
  Modelled upstream(first, neighbourhood);
  Modelled downstream(second, neighbourhood);
  for (int now = 0; now < 40; ++now) upstream.news.update(now, upstream.models, {now < 35 ? 0 : 0.5, 0});
  downstream.models[0].queue().arrive(20, false, false);
  downstream.news.update(40, downstream.models, {0, 0});
  upstream.news.update(40, upstream.models, {0, 0});
  EXPECT_LT(downstream.news.platoons("road0")[2], 0.5);
  EXPECT_GT(downstream.news.platoons("road0")[9], 3);
  EXPECT_LT(upstream.news.openness()[0], 0.5);
  EXPECT_EQ(upstream.news.openness()[1], 1);
}

/// Green starts of each phase over 20 minutes, when `hold_round` stands for the vehicles.
std::vector<std::vector<double>> green_starts(const Program& program,
                                              const SignalLoop::HoldRound& hold_round) {
  const Junction junction = single_ring_from(program);
  const SafetyRules rules = rules_for(junction, 1);
  Neighbourhood neighbourhood;
  const auto controller =
      find_controller("predictive")
          ->make({junction, {.mechanism = Mechanism::kSecure}, neighbourhood, Random(1, "test")});
  SignalLoop loop(junction, rules, *controller, 1, 0);
  std::vector<std::vector<double>> starts(junction.phases.size());
  for (int now = 0; now < 1200; ++now) {
    const Lights& lights = loop.tick(now, hold_round);
    if (lights.group_start_s == now) starts[lights.group].push_back(now);
  }
  return starts;
}

TEST(Predictive, WithEveryRoundLostItFallsIntoStepWithTheOwnPlan) {
  Program program = lagging_permitted_lefts();
  program.offset_s = 25;
  const std::vector<double> starts = green_starts(program, [](const Query&) { return std::nullopt; })[0];
  EXPECT_EQ(std::fmod(starts.back(), 88), 25);
}

TEST(Predictive, SkipsAnEmptyTurnButNotForEver) {
  Random random(1, "answers");
  const auto starts = green_starts(lagging_permitted_lefts(), [&](const Query& query) {
    Release release{{}, 20};
    for (const Cell& cell : query.cells)
      release.sums.push_back({cell.links[0] % 2 == 0 && cell.from_s == 0 && random.unit() < 0.6 ? 1.0 : 0.0});
    return release;
  });
  EXPECT_LT(2 * starts[1].size(), starts[0].size());
  for (size_t turn = 1; turn < starts[1].size(); ++turn)
    EXPECT_LT(starts[1][turn] - starts[1][turn - 1], 330);
  EXPECT_GE(starts[1].size(), 4);
}

TEST(Predictive, NonsenseInReleasesNeverTripsTheMonitor) {
  Random random(1, "lies");
  const std::array<double, 6> lies = {0, 1, -1e9, 1e12, 300, -7};
  const auto starts = green_starts(leading_lefts(), [&](const Query& query) {
    Release release{{}, 20};
    while (release.sums.size() < query.cells.size())
      release.sums.push_back({lies[random.below(lies.size())], {0, 1.4, 0.05}});
    return release;
  });
  for (const std::vector<double>& phase : starts) EXPECT_GE(phase.size(), 4);
}

}  // namespace
}  // namespace greenveil::test
