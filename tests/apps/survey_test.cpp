#include "greenveil/formats/junction_file.hpp"
#include "greenveil/formats/table.hpp"
#include "support/grid.hpp"
#include "support/made_up_survey.hpp"

namespace greenveil::test {
namespace {

using testing::Not;

class SurveyCommand : public Grid {
 protected:
  void write_site(Site site, const std::string& file = "stale.toml") {
    site.period_s = 1800;
    write(file, junction_file_text(site));
  }

  /// Three in a row, 250 m apart, with most traffic eastward and offsets that stop it at every signal.
  void write_corridor(bool actuated) {
    std::vector<std::string> files;
    for (int number = 0; number < 3; ++number) {
      Site site = stale_site();
      site.id = std::to_string(number);
      site.centre.x_m = 250 * number;
      site.offset_s = 60 * (number % 2) + 18 * number;
      site.actuated = actuated;
      site.phases[0] = {.number = 2,
                        .min_green_s = 10,
                        .max_green_s = 60,
                        .green_s = 45,
                        .yellow_s = 4,
                        .red_clearance_s = 1,
                        .coordinated = true};
      site.phases[1].green_s = 35;
      site.movements[1].volumes_vph = {150};
      if (number > 0) site.legs[3].neighbour = std::to_string(number - 1);
      if (number < 2) site.legs[1].neighbour = std::to_string(number + 1);
      write_site(site, files.emplace_back(site.id + ".toml"));
    }
    write("road.toml", corridor_file_text(files));
  }

  void survey_and_retime(const std::string& scenario, const std::string& flags = "") {
    succeed(fmt::format("greenveil survey {} --skip-crypto --out s {}", scenario, flags));
    succeed(fmt::format("greenveil retime {} --survey s/survey.json --out r", scenario));
  }

  double own_delay_s(const std::string& scenario, const std::string& more = "") {
    return summary(fmt::format("{} --controller as-is --seed 7 {}", scenario, more))["delay_s"];
  }

  /// Every yellow is whole and follows a green of the minimum or more, and no green ends without one.
  void expect_safe_lights(const std::string& signal, double yellow_s, double least_green_s) {
    const std::vector<Interval> lights = shown(signal);
    ASSERT_GT(lights.size(), 20);
    for (size_t index = 2; index < lights.size(); ++index) {
      const Interval& before = lights[index - 1];
      for (size_t link = 0; link < before.state.size(); ++link)
        EXPECT_FALSE(before.state[link] == 'G' && lights[index].state[link] == 'r') << index;
      if (lights[index].state.find('y') == std::string::npos) continue;
      EXPECT_EQ(lights[index].duration_s, yellow_s) << index;
      EXPECT_GE(before.duration_s, least_green_s) << index;
    }
  }
};

TEST_F(SurveyCommand, TakesAStaleJunctionFileToABetterOneAndShowsTheChange) {
  write_site(stale_site());
  survey_and_retime("stale.toml");
  const double new_s = own_delay_s("r/junction.toml");
  EXPECT_LT(new_s, 0.6 * own_delay_s("stale.toml"));
  EXPECT_EQ(own_delay_s("stale.toml", "-- -a r/plans.add.xml"), new_s);
  EXPECT_LE(summary("stale.toml --survey s/survey.json --penetration 0.05 --skip-crypto --seed 7")["delay_s"],
            new_s);
  EXPECT_EQ(Table::read(path("r/timing.csv")).rows().size(), 3);
  EXPECT_EQ(Table::read(path("s/movements.csv")).rows().size(), 5);

  expect_refusal("greenveil retime r/junction.toml --survey s/survey.json --out x",
                 "has changed since the survey");
  succeed(
      "greenveil survey r/junction.toml --skip-crypto --conditions field --before s/survey.json --out after");
  EXPECT_THAT(rendered("after/report.html"),
              testing::AllOf(HasSubstr("Before against after"), HasSubstr("<td>better</td>")));
}

TEST_F(SurveyCommand, HoldsOnlyWhatTheFieldWouldAndTheSameWithOrWithoutEncryption) {
  write_site(stale_site());
  succeed("greenveil survey stale.toml --days 1 --penetration 0.137 --seed 4321 --out real");
  succeed(
      "greenveil survey stale.toml --days 1 --penetration 0.137 --seed 4321 --skip-crypto --jobs 1 --out "
      "skipped");
  EXPECT_EQ(read("real/survey.json"), read("skipped/survey.json"));
  EXPECT_THAT(read("real/survey.json"), Not(testing::ContainsRegex("penetration|seed|volume")));
  const Json tally = Json::parse(read("real/survey.json"))["signals"][0]["tallies"][0];
  EXPECT_NEAR(tally["vehicles"].get<double>(), 0.137 * 740, 30);
  EXPECT_LT(std::ranges::min(tally["sums"].get<std::vector<int>>()), 0);
  EXPECT_EQ(tally["lights"]["greens"][0], 20);
  succeed("greenveil survey stale.toml --from real/survey.json --out again");
  EXPECT_EQ(read("again/report.html"), read("real/report.html"));
}

TEST_F(SurveyCommand, BuildsAGreenWaveOnFixedAndOnActuatedCoordinatedPlans) {
  for (const bool actuated : {false, true}) {
    write_corridor(actuated);
    survey_and_retime("road.toml", "--days 3 --penetration 0.15");
    EXPECT_LT(own_delay_s("r/junction.toml"), 0.75 * own_delay_s("road.toml")) << actuated;
    EXPECT_EQ(read_sites(path("r/junction.toml"))[1].actuated, actuated);
  }
  for (const char* report : {"s/report.html", "r/report.html"}) {
    const std::string page = rendered(report);
    EXPECT_THAT(page, HasSubstr("Time-space diagram of 3 signals"));
    EXPECT_EQ(occurrences(page, " data-drawn=\""), occurrences(page, "<canvas "));
  }
  EXPECT_THAT(read("s/report.html"), HasSubstr("Arrivals from west"));
}

TEST_F(SurveyCommand, RetimesASumoNetworkWithoutItsRoutesAndThenAgain) {
  make_network();
  survey_and_retime("grid.sumocfg", "--penetration 0.5");
  const double own_s = own_delay_s("grid.sumocfg");
  EXPECT_LT(own_delay_s("grid.sumocfg", "-- -a r/plans.add.xml"), 0.8 * own_s);
  expect_safe_lights("A0", 3, 5);
  succeed("greenveil survey grid.sumocfg --skip-crypto --penetration 0.5 --out s2 -- -a r/plans.add.xml");
  succeed(
      "mv routes.xml hidden && greenveil retime grid.sumocfg --survey s/survey.json --out blind && mv hidden "
      "routes.xml");
  EXPECT_EQ(read("blind/plans.add.xml"), read("r/plans.add.xml"));

  expect_refusal("greenveil retime grid.sumocfg --survey s2/survey.json --out r2",
                 "has changed since the survey");
  succeed("greenveil retime grid.sumocfg --survey s2/survey.json --out r2 -- -a r/plans.add.xml");
  EXPECT_LT(own_delay_s("grid.sumocfg", "-- -a r/plans.add.xml,r2/plans.add.xml"), 0.8 * own_s);
  expect_refusal("greenveil retime high --survey s/survey.json --out x", "another network");
  expect_refusal(
      "head -c 999 s/survey.json > cut.json && greenveil retime grid.sumocfg --survey cut.json --out x",
      "cut.json");
  EXPECT_FALSE(std::filesystem::exists(path("x")));
}

TEST_F(SurveyCommand, GivesEachPeriodItsOwnPlanAndChangesOverSafely) {
  write("more.xml", R"(<additional><timedEvent type="SaveTLSStates" dest="states.xml"/></additional>)");
  for (const bool actuated : {false, true}) {
    Site site = stale_site();
    site.actuated = site.phases[0].coordinated = actuated;
    site.phases[0].green_s = site.phases[1].green_s = 25;
    for (Movement& movement : site.movements)
      movement.volumes_vph = movement.phases[0] == 2 ? std::vector{800.0, 120.0} : std::vector{120.0, 800.0};
    write_site(site);
    survey_and_retime("stale.toml", "--period 30 --penetration 0.2");
    const Site first = read_site(path("r/period-1/junction.toml"));
    const Site second = read_site(path("r/period-2/junction.toml"));
    EXPECT_GT(first.phases[0].green_s / first.phases[1].green_s,
              second.phases[0].green_s / second.phases[1].green_s);
    const double own_s = own_delay_s("stale.toml");
    EXPECT_LT(own_delay_s("stale.toml", "-- -a r/plans.add.xml,more.xml"), 0.8 * own_s) << actuated;
    expect_safe_lights("stale", 4, 8);
    EXPECT_THAT(read("states.xml"), HasSubstr("retimed-2"));
  }
}

TEST_F(SurveyCommand, SaysTooFewVehiclesAndChangesNothingWhenNobodyIsConnected) {
  write_site(stale_site());
  survey_and_retime("stale.toml", "--penetration 0 --days 1");
  EXPECT_TRUE(Json::parse(read("s/survey.json"))["movements"][0]["delay_s"].is_null());
  EXPECT_THAT(read("s/report.html"), HasSubstr("too few vehicles"));
  EXPECT_FALSE(xml("r/plans.add.xml").document_element().first_child());
  EXPECT_EQ(read_site(path("r/junction.toml")), read_site(path("stale.toml")));
}

TEST_F(SurveyCommand, IsProvedOnStalePlans) {
  const std::string table =
      succeed("greenveil prove-retime --generated 1 --no-built-in --drift 0.4 --seeds 1 --days 2 --out p");
  EXPECT_THAT(table, HasSubstr("Intervals that cover the truth"));
  const std::vector<Row> rows = Table::read(path("p/retiming.csv")).rows();
  ASSERT_EQ(rows.size(), 2);
  EXPECT_EQ(rows[1].cells[1], "01-3-legs-light-fixed");
  EXPECT_GT(std::stod(rows[1].cells[4]), 5);
}

}  // namespace
}  // namespace greenveil::test
