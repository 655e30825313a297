#include <gmock/gmock.h>

#include <cmath>
#include <functional>
#include <random>

#include "greenveil/control/loops/loops_controller.hpp"
#include "greenveil/control/own_schedule.hpp"
#include "greenveil/control/priority/right_of_way.hpp"
#include "greenveil/control/signal_loop.hpp"
#include "greenveil/signal/aspect.hpp"
#include "greenveil/signal/walks.hpp"
#include "support/programs.hpp"

namespace greenveil::test {
namespace {

class OwnPlanInStep : public Controller {
 public:
  explicit OwnPlanInStep(const Junction& junction) : junction_(junction) {}
  std::optional<Query> ask(const Lights& /*lights*/) override { return std::nullopt; }
  void hear(const std::optional<Release>& /*release*/, const Lights& /*lights*/) override {}
  std::optional<Plan> decide(const Lights& lights) override { return own_plan_in_step(junction_, lights); }

 private:
  const Junction& junction_;
};

/// A signal on its own plan, or else timed from loops that are always occupied.
class Crossroads {
 public:
  explicit Crossroads(Junction given, bool actuated = false, double tick = 1)
      : junction(std::move(given)),
        rules(rules_for(junction, tick)),
        right_of_way(junction, {}, kDefaultMaxWaitS, {}),
        tick_s(tick) {
    junction.own_offset_s = 0;
    const std::vector<Loop> loops = stop_line_loops(junction, 30);
    busy_.assign(loops.size(), {true, 1});
    controller_ = actuated
                      ? make_loops_controller({junction, {}, neighbourhood_, Random(1, "controller"), loops})
                      : std::make_unique<OwnPlanInStep>(junction);
    loop.emplace(junction, rules, *controller_, tick, 0).give_way_to(right_of_way);
  }

  const Lights& tick() {
    controller_->sense(busy_);
    lights = loop->tick(now_s, [](const Query& /*query*/) { return std::nullopt; });
    now_s += tick_s;
    return lights;
  }

  void run_until(double time_s) {
    while (now_s < time_s) tick();
  }

  /// They ask from now until they have had green. Returns how long each waited at the line.
  std::vector<double> serve(const std::vector<PriorityRequest>& requests) {
    std::vector<double> waits_s(requests.size(), -1);
    while (std::ranges::count(waits_s, -1) > 0) {
      for (size_t number = 0; number < requests.size(); ++number) {
        PriorityRequest request = requests[number];
        request.arrival_s = std::max(request.arrival_s, now_s);
        if (waits_s[number] < 0) right_of_way.desk().file(request, now_s);
      }
      tick();
      for (size_t number = 0; number < requests.size(); ++number) {
        const PriorityRequest& request = requests[number];
        if (waits_s[number] >= 0 || lights.now_s < request.arrival_s || !is_green(lights.state[request.link]))
          continue;
        waits_s[number] = lights.now_s - request.arrival_s;
        right_of_way.desk().cancel(request.vehicle, now_s);
      }
    }
    return waits_s;
  }

  Junction junction;
  SafetyRules rules;
  RightOfWay right_of_way;
  std::optional<SignalLoop> loop;
  Lights lights;
  double tick_s;
  double now_s = 0;

 private:
  Neighbourhood neighbourhood_;
  std::vector<LoopReading> busy_;
  std::unique_ptr<Controller> controller_;
};

/// Link 0 is green from 0 to 40 s of each 90 s, and link 1 from 45 to 85 s.
Junction two_roads() {
  return junction_from(program_of({{"Gr", 40}, {"yr", 3}, {"rr", 2}, {"rG", 40}, {"ry", 3}, {"rr", 2}}));
}

double wait_of_a_bus(double arrival_s) {
  Crossroads crossroads(two_roads());
  crossroads.run_until(arrival_s - 30);
  return crossroads.serve({{"bus", RoadUser::kBus, 0, arrival_s}})[0];
}

TEST(Priority, HoldsAGreenForABusThatWouldJustMissIt) { EXPECT_EQ(wait_of_a_bus(135), 0); }

TEST(Priority, EndsARedEarlyForABus) { EXPECT_LE(wait_of_a_bus(165), 5); }

TEST(Priority, ChangesNothingForABusThatHasGreenAnyway) {
  Crossroads crossroads(two_roads());
  crossroads.run_until(90);
  crossroads.right_of_way.desk().file({"bus", RoadUser::kBus, 0, 120}, 90);
  crossroads.tick();
  EXPECT_FALSE(crossroads.right_of_way.needs_the_signal());
  EXPECT_EQ(crossroads.right_of_way.desk().entries()[0].status, RequestStatus::kGranted);
}

TEST(Priority, GetsBackInStepAndThenLetsGo) {
  Crossroads crossroads(two_roads());
  crossroads.run_until(120);
  EXPECT_EQ(crossroads.serve({{"ambulance", RoadUser::kEmergency, 0, 155}})[0], 0);
  EXPECT_TRUE(crossroads.right_of_way.needs_the_signal());
  crossroads.run_until(631);
  EXPECT_FALSE(crossroads.right_of_way.needs_the_signal());
  EXPECT_EQ(crossroads.lights.phases[0].green_start_s, 630);
}

TEST(Priority, OfTwoRivalsTheFullerGoesFirstAndAnEmergencyBeforeAny) {
  const auto waits_s = [](RoadUser first, RoadUser second) {
    Crossroads crossroads(two_roads());
    crossroads.run_until(105);
    return crossroads.serve({{"one", first, 0, 137}, {"other", second, 1, 137}});
  };
  using testing::ElementsAre;
  using testing::Gt;
  EXPECT_THAT(waits_s(RoadUser::kTram, RoadUser::kBus), ElementsAre(0, Gt(0)));
  EXPECT_THAT(waits_s(RoadUser::kBus, RoadUser::kTram), ElementsAre(Gt(0), 0));
  EXPECT_THAT(waits_s(RoadUser::kEmergency, RoadUser::kTram), ElementsAre(0, Gt(0)));
}

TEST(Priority, AGreenIsNotHeldForLongForOneThatDoesNotGo) {
  Crossroads crossroads(two_roads());
  while (crossroads.now_s < 100 && !crossroads.tick().phases[1].green)
    crossroads.right_of_way.desk().file(
        {"stuck", RoadUser::kEmergency, 0, std::max(30.0, crossroads.now_s + 5)}, crossroads.now_s);
  EXPECT_THAT(crossroads.now_s, testing::AllOf(testing::Gt(60), testing::Le(82)));
}

std::vector<Junction> many_junctions() {
  return {two_roads(),
          junction_from(leading_lefts()),
          single_ring_from(leading_lefts()),
          junction_from(lagging_permitted_lefts()),
          junction_from(nema("2,1,3,4", "1,6")),
          junction_from(with_a_walk_on_call()),
          junction_from(with_crossings()),
          with_timed_walks(false),
          with_timed_walks(true)};
}

TEST(Priority, AnEmergencyVehicleFindsGreenOnAnyLinkAtAnyTime) {
  std::mt19937 random(1);
  for (const Junction& junction : many_junctions()) {
    // A change that has begun, the green that follows, and its change cannot be cut.
    const Phase& first = junction.phases.front();
    const double notice_s = std::max(30.0, 2 * duration_s(first.change) + green_for_walk_s(first) + 1);
    for (const bool actuated : {false, true}) {
      Crossroads crossroads(junction, actuated);
      for (int run = 0; run < 20; ++run) {
        const auto link = static_cast<uint16_t>(random() % junction.links.size());
        if (junction.links[link].crossing) continue;
        crossroads.run_until(crossroads.now_s + 150 + static_cast<double>(random() % 100));
        EXPECT_EQ(crossroads.serve({{"engine", RoadUser::kEmergency, link, crossroads.now_s + notice_s}})[0],
                  0)
            << junction.phases[0].state << " link " << link << " at " << crossroads.now_s << " actuated "
            << actuated;
      }
    }
  }
}

void send_at_random(Crossroads& crossroads, std::mt19937& random) {
  const std::vector<double> ahead_s = {-500, -20, 0, 3, 8, 15, 30, 60, 170, 1e9, NAN};
  const size_t link = random() % (crossroads.junction.links.size() + 1);
  const std::string vehicle = std::to_string(random() % 50);
  if (random() % 5 == 0) crossroads.right_of_way.desk().cancel(vehicle, crossroads.now_s);
  if (random() % 5 == 0) crossroads.loop->press(random() % (crossroads.junction.links.size() + 1));
  crossroads.right_of_way.desk().file(
      {vehicle, static_cast<RoadUser>(random() % kRoadUserNames.size()), static_cast<uint16_t>(link),
       crossroads.now_s + ahead_s[random() % ahead_s.size()], static_cast<double>(random() % 20)},
      crossroads.now_s);
}

// The loop throws if the monitor refuses a state, and the monitor also watches the longest red.
TEST(Priority, NoStormOfRequestsTripsTheMonitorOrStarvesAnyone) {
  std::mt19937 random(1);
  for (const Junction& junction : many_junctions()) {
    for (const auto& [actuated, tick_s] : {std::pair{false, 1.0}, {true, 1.0}, {false, 0.7}}) {
      Crossroads crossroads(junction, actuated, tick_s);
      double longest_s = 0;
      for (int tick = 0; tick < 1500; ++tick) {
        if (random() % (tick < 300 ? 1 : 6) == 0) send_at_random(crossroads, random);
        // A stream of ambulances on one road, each under a new name.
        if (tick > 900)
          crossroads.right_of_way.desk().file(
              {"a" + std::to_string(tick / 20), RoadUser::kEmergency, 0, crossroads.now_s + 5},
              crossroads.now_s);
        for (const std::optional<double>& pressed_s : crossroads.tick().pressed_s)
          longest_s = std::max(longest_s, crossroads.now_s - pressed_s.value_or(crossroads.now_s));
      }
      EXPECT_LE(longest_s, crossroads.rules.longest_red_s) << junction.phases[0].state;
    }
  }
}

/// Over three hours of people at crossing 2.
double mean_wait_on_foot_s(Crossroads& crossroads, double people_an_hour) {
  std::mt19937 random(1);
  double waiting = 0;
  double people = 0;
  double waited_s = 0;
  while (crossroads.now_s < 3 * 3600) {
    const double comes = std::bernoulli_distribution(people_an_hour / 3600)(random) ? 1 : 0;
    people += comes;
    waiting += comes;
    if (waiting > 0) crossroads.loop->press(2);
    if (is_green(crossroads.tick().state[2])) waiting = 0;
    waited_s += waiting;
  }
  return waited_s / people;
}

TEST(Priority, PedestriansWaitNoLongerThanUnderTheOwnPlanHoweverBusyTheRoadsAre) {
  for (const double people_an_hour : {30, 400}) {
    Crossroads own(junction_from(with_crossings()));
    Crossroads busy(junction_from(with_crossings()), true);
    EXPECT_LT(mean_wait_on_foot_s(busy, people_an_hour), mean_wait_on_foot_s(own, people_an_hour));
  }
}

TEST(RequestDesk, ARequestLapsesUnlessItIsRepeated) {
  const Junction junction = two_roads();
  RequestDesk desk(junction);
  EXPECT_EQ(desk.file({"bus", RoadUser::kBus, 0, 30}, 0), RequestStatus::kRequested);
  desk.expire(10);
  EXPECT_EQ(desk.entries().size(), 1);
  desk.expire(11);
  EXPECT_TRUE(desk.entries().empty());
}

TEST(RequestDesk, OneThatNeverClearsIsClosedAndThenLockedOut) {
  const Junction junction = two_roads();
  RequestDesk desk(junction);
  const auto ask = [&](double now_s) {
    return desk.file({"parked", RoadUser::kEmergency, 0, now_s + 5}, now_s);
  };
  for (int now_s = 0; now_s <= 124; now_s += 2) EXPECT_EQ(ask(now_s), RequestStatus::kRequested);
  EXPECT_EQ(ask(126), RequestStatus::kPresentTooLong);
  desk.cancel("parked", 127);
  EXPECT_EQ(ask(128), RequestStatus::kLockedOut);
  EXPECT_EQ(ask(300), RequestStatus::kRequested);
}

TEST(RequestDesk, RejectsWhatItCannotServeAndFindsRoomForAnEmergency) {
  const Junction junction = junction_from(with_crossings());
  RequestDesk desk(junction);
  for (const PriorityRequest& request : std::vector<PriorityRequest>{{"car", RoadUser::kCar, 0, 9},
                                                                     {"bus", RoadUser::kBus, 2, 9},
                                                                     {"bus", RoadUser::kBus, 4, 9},
                                                                     {"bus", RoadUser::kBus, 0, NAN}})
    EXPECT_EQ(desk.file(request, 0), RequestStatus::kRejected);
  for (size_t bus = 0; bus < RequestDesk::kMostRequests; ++bus)
    desk.file({std::to_string(bus), RoadUser::kBus, 0, 9}, 0);
  EXPECT_EQ(desk.file({"one more", RoadUser::kBus, 0, 9}, 0), RequestStatus::kRejected);
  EXPECT_EQ(desk.file({"engine", RoadUser::kEmergency, 0, 9}, 0), RequestStatus::kRequested);
  EXPECT_EQ(desk.entries().size(), RequestDesk::kMostRequests);
}

}  // namespace
}  // namespace greenveil::test
