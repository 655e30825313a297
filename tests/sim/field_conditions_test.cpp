#include "greenveil/sim/field_conditions.hpp"

#include <libsumo/Lane.h>
#include <libsumo/Simulation.h>
#include <libsumo/TrafficLight.h>
#include <libsumo/Vehicle.h>

#include "greenveil/sim/aggregator.hpp"
#include "support/grid.hpp"

namespace greenveil::test {
namespace {

const Fix kDriving{.speed_mps = 10, .heading_deg = 90, .turn = Turn::kLeft};

TEST(Receiver, IsAboutFiveMetresOffWithAnErrorThatDriftsAndSometimesJumps) {
  constexpr int kFixes = 50'000;
  Receiver receiver(1, "car");
  Point last = receiver.read(kDriving, 0).point;
  double error_m = 0;
  int small_steps = 0;
  int jumps = 0;
  for (int second = 1; second <= kFixes; ++second) {
    const Point point = receiver.read(kDriving, second).point;
    error_m += distance_m({}, point) / kFixes;
    small_steps += static_cast<int>(distance_m(last, point) < 3);
    jumps += static_cast<int>(distance_m(last, point) > 10);
    last = point;
  }
  EXPECT_NEAR(error_m, 5.4, 0.3);
  EXPECT_GT(small_steps, 0.95 * kFixes);
  EXPECT_NEAR(jumps, kFixes / 65.0, 120) << "one away and one back in two minutes, unless too short to show";
}

TEST(Receiver, LosesItsHeadingWhileStandingAndItsTurnIfItHasNoRoute) {
  int with_no_route = 0;
  for (int number = 0; number < 2000; ++number) {
    Receiver receiver(1, std::to_string(number));
    const Fix first = receiver.read(kDriving, 0);
    const Fix standing = receiver.read({.heading_deg = 90, .turn = Turn::kLeft}, 1);
    ASSERT_NEAR(first.heading_deg.value(), 90, 25);
    ASSERT_FALSE(standing.heading_deg);
    ASSERT_EQ(standing.turn, first.turn);
    ASSERT_EQ(Receiver(1, std::to_string(number)).read(kDriving, 0).point, first.point);
    with_no_route += static_cast<int>(!first.turn);
  }
  EXPECT_NEAR(with_no_route, 600, 60);
}

/// In vehicle-seconds.
struct MatchTally {
  double present = 0;
  double found = 0;     ///< On the right approach.
  double invented = 0;  ///< Believed to be on an approach that they are not on.
  double turned = 0;    ///< Found, with the right exit.
  double error_m = 0;   ///< Summed over those found.
};

/// A fleet under field conditions, all of it connected, in this process.
class FieldFleet : public Grid {
 protected:
  void TearDown() override {
    if (libsumo::Simulation::isLoaded()) libsumo::Simulation::close();
  }

  /// Calls `look` with the time after each step.
  void drive(const std::function<void(double)>& look, const std::string& scenario = "grid", int steps = 400) {
    libsumo::Simulation::start({"sumo", "-c", path(scenario + ".sumocfg"), "--no-warnings", "--no-step-log",
                                "--xml-validation", "never", "--verbose", "false"});
    signals = libsumo::TrafficLight::getIDList();
    for (const std::string& signal : signals)
      links_.push_back(libsumo::TrafficLight::getControlledLinks(signal));
    fleet.emplace(signals, settings);
    for (int step = 0; step < steps; ++step) {
      libsumo::Simulation::step();
      fleet->update(libsumo::Simulation::getTime(), true);
      look(libsumo::Simulation::getTime());
    }
  }

  /// Sets beliefs beside the truth, for the vehicles that `matter` by either.
  void compare(double now_s, const std::function<bool(const VehicleState&)>& matter,
               MatchTally& tally) const {
    for (size_t signal = 0; signal < signals.size(); ++signal) {
      std::map<std::string, std::pair<VehicleState, VehicleState>> states;
      for (const Visit* visit : fleet->visits(signal))
        states[visit->vehicle->id].first = fleet->state_of(*visit, now_s);
      for (const Visit* visit : fleet->participants(signal))
        states[visit->vehicle->id].second = fleet->believed_state_of(*visit, now_s);
      for (const auto& [id, pair] : states) {
        const auto& [truth, belief] = pair;
        const bool agree = truth.link && belief.link &&
                           way_of(signal, *belief.link).first == way_of(signal, *truth.link).first;
        const bool present = truth.link && matter(truth);
        tally.present += static_cast<double>(present);
        if (!agree) tally.invented += static_cast<double>(belief.link && matter(belief));
        if (!agree || !present) continue;
        ++tally.found;
        tally.turned += static_cast<double>(way_of(signal, *belief.link) == way_of(signal, *truth.link));
        tally.error_m += std::abs(belief.distance_m - truth.distance_m);
      }
    }
  }

  static bool is_near(const VehicleState& state) { return state.distance_m < 100; }

  RunSettings settings{.penetration = 1, .skip_crypto = true, .conditions = Conditions::kField};
  std::vector<std::string> signals;
  std::optional<Fleet> fleet;

 private:
  /// The edges before and after the line.
  [[nodiscard]] std::pair<std::string, std::string> way_of(size_t signal, uint16_t link) const {
    const libsumo::TraCILink& lanes = links_[signal][link].front();
    return {libsumo::Lane::getEdgeID(lanes.fromLane), libsumo::Lane::getEdgeID(lanes.toLane)};
  }

  std::vector<std::vector<std::vector<libsumo::TraCILink>>> links_;
};

struct Layout {
  const char* name;
  const char* flags;
  int length_m;
};

class Matching : public FieldFleet, public testing::WithParamInterface<Layout> {};

INSTANTIATE_TEST_SUITE_P(
    Networks, Matching,
    testing::Values(Layout{"LeftHand", "--tls.set A0,A1,B0,B1 --lefthand", 200},
                    Layout{"Skewed", "--tls.set A0,A1,B0,B1 --perturb-x 40 --perturb-y 40 --seed 3", 200},
                    Layout{"ShortEntries", "--tls.set A0,A1,B0,B1 --turn-lanes 1 --turn-lanes.length 4", 200},
                    Layout{"Joined", "--tls.set A0,A1,B0,B1 --tls.join --tls.join-dist 60", 50}),
    [](const auto& layout) { return layout.param.name; });

TEST_P(Matching, MostVehiclesNearALineFindTheirApproachDistanceAndTurn) {
  make_network(GetParam().flags, GetParam().length_m);
  MatchTally near;
  drive([&](double now_s) { compare(now_s, is_near, near); });
  EXPECT_GT(near.found / near.present, 0.95);
  EXPECT_LT(near.invented / near.present, 0.05);
  EXPECT_GT(near.turned / near.found, 0.8);
  EXPECT_LT(near.turned, near.found) << "some have no route";
  EXPECT_NEAR(near.error_m / near.found, 3, 1);
}

class CityMatching : public FieldFleet, public testing::WithParamInterface<const char*> {};

INSTANTIATE_TEST_SUITE_P(Real, CityMatching,
                         testing::Values("cologne1", "cologne8", "ingolstadt1", "ingolstadt7", "acosta"),
                         [](const auto& city) { return city.param; });

// It prints the figures of docs/conditions.md.
TEST_P(CityMatching, FindsTheQueuesAndInventsFew) {
  const std::string city = GetParam();
  const std::filesystem::path folder = PROJECT_DIR "/../shared/scenarios/" + city;
  if (!std::filesystem::exists(folder)) GTEST_SKIP() << folder << " is absent";
  succeed(fmt::format("cp '{}'/* . && chmod u+w *", folder.string()));
  std::map<std::string, MatchTally> tallies;
  const auto is_standing = [](const VehicleState& state) { return state.speed_mps < 1; };
  drive(
      [&](double now_s) {
        if (std::lround(now_s) % 3 != 0) return;
        compare(
            now_s, [](const VehicleState&) { return true; }, tallies["zone"]);
        compare(now_s, is_near, tallies["near"]);
        compare(now_s, is_standing, tallies["standing"]);
        compare(
            now_s, [&](const VehicleState& state) { return is_standing(state) && state.distance_m < 5; },
            tallies["first"]);
      },
      city == "acosta" ? "run" : city, 1200);
  for (const auto& [name, tally] : tallies) {
    fmt::print("{:<12}{:<9} found {:.1f}%, invented {:.1f}%, right turn {:.1f}%, error {:.1f} m\n", city,
               name, 100 * tally.found / tally.present, 100 * tally.invented / tally.present,
               100 * tally.turned / tally.found, tally.error_m / tally.found);
  }
  for (const char* name : {"near", "standing", "first"}) {
    EXPECT_GT(tallies[name].found / tallies[name].present, 0.95) << name;
    EXPECT_LT(tallies[name].invented / tallies[name].present, 0.25) << name;
  }
}

TEST_F(FieldFleet, AVehicleThatWillTurnOffBeforeTheSignalCountsUntilItDoes) {
  make_network("--tls.set B0");
  write("routes.xml",
        R"(<routes><vehicle id="car" depart="0"><route edges="left0A0 A0A1"/></vehicle></routes>)");
  std::map<std::string, int> counted;
  drive([&](double now_s) {
    EXPECT_TRUE(fleet->visits(0).empty());
    for (const Visit* visit : fleet->participants(0)) {
      if (fleet->believed_state_of(*visit, now_s).link) ++counted[libsumo::Vehicle::getRoadID("car")];
    }
  });
  EXPECT_GT(counted["left0A0"], 10);
  EXPECT_LE(counted["A0A1"], 1);
}

TEST_F(FieldFleet, ABusAtAStopAndAParkedCarAreNoQueue) {
  make_network();
  write("routes.xml", R"(<routes><route id="east" edges="left0A0 A0B0"/>
    <vehicle id="bus" route="east" depart="0"><stop lane="left0A0_0" endPos="150" duration="100"/></vehicle>
    <vehicle id="car" route="east" depart="5"><stop lane="left0A0_0" endPos="100" duration="100" parking="true"/></vehicle>
    </routes>)");
  std::map<double, int> counted;
  std::map<double, int> counted_if_ideal;
  drive([&](double now_s) {
    for (const Visit* visit : fleet->participants(0))
      counted[now_s] += static_cast<int>(fleet->believed_state_of(*visit, now_s).link.has_value());
    for (const Visit* visit : fleet->visits(0))
      counted_if_ideal[now_s] += static_cast<int>(fleet->state_of(*visit, now_s).link.has_value());
  });
  for (const std::map<double, int>& counts : {counted, counted_if_ideal}) {
    EXPECT_EQ(counts.at(10), 2);
    for (int second = 40; second < 100; ++second) EXPECT_EQ(counts.at(second), 0) << second;
  }
}

TEST_F(FieldFleet, ARoundLosesInvitationsAndReportsOnTopOfTheLossAskedFor) {
  make_network();
  RunSettings lossy = settings;
  lossy.loss = 0.2;
  Aggregator plain_rounds(settings);
  Aggregator lossy_rounds(lossy);
  RunSettings exact = settings;
  exact.mechanism = Mechanism::kExact;
  Aggregator exact_rounds(exact);
  const Query query{{{Measure::kCount, {0}}}, 0.01};
  double present = 0;
  double heard = 0;
  double heard_with_loss = 0;
  double heard_exactly = 0;
  drive([&](double now_s) {
    present += static_cast<double>(fleet->participants(0).size());
    heard += static_cast<double>(plain_rounds.hold_round(query, *fleet, 0, now_s).value().vehicles);
    heard_with_loss += static_cast<double>(lossy_rounds.hold_round(query, *fleet, 0, now_s).value().vehicles);
    heard_exactly +=
        static_cast<double>(exact_rounds.hold_round(query, *fleet, 0, now_s).value_or(Release{}).vehicles);
  });
  EXPECT_NEAR(heard / present, 0.95 * 0.95, 0.015);
  EXPECT_NEAR(heard_with_loss / present, 0.95 * 0.95 * 0.8, 0.02);
  EXPECT_NEAR(heard_exactly / present, 0.95 * 0.95, 0.03);
}

using FieldRun = Grid;

TEST_F(FieldRun, RepeatsWithOrWithoutCryptographyAndMeetsTheTrafficOfAnIdealRun) {
  make_network();
  const std::string run = "grid.sumocfg --controller max-pressure --mechanism two-server ";
  const Json ideal = summary(run + "--skip-crypto -- --end 200");
  const Json field = summary(run + "--skip-crypto --conditions field -- --end 200");
  EXPECT_EQ(field["vehicles"], ideal["vehicles"]);
  EXPECT_NE(field["delay_s"], ideal["delay_s"]);
  EXPECT_EQ(summary(run + "--conditions field -- --end 200")["delay_s"], field["delay_s"]);
}

}  // namespace
}  // namespace greenveil::test
