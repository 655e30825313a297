#include <cmath>

#include "greenveil/field/control/control_role.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/survey/survey_file.hpp"
#include "greenveil/testbed/testbed.hpp"
#include "support/made_up_survey.hpp"
#include "support/shell.hpp"

// The test bed's conflict monitor checks the lights at every tick, and throws if they are unsafe.

namespace greenveil::test {
namespace {

/// Real control centres that start from a survey, beside what `greenveil retime` makes of the same one.
class SurveyedControl : public Shell {
 protected:
  struct Green {
    double start_s = 0;
    double length_s = 0;
  };

  void survey(size_t junctions) {
    std::vector<Site> sites(junctions, stale_site());
    for (size_t number = 0; number < junctions; ++number) {
      Site& site = sites[number];
      site.id = std::to_string(number);
      site.centre.x_m = 400 * static_cast<double>(number);
      if (number > 0) site.legs[3].neighbour = std::to_string(number - 1);
      if (number + 1 < junctions) site.legs[1].neighbour = std::to_string(number + 1);
    }
    bed.emplace(sites, RunSettings{.penetration = 0});
    scenario = bed->deployment().path("junction.toml");
    write("survey.json", to_text(to_json(made_up_survey(read_sites(scenario), 1, 0.2).survey)));
    succeed(fmt::format("greenveil retime {} --survey survey.json --out retimed", scenario));
    retimed = read_sites(path("retimed/junction.toml"));
  }

  /// By junction, the last whole green of the main street in that time.
  std::vector<Green> main_greens_after(int seconds) {
    std::vector<Green> last(retimed.size());
    std::vector<std::optional<double>> started_s(retimed.size());
    for (int tick = 0; tick < seconds * Testbed::kTicksASecond; ++tick) {
      bed->tick();
      for (size_t site = 0; site < last.size(); ++site) {
        std::optional<double>& start_s = started_s[site];
        if (phases_in(bed->cabinet_status(site).greens) == std::vector{2}) {
          start_s = start_s.value_or(bed->now_s());
        } else if (start_s) {
          last[site] = {*start_s, bed->now_s() - *start_s};
          start_s.reset();
        }
      }
    }
    return last;
  }

  void expect_the_retimed_plans(int after_s) {
    const std::vector<Green> greens = main_greens_after(after_s);
    for (size_t site = 0; site < greens.size(); ++site) {
      const std::vector<PhaseTiming>& phases = retimed[site].phases;
      const double cycle_s = phases[0].green_s + phases[1].green_s + 10;
      ASSERT_GT(std::abs(cycle_s - 90), 10) << "it could not be told from the cabinet's own";
      EXPECT_NEAR(greens[site].length_s, phases[0].green_s, 1.5) << site;
      EXPECT_NEAR(std::remainder(greens[site].start_s - retimed[site].offset_s, cycle_s), 0, 1.5) << site;
    }
  }

  std::optional<Testbed> bed;
  std::string scenario;
  std::vector<Site> retimed;
};

TEST_F(SurveyedControl, CommandsTheRetimedPlan) {
  survey(1);
  bed->start_control({"--survey", path("survey.json")});
  expect_the_retimed_plans(240);
}

TEST_F(SurveyedControl, KeepsACorridorToTheRetimedCycleAndOffsets) {
  survey(2);
  expect_refusal(fmt::format("greenveild control --check --junction {} --survey survey.json",
                             bed->deployment().path("junction-0.toml").string()),
                 "give --corridor");
  bed->start_control({"--survey", path("survey.json"), "--corridor", scenario});
  expect_the_retimed_plans(240);
}

}  // namespace
}  // namespace greenveil::test
