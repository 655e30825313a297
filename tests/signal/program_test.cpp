#include "support/errors.hpp"
#include "support/programs.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

std::string reason_for(const Program& program) {
  return error_of<Uncontrollable>([&] { return junction_from(program); });
}

TEST(Program, KeepsEveryStepOfAChange) {
  const Junction junction = junction_from(program_of({{"GGr", 20},
                                                      {"GGr", 10},
                                                      {"yGr", 3},
                                                      {"rGr", 2},
                                                      {"ryr", 4},
                                                      {"rru", 1},
                                                      {"rrG", 70},
                                                      {"rry", 3},
                                                      {"rrr", 9}}));
  ASSERT_EQ(junction.phases.size(), 2);
  EXPECT_EQ(junction.phases[0].own_green_s, 30);
  EXPECT_EQ(junction.phases[0].change.size(), 4);
  EXPECT_EQ(duration_s(junction.phases[0].change), 10);
  EXPECT_EQ(junction.phases[1].max_green_s, 70);
  EXPECT_EQ(red_clearance_s(junction.phases[1].change), 9);
}

TEST(Program, ReadsStatedLimits) {
  Program program = program_of({{"Gr", 30}, {"yr", 3}, {"rG", 20}, {"ry", 3}});
  program.phases[0].min_s = 12;
  program.phases[0].max_s = 45;
  const Junction junction = junction_from(program);
  EXPECT_EQ(junction.phases[0].min_green_s, 12);
  EXPECT_EQ(junction.phases[0].max_green_s, 45);
  EXPECT_EQ(junction.phases[1].min_green_s, 20);
}

TEST(Program, InsertsAYellowThatFitsTheSpeed) {
  Program program = program_of({{"Gr", 30}, {"rG", 30}});
  program.links[0].speed_limit_mps = 22.2;
  const Junction junction = junction_from(program);
  EXPECT_EQ(junction.phases[0].change.at(0).state, "yr");
  EXPECT_EQ(duration_s(junction.phases[0].change), 5);
  EXPECT_THAT(junction.notes, ElementsAre(HasSubstr("no yellow")));
}

TEST(Program, ALongPedestrianClearanceIsNoStage) {
  const Junction junction = junction_from(with_crossings());
  ASSERT_EQ(junction.phases.size(), 2);
  EXPECT_EQ(duration_s(junction.phases[0].change), 15);
  EXPECT_TRUE(junction.notes.empty());
}

TEST(Program, FollowsNext) {
  Program program = program_of({{"Gr", 30}, {"ry", 4}, {"yr", 3}, {"rG", 30}});
  program.phases[0].next = {2};
  program.phases[3].next = {1};
  program.phases[1].next = {0};
  EXPECT_EQ(duration_s(junction_from(program).phases[1].change), 4);
  program.phases[2].next = {0};
  EXPECT_THAT(reason_for(program), HasSubstr("no cycle"));
}

TEST(Program, SaysWhyItCannotBeControlled) {
  EXPECT_THAT(reason_for(program_of({{"G", 4}, {"y", 2}, {"r", 6}})), HasSubstr("only one green stage"));
  EXPECT_THAT(reason_for(program_of({{"Oo", 100}})), HasSubstr("switched off"));
  EXPECT_THAT(reason_for(program_of({{"Gr", 30}, {"rGG", 30}})), HasSubstr("does not fit"));
}

TEST(Program, OverridesReplaceYellowsAndKeepAllRed) {
  const Junction junction = single_ring_from(leading_lefts(), {5, 7, 40, 1});
  EXPECT_EQ(duration_s(junction.phases[0].change), 6);
  EXPECT_EQ(duration_s(junction.phases[1].change), 7);
  EXPECT_EQ(junction.phases[1].min_green_s, 7);
  EXPECT_THAT(error_of([] {
                return junction_from(leading_lefts(), {{}, {}, 2});
              }),
              HasSubstr("cannot all hold"));
}

TEST(Rings, EachLeftSharesARingWithTheThroughItCrosses) {
  const Junction junction = junction_from(leading_lefts());
  ASSERT_EQ(junction.ring_count(), 2);
  const auto states = [&](size_t ring) {
    std::vector<std::string> shown;
    for (const size_t phase : junction.groups[0].rings[ring]) shown.push_back(junction.phases[phase].state);
    return shown;
  };
  EXPECT_THAT(states(0), ElementsAre("rrrGrrrr", "Grrrrrrr"));
  EXPECT_THAT(states(1), ElementsAre("rGrrrrrr", "rrGrrrrr"));
  EXPECT_EQ(cycle_s(junction, &Phase::own_green_s), 82);
  EXPECT_EQ(junction_from(lagging_permitted_lefts()).ring_count(), 2);
}

TEST(Rings, SharedLanesUnknownFoesAndJoinedJunctionsKeepOneRing) {
  Program shared = leading_lefts();
  for (Link& link : shared.links) link.lanes = {link.approach};
  EXPECT_EQ(junction_from(shared).ring_count(), 1);
  Program unknown = leading_lefts();
  for (Link& link : unknown.links) link.foes.clear();
  EXPECT_EQ(junction_from(unknown).ring_count(), 1);
  Program joined = leading_lefts();
  joined.joined = true;
  EXPECT_EQ(junction_from(joined).ring_count(), 1);
}

TEST(Rings, ReadsNemaWithALaggingLeft) {
  const Junction junction = junction_from(nema("2,1,0,4", "1,6"));
  EXPECT_EQ(junction.phases[junction.groups[0].rings[0][1]].name, "1");
  EXPECT_EQ(junction.groups[1].rings[0].size(), 1);
  EXPECT_EQ(duration_s(junction.phases[0].change), 4.5);
}

TEST(Streams, APermittedLeftBelongsToItsProtectedPhase) {
  const std::vector<Stream> streams = streams_of(single_ring_from(lagging_permitted_lefts()));
  EXPECT_THAT(streams[0].links, ElementsAre(0, 2));
  EXPECT_THAT(streams[1].links, ElementsAre(1, 3));
  EXPECT_EQ(streams[1].lanes, 2);
}

}  // namespace
}  // namespace greenveil::test
