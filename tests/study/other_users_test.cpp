#include "greenveil/base/text.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/sim/site/scenario.hpp"
#include "greenveil/study/ground/generator.hpp"
#include "greenveil/study/ground/users_verdict.hpp"
#include "support/errors.hpp"
#include "support/shell.hpp"
#include "support/sites.hpp"

namespace greenveil::test {
namespace {

using testing::ElementsAre;

constexpr OtherUsers kEveryone{true, true, true};

class OtherUsersInSumo : public Shell {
 protected:
  /// The trips of the scenario under its own plan, in plain SUMO.
  pugi::xml_document trips_of(const std::vector<Site>& sites, const std::string& name) {
    (void)write_scenario(sites, path(name), 1);
    succeed(fmt::format("sumo -c {0}/scenario.sumocfg --seed 1 --tripinfo-output {0}.xml", name));
    return xml(name + ".xml");
  }
};

/// When each car meant to set off, and how fast its driver is.
std::map<std::string, std::pair<double, double>> cars_in(const pugi::xml_document& trips) {
  std::map<std::string, std::pair<double, double>> cars;
  for (const pugi::xpath_node found : trips.select_nodes("//tripinfo[@vType='DEFAULT_VEHTYPE']")) {
    const pugi::xml_node trip = found.node();
    cars[trip.attribute("id").value()] = {
        trip.attribute("depart").as_double() - trip.attribute("departDelay").as_double(),
        trip.attribute("speedFactor").as_double()};
  }
  return cars;
}

TEST_F(OtherUsersInSumo, CarsArriveAlikeWithAndWithoutThem) {
  auto [name, sites] = generate_scenario(1, 13);
  const auto alone = cars_in(trips_of(sites, "alone"));
  add_users(sites, kEveryone, 1, name);
  const pugi::xml_document trips = trips_of(sites, "shared");
  EXPECT_GT(alone.size(), 100);
  EXPECT_EQ(cars_in(trips), alone);
  EXPECT_EQ(trips.select_nodes("//tripinfo[@vType='bus']").size(), 12);
  EXPECT_EQ(trips.select_nodes("//tripinfo[@vType='emergency']").size(), 4);
}

TEST_F(OtherUsersInSumo, ABusLineRunsThroughACorridorAndStopsWhereItIsTold) {
  constexpr size_t kEastboundThrough = 10;
  std::vector<Site> sites = sites_in_a_row(2);
  for (Site& site : sites) {
    site.period_s = 1500;
    for (Movement& movement : site.movements) movement.volumes_vph = {10};
    site.bus_lines = {{"7-east", kEastboundThrough, 300}};
  }
  sites[1].bus_lines[0].stop_m = 40;
  (void)write_scenario(sites, path("road"), 1);
  succeed("sumo -c road/scenario.sumocfg --stop-output stops.xml");
  const pugi::xml_document stops = xml("stops.xml");
  const double lane_m =
      xml("road/scenario.net.xml").select_node("//lane[@id='b~west_in_1']/@length").attribute().as_double();
  std::set<int> gaps_s;
  int last_s = 0;
  for (const pugi::xml_node stop : stops.document_element().children("stopinfo")) {
    EXPECT_STREQ(stop.attribute("lane").value(), "b~west_in_1");
    EXPECT_NEAR(lane_m - stop.attribute("pos").as_double(), 40, 0.2);
    EXPECT_EQ(stop.attribute("ended").as_int() - stop.attribute("started").as_int(), 20);
    gaps_s.insert(stop.attribute("started").as_int() -
                  std::exchange(last_s, stop.attribute("started").as_int()));
  }
  EXPECT_EQ(stops.select_nodes("//stopinfo").size(), 5);
  EXPECT_GE(gaps_s.size(), 4) << "the headways vary";
}

TEST_F(OtherUsersInSumo, AnEmergencyVehicleHasThirtySecondsBeforeItsStopLineOnAFastRoad) {
  Site site = tee_site();
  site.period_s = 600;
  site.emergency_per_hour = 60;
  for (Leg& leg : site.legs) leg.speed_kmh = 90;
  for (Movement& movement : site.movements) movement.volumes_vph = {0};
  (void)write_scenario({site}, path("road"), 1);
  succeed("sumo -c road/scenario.sumocfg --vehroute-output routes.xml --vehroute-output.exit-times");
  const pugi::xml_document routes = xml("routes.xml");
  std::set<std::string> ways;
  for (const pugi::xml_node vehicle : routes.document_element().children("vehicle")) {
    const std::vector<std::string> exits = split(vehicle.child("route").attribute("exitTimes").value(), " ");
    EXPECT_GE(std::stod(exits[exits.size() - 2]) - vehicle.attribute("depart").as_double(), 30);
    ways.insert(vehicle.child("route").attribute("edges").value());
  }
  EXPECT_EQ(routes.select_nodes("//vehicle").size(), 10);
  EXPECT_GE(ways.size(), 4);
}

TEST(OtherUsers, AreNamedInAListAndSurviveInTheJunctionFile) {
  EXPECT_TRUE(other_users_from("Emergency, buses").buses);
  EXPECT_FALSE(other_users_from("emergency").buses);
  EXPECT_THAT(error_of([] { return other_users_from("bikes"); }), HasSubstr("unknown users 'bikes'"));
  const ScratchDirectory scratch;
  size_t stops = 0;
  for (size_t number = 0; number < 48; ++number) {
    auto [name, sites] = generate_scenario(1, number);
    add_users(sites, kEveryone, 1, name);
    ASSERT_EQ(sites.front().bus_lines.size(), 2) << name;
    stops += static_cast<size_t>(sites.front().bus_lines.front().stop_m.has_value());
    write_atomically(scratch.path() / "junction.toml", junction_file_text(sites.front()));
    EXPECT_EQ(read_site(scratch.path() / "junction.toml"), sites.front()) << name;
  }
  EXPECT_THAT(stops, testing::AllOf(testing::Gt(10), testing::Lt(30)));
}

TEST(UsersVerdict, SetsEachMeasureBesideTheOwnPlanAndNoPriority) {
  const auto run = [](const char* scenario, const char* controller, double car_s, double walker_s,
                      double wait_s, double bus_s, int on_green) {
    return RunResult{
        {.scenario = scenario, .controller = controller},
        Json{{"by_class",
              {{"car", {{"count", 9}, {"delay_s", car_s}}},
               {"pedestrian", {{"count", 3}, {"delay_s", walker_s}, {"longest_wait_s", wait_s}}}}},
             {"priority",
              {{"bus", {{"passages", 12}, {"delay_s", bus_s}}},
               {"emergency", {{"passages", 4}, {"on_green", on_green}}}}}}};
  };
  const std::vector<RunResult> results = {
      run("a", "as-is", 20, 40, 80, 16, 1), run("a", "predictive", 10, 20, 130, 4, 4),
      run("b", "as-is", 20, 10, 140, 8, 2), run("b", "predictive", 40, 20, 125, 8, 3)};
  std::vector<RunResult> without_priority = {run("a", "predictive", 10, 20, 60, 8, 1),
                                             run("b", "predictive", 10, 20, 60, 16, 1)};
  for (RunResult& result : without_priority) result.settings.priority = false;
  std::vector<std::vector<std::string>> rows;
  for (const TitledTable& table : user_tables(
           user_trials_of({{"one", "first", "a"}, {"one", "second", "b"}}, results, without_priority)))
    rows.emplace_back(table.rows.at(1).begin() + 1, table.rows.at(1).end());
  EXPECT_THAT(rows, ElementsAre(ElementsAre("20.0", "25.0", "1.000", "2.00", "second"),
                                ElementsAre("130", "140", "1 of 2", "first"),
                                ElementsAre("6.0", "12.0", "0.500", "1.00", "second"),
                                ElementsAre("6.0", "12.0", "0.500", "0.50", "first"),
                                ElementsAre("25.0", "20.0", "1.000", "2.00", "second"),
                                ElementsAre("25.0", "10.0", "2.000", "4.00", "second"),
                                ElementsAre("7 of 8", "0.875", "0.375", "0.75", "second")));
}

}  // namespace
}  // namespace greenveil::test
