#include <ctime>
#include <numeric>

#include "greenveil/field/service/service.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/privacy/survey_topics.hpp"
#include "greenveil/survey/survey_file.hpp"
#include "support/drive.hpp"
#include "support/field.hpp"
#include "support/shell.hpp"

namespace greenveil::test {
namespace {

/// Too little noise to show.
constexpr int kPrice = 100;
constexpr double kPeriodS = 120;
constexpr double kWaitS = 360;
const std::string kShow = "greenveild datacentre --show survey --store ";

/// Real services on a simulated clock, which the test moves on over nights. The survey is from noon tomorrow.
class FieldSurveyTest : public Shell {
 protected:
  FieldSurveyTest() {
    for (const char* service : {"broker", "enrol", "helper"}) deployment.start(service);
    gateway.tap = [this](const Publication& message) {
      if (topics::junction_in(message.topic, topics::kSurveyReport)) ++reports_sent;
    };
  }

  static double noon_s(int days_ahead) {
    const std::time_t now = std::time(nullptr);
    std::tm parts{};
    localtime_r(&now, &parts);
    parts = {.tm_hour = 12,
             .tm_mday = parts.tm_mday + days_ahead,
             .tm_mon = parts.tm_mon,
             .tm_year = parts.tm_year,
             .tm_isdst = -1};
    return static_cast<double>(std::mktime(&parts));
  }

  [[nodiscard]] std::vector<std::string> survey_flags(int days) const {
    return split(
        fmt::format("--junction {} --survey 12:00-12:02 --survey-days {} --survey-weekends --survey-wait {} "
                    "--survey-epsilon {} --visit-epsilon {}",
                    deployment.path("junction.toml").string(), days, kWaitS / 3600, kPrice, 3 * kPrice),
        " ");
  }

  void set_out(size_t vehicles, double wait_s) {
    for (size_t count = 0; count < vehicles; ++count) {
      gateway.add(std::to_string(drives.size()));
      drives.push_back({now_s + 3 + 2.0 * static_cast<double>(count), wait_s});
    }
  }

  void tick() {
    now_s += tick_s;
    for (size_t number = 0; number < drives.size(); ++number)
      gateway.unit(std::to_string(number)).observe(drives[number].at(now_s), now_s);
    if (services_drive) {
      const Fix fix = services_drive->at(now_s);
      deployment.process("vehicle").write(to_text({{"x_m", fix.point.x_m},
                                                   {"y_m", fix.point.y_m},
                                                   {"speed_mps", fix.speed_mps},
                                                   {"heading_deg", 90}},
                                                  -1) +
                                          "\n");
    }
    deployment.settle(now_s, {&gateway.link()}, [&] { gateway.step(now_s); });
  }

  void run_until(double end_s) {
    while (now_s < end_s) tick();
  }

  void run_for(double seconds) { run_until(now_s + seconds); }

  void crash(const std::string& role) {
    deployment.stop(role, SIGKILL);
    deployment.start(role);
  }

  /// Up to the middle of a collection round: reports have been sent, and the helper has not been asked.
  size_t run_until_reports_leave() {
    const size_t before = reports_sent;
    for (const double end_s = now_s + 200; reports_sent == before && now_s < end_s;) tick();
    return reports_sent - before;
  }

  Tally read_back() {
    write("survey.json", succeed(kShow + store));
    survey = read_survey(path("survey.json"));
    return survey.signals.at(0).tallies.at(0);
  }

  [[nodiscard]] std::string log_of(const std::string& role) const {
    return read_text(deployment.path(role + ".log"));
  }

  Deployment deployment{reference_site(), Deployment::Time::kSimulated};
  Gateway gateway{deployment,
                  {.visit_epsilon = 3 * kPrice,
                   .survey_epsilon_at_a_junction = kPrice,
                   .survey_epsilon_in_all = kPrice,
                   .survey_slot_s = 60},
                  1};
  const std::string store = deployment.path("releases.db");
  const double first_noon_s = noon_s(1);
  double now_s = first_noon_s - 4 + 0.01;
  double tick_s = 0.5;
  std::vector<Drive> drives;
  std::optional<Drive> services_drive;
  size_t reports_sent = 0;
  Survey survey;
};

int64_t answers_in(const Tally& tally) {
  return std::accumulate(tally.sums.begin(), tally.sums.end(), int64_t{0});
}

TEST_F(FieldSurveyTest, RunsAloneOverTwoDaysAndLosesOnlyTheRoundsInFlightToCrashes) {
  deployment.start("datacentre", survey_flags(2));
  deployment.start("vehicle",
                   split("--surveys-only --survey-slot 60 --epsilon 300 --survey-junction-epsilon 100", " "));
  run_for(3);
  set_out(12, 10);
  ASSERT_GT(run_until_reports_leave(), 0);
  size_t lost = run_until_reports_leave();
  crash("helper");
  ASSERT_GT(run_until_reports_leave(), 0);
  lost += run_until_reports_leave();
  crash("datacentre");
  run_until(first_noon_s + 200);
  ASSERT_EQ(reports_sent, 12);
  expect_refusal(kShow + store, fmt::format("still open, with {} reports so far", 12 - lost), 1);

  now_s = noon_s(2) - 4 + 0.01;
  crash("helper");
  crash("datacentre");
  run_for(3);
  services_drive = {now_s + 3, 10};
  set_out(2, 10);
  run_for(170);
  EXPECT_EQ(deployment.metric("vehicle", "survey_reports_sent_total"), 1);
  now_s = noon_s(2) + kPeriodS + kWaitS - 2;
  run_for(15);

  const Tally tally = read_back();
  EXPECT_EQ(tally.vehicles, 15 - lost);
  EXPECT_EQ(answers_in(tally), 15 - lost);
  EXPECT_GE(std::ranges::min(tally.sums), 0);
  EXPECT_EQ(tally.noise_draws, 2);
  EXPECT_NEAR(tally.open_s, 2 * kPeriodS, 6);
  EXPECT_EQ(tally.lights.watched_s, 0);
  EXPECT_EQ(survey.days, 2);
  EXPECT_EQ(survey.periods, (std::vector<Period>{{43'200, 43'320}}));

  crash("datacentre");
  run_for(1);
  EXPECT_THAT(log_of("datacentre"), HasSubstr("survey_over"));
  EXPECT_EQ(read_back().sums, tally.sums);
}

TEST_F(FieldSurveyTest, SharesAVisitsBudgetWithLiveControlAndWaitsForAnOperatorAfterACrashAtTheClose) {
  tick_s = 0.1;
  deployment.start("datacentre", survey_flags(1));
  deployment.start("cabinet");
  const auto control_at = [&](int epsilon) {
    deployment.start(
        "control",
        split(fmt::format("--controller max-pressure --snmp-timeout 5 --epsilon {}", epsilon), " "));
  };
  control_at(3 * kPrice);
  run_for(12);
  EXPECT_THAT(log_of("datacentre"), HasSubstr("lower control's --epsilon"));
  deployment.stop("control");
  control_at(2 * kPrice);
  set_out(3, 15);
  run_until(first_noon_s + 80);
  double live_answers = 0;
  for (const Json& release : stored_releases(deployment)) {
    for (const Json& cell : release["cells"]) live_answers += cell["sum"].get<double>();
  }
  EXPECT_EQ(live_answers, 3) << "what is left of each visit pays for one";
  deployment.stop("control");
  tick_s = 0.5;
  run_until(first_noon_s + 160);

  now_s = first_noon_s + kPeriodS + kWaitS + 1;
  crash("helper");
  crash("datacentre");
  run_for(12);
  expect_refusal(kShow + store, "the survey is still open", 1);
  EXPECT_THAT(log_of("datacentre"), HasSubstr("--seal-late"));
  deployment.stop("datacentre");
  deployment.start("datacentre", {"--seal-late"});
  run_for(12);
  expect_refusal(kShow + store, "still wait for a helper's share", 1);
  EXPECT_THAT(shell(kShow + store + " --partial").out, HasSubstr(R"("vehicles": 0)"));
  deployment.stop("helper");
  deployment.start("helper", {"--seal-late"});
  run_for(12);

  const Tally tally = read_back();
  EXPECT_EQ(answers_in(tally), 3);
  EXPECT_NEAR(tally.lights.watched_s, 78, 4);
  EXPECT_GT(std::ranges::max(tally.lights.greens), 0);
  EXPECT_LT(std::ranges::max(tally.lights.green_s), tally.lights.watched_s);
}

TEST_F(FieldSurveyTest, KeepsEachJunctionAndPeriodApart) {
  write("tee.toml", junction_file_text(tee_site()));
  const std::string flags = replace_all(join(survey_flags(1), " "), "12:00-12:02", "12:00-12:01,12:01-12:02");
  deployment.start("datacentre", split(flags + " --junction " + path("tee.toml").string(), " "));
  run_for(3);
  set_out(2, 10);
  run_until(first_noon_s + 60);
  set_out(3, 10);
  run_until(first_noon_s + 220);
  now_s = first_noon_s + kPeriodS + kWaitS - 2;
  run_for(15);
  EXPECT_EQ(answers_in(read_back()), 2);
  EXPECT_EQ(answers_in(survey.signals.at(0).tallies.at(1)), 3);
  EXPECT_EQ(survey.signals.at(1).id, "tee");
  EXPECT_EQ(survey.signals[1].tallies.at(1).vehicles, 0);
  EXPECT_EQ(survey.signals[1].tallies[1].open_s, 60);
}

TEST_F(FieldSurveyTest, RefusesToDropAnOpenSurveyUnlessToldAndExplainsBadFlags) {
  deployment.start("datacentre");
  tick();
  expect_refusal(kShow + store, "holds no survey");
  deployment.stop("datacentre");
  deployment.start("datacentre", survey_flags(1));
  tick();
  const std::string serve = fmt::format("timeout 20 greenveild datacentre --keys {} --broker {} --store {} ",
                                        deployment.access("datacentre").keys.string(),
                                        deployment.access("broker").address.text(), store);
  const std::string other = serve + join(survey_flags(3), " ");
  expect_refusal(other, "another data centre is using it");
  deployment.stop("datacentre");
  expect_refusal(other, "--survey-replace");
  expect_refusal(serve + "--survey 07:00-09:00", "give --junction");
  expect_refusal(serve + "--survey-days 3", "goes with --survey");
  expect_refusal(serve + "--partial", "goes with --show survey");

  const std::filesystem::path copy = path("copy.db");
  std::filesystem::copy_file(store, copy);
  expect_refusal(replace_all(serve, store, copy.string()) + join(survey_flags(1), " "), "--store-moved");

  std::vector<std::string> replacing = survey_flags(3);
  replacing.emplace_back("--survey-replace");
  deployment.start("datacentre", replacing);
  tick();
  EXPECT_EQ(Json::parse(succeed(kShow + store + " --partial"))["days"], 3);
  expect_refusal(kShow + store + " --id elsewhere", "no junction 'elsewhere'");
}

}  // namespace
}  // namespace greenveil::test
