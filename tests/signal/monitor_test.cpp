#include "greenveil/signal/monitor.hpp"

#include <gtest/gtest.h>

#include "support/programs.hpp"

namespace greenveil::test {
namespace {

using Kind = Violation::Kind;

/// Plays a faulty planner's states, a second at a time, straight into the monitor.
std::optional<Kind> first_trip(const Program& program, const Lines& script) {
  ConflictMonitor monitor(rules_for(junction_from(program), 1));
  double now_s = 0;
  for (const auto& [state, duration_s] : script) {
    for (int second = 0; second < duration_s; ++second) {
      if (const auto violation = monitor.check(state, now_s++)) return violation->kind;
    }
  }
  return std::nullopt;
}

TEST(Monitor, TripsOnEachKindOfFault) {
  const Program program = leading_lefts();
  EXPECT_EQ(first_trip(program, {{"GrGrrrrr", 5}, {"yryrrrrr", 4}, {"rrrrrrrr", 2}, {"rrrrrGrG", 5}}),
            std::nullopt);
  EXPECT_EQ(first_trip(program, {{"GrGrrrrr", 4}, {"yryrrrrr", 4}}), Kind::kMinGreen);
  EXPECT_EQ(first_trip(program, {{"GrGrrrrr", 5}, {"yryrrrrr", 3}, {"rrrrrrrr", 2}}), Kind::kYellow);
  EXPECT_EQ(first_trip(program, {{"GrGrrrrr", 5}, {"rrrrrrrr", 2}}), Kind::kYellow);
  EXPECT_EQ(first_trip(program, {{"GrGrrrrr", 5}, {"yryrrrrr", 4}, {"rrrrrrrr", 1}, {"rrrrrGrG", 5}}),
            Kind::kRedClearance);
  EXPECT_EQ(first_trip(program, {{"GrGrrrrr", 5}, {"yryrrGrr", 4}}), Kind::kConflict);
  EXPECT_EQ(first_trip(program, {{"GrrGrrrr", 1}}), Kind::kConflict);
  EXPECT_EQ(first_trip(program, {{"GrGrrrrr", 400}}), Kind::kLongestRed);
  EXPECT_EQ(first_trip(program, {{"GrGrrrr", 1}}), Kind::kMalformed);
}

TEST(Monitor, TellsPermittedFromProtected) {
  const Program program = lagging_permitted_lefts();
  EXPECT_EQ(first_trip(program, {{"GgGgrrrr", 5}}), std::nullopt);
  EXPECT_EQ(first_trip(program, {{"GGGgrrrr", 5}}), Kind::kConflict);
  EXPECT_EQ(first_trip(program, {{"rGrGrrrr", 5}, {"ryGyrrrr", 3}}), Kind::kConflict);
}

TEST(Monitor, KeepsThePedestrianClearance) {
  EXPECT_EQ(first_trip(with_crossings(), {{"grGr", 9}, {"grrr", 12}, {"yrrr", 3}, {"rgrG", 5}}),
            std::nullopt);
  EXPECT_EQ(first_trip(with_crossings(), {{"grGr", 9}, {"grrr", 11}, {"yrrr", 3}, {"rgrG", 5}}),
            Kind::kRedClearance);
}

TEST(Monitor, SkippingAStageDoesNotSkipTheAllRed) {
  Program program = lagging_permitted_lefts();
  program.joined = true;
  EXPECT_EQ(first_trip(program, {{"GgGgrrrr", 9}, {"yyyyrrrr", 3}, {"rrrrGgGg", 5}}), Kind::kRedClearance);
}

}  // namespace
}  // namespace greenveil::test
