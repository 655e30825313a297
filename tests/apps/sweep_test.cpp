#include <unistd.h>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/table.hpp"
#include "support/grid.hpp"

namespace greenveil::test {
namespace {

using testing::Not;

const std::string kSweep =
    "greenveil sweep grid.sumocfg --controller actuated,predictive --epsilon 1,3 --seeds 2 ";

class SweepCommand : public Grid {
 protected:
  void SetUp() override {
    make_network();
    configure(R"(<end value="300"/>)");
  }

  std::string cell(const std::string& file, size_t row, const std::string& column) {
    const std::vector<Row> rows = Table::read(path(file)).rows();
    return rows.at(row)[std::ranges::find(rows[0].cells, column) - rows[0].cells.begin()];
  }
};

TEST_F(SweepCommand, ParallelSerialAndSingleRunsAgree) {
  EXPECT_THAT(shell(kSweep + "--out a --jobs 1").err, HasSubstr("8 runs, 6 to simulate"));
  succeed(kSweep + "--out b --jobs 3");
  EXPECT_EQ(read("a/results.csv"), read("b/results.csv"));
  EXPECT_FALSE(std::filesystem::exists(path("states.xml")));
  EXPECT_EQ(cell("a/results.csv", 8, "delay_s"), summary("grid.sumocfg --seed 2")["delay_s"].dump());
}

TEST_F(SweepCommand, AStudyFileEqualsItsFlags) {
  succeed(kSweep + "--out a");
  write("study.toml",
        "\xEF\xBB\xBFScenarios = ['grid.sumocfg']\r\ncontrollers = ['actuated', 'predictive']\r\nepsilon = "
        "[1, 3.0]\r\nseeds = 2\r\n");
  succeed("greenveil sweep study.toml --out b");
  EXPECT_EQ(read("a/results.csv"), read("b/results.csv"));
  write("study.toml", "scenarios = 'high'\n\npenetration = [0.5, 2]");
  expect_refusal("greenveil sweep --study study.toml --out b", "study.toml: line 3: penetration is 2");
  write("study.toml", "scenarios = 'high'\nepsilom = 1");
  expect_refusal("greenveil sweep --study study.toml --out b", "line 2: epsilom is not a setting");
  expect_refusal("greenveil sweep high --seeds 100000 --epsilon 1,2 --out b", "limit of 100000");
}

TEST_F(SweepCommand, AStudyFilesSurveyIsFoundBesideIt) {
  succeed("greenveil survey grid.sumocfg --skip-crypto --days 1 --out study");
  write("study/study.toml", "scenarios = '../grid.sumocfg'\nsurvey = 'survey.json'\nseeds = 1");
  succeed("greenveil sweep study/study.toml --out a");
  EXPECT_THAT(read("a/results.csv"), HasSubstr("study/survey.json"));
}

TEST_F(SweepCommand, ResumesAfterAKillAndRedoesADamagedRecord) {
  succeed(kSweep + "--out whole");
  shell(
      "TMPDIR=$PWD " + kSweep +
      R"(--out a --jobs 1 & until ls a/runs/*.json; do kill -0 $! || exit; sleep 0.01; done; kill -KILL $!; wait)");
  EXPECT_THAT(shell(kSweep + "--out a").err, Not(HasSubstr("6 to simulate")));
  EXPECT_THAT(shell("truncate -s 50 $(ls a/runs/*.json | head -1); " + kSweep + "--out a").err,
              HasSubstr("1 to simulate"));
  EXPECT_EQ(read("a/results.csv"), read("whole/results.csv"));
}

TEST_F(SweepCommand, OtherInputsAreNeverReused) {
  const auto simulated = [&](const std::string& more = "") {
    return shell("greenveil sweep grid.sumocfg --out a " + more).err;
  };
  write("inner.xml", "<additional/>");
  configure(R"(<end value="300"/>)", R"(<include href="inner.xml"/>)");
  EXPECT_THAT(simulated(), HasSubstr("1 to simulate"));
  EXPECT_THAT(simulated(), HasSubstr("0 to simulate"));
  EXPECT_THAT(simulated("--loss 0.1"), HasSubstr("1 to simulate"));
  EXPECT_THAT(simulated("-- --scale 2"), HasSubstr("1 to simulate"));
  for (const char* file : {"routes.xml", "net.xml", "inner.xml", "grid.sumocfg"}) {
    write(file, read(file) + "\n");
    EXPECT_THAT(simulated(), HasSubstr("1 to simulate")) << file;
  }
}

TEST_F(SweepCommand, AFailedRunIsRecordedAndTheRestGoOn) {
  succeed("sed s/routes.xml/gone.xml/ grid.sumocfg >broken.sumocfg");
  EXPECT_EQ(shell("greenveil sweep broken.sumocfg grid.sumocfg --out a").status, 1);
  EXPECT_THAT(cell("a/results.csv", 1, "error"), HasSubstr("gone.xml"));
  EXPECT_EQ(cell("a/results.csv", 2, "status"), "done");
  EXPECT_THAT(read("a/report.html"), HasSubstr("1 of 2 runs failed"));
}

TEST_F(SweepCommand, ReportsDrawEveryChartAndKeepNamesAsText) {
  const std::string name = "=<img src=x onerror=document.body.remove()>'.sumocfg";
  write(name, read("grid.sumocfg"));
  succeed(
      "greenveil sweep =* --controller actuated,predictive --epsilon 1,3 --seeds 2 --out sweep && greenveil "
      "run =* --skip-crypto --out run");
  EXPECT_EQ(cell("sweep/results.csv", 1, "scenario"), "'" + name);
  for (const char* file : {"sweep/report.html", "run/report.html"}) {
    const std::string page = rendered(file);
    const std::string body = page.substr(0, page.find("<script>"));
    EXPECT_GE(occurrences(body, "<canvas"), 7) << file;
    EXPECT_EQ(occurrences(body, "data-drawn="), occurrences(body, "<canvas")) << file;
    EXPECT_THAT(body, Not(HasSubstr("data-drawn=\"0\"")));
    EXPECT_THAT(body, HasSubstr("On =&lt;img src=x"));
    EXPECT_THAT(body, Not(HasSubstr("NaN")));
  }
}

TEST_F(SweepCommand, ASlurmJobArrayGivesTheSameResults) {
  if (shell("unshare --net --uts --pid --fork true").status != 0)
    GTEST_SKIP() << "a private network for Slurm needs root";
  succeed(kSweep + "--out local");
  succeed("unshare --net --uts --pid --fork --kill-child --mount-proc timeout 200 '" PROJECT_DIR
          "/tests/support/with-slurm' " +
          kSweep + "--out 'my cluster' --slurm 3 --sbatch=--job-name=mine");
  EXPECT_EQ(read("my cluster/results.csv"), read("local/results.csv"));
  EXPECT_THAT(read("my cluster/slurm/task-3.log"), HasSubstr("8 runs"));
}

TEST_F(SweepCommand, AsksSlurmForItsJobByIdUntilThatIsForgotten) {
  write("sbatch", "#!/bin/sh\nfor script; do :; done\necho \"$script\" >script\necho 41\n");
  // The job is listed once, and has done its work and been forgotten by the next time.
  write("squeue", R"sh(#!/bin/sh
case "$*" in *--jobs=41*) ;; *) exit 0 ;; esac
if mkdir asked 2>/dev/null; then echo 41; exit 0; fi
SLURM_ARRAY_TASK_ID=1 sh "$(cat script)"
echo "slurm_load_jobs error: Invalid job id specified" >&2
exit 1
)sh");
  succeed(
      "chmod +x sbatch squeue && PATH=$PWD:$PATH timeout 50 greenveil sweep grid.sumocfg --controller "
      "actuated "
      "--seeds 1 --out cluster --slurm 1 --sbatch=--job-name=mine");
  EXPECT_THAT(read("cluster/slurm/task-1.log"), HasSubstr("1 run"));
  EXPECT_EQ(Table::read(path("cluster/results.csv")).rows().size(), 2);
}

TEST_F(Shell, ReproduceDrawsEveryFigureAndJudgesEveryClaim) {
  EXPECT_THAT(succeed("greenveil reproduce --quick --out paper"),
              testing::ContainsRegex("40 to 70 vehicles take part in a round.*Yes"));
  for (int figure = 8; figure <= 13; ++figure)
    EXPECT_THAT(read("paper/report.html"), HasSubstr(fmt::format("<h2>Figure {}:", figure)));
}

}  // namespace
}  // namespace greenveil::test
