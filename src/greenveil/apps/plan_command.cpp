#include <fmt/core.h>

#include <memory>

#include "greenveil/apps/commands.hpp"
#include "greenveil/control/paper/timing_cuts.hpp"
#include "greenveil/control/paper/timing_file.hpp"
#include "greenveil/control/paper/timing_lp.hpp"

namespace greenveil {

void add_plan_command(CommandLine& line) {
  const auto whole = std::make_shared<bool>(false);
  const auto file = std::make_shared<std::string>();
  Command command = line.add("plan", "Solve one timing problem: P1 with one rate, P2 with many.",
                             "greenveil plan examples/two-stage.json");
  command.argument("FILE", "The problem, as JSON", [file](const std::string& text) { *file = text; });
  command.flag("whole-lp", "Give the whole linear program to Clp: the same optimum, more slowly", *whole);
  command.on_run([file, whole] {
    const TimingProblem problem = read_timing_problem(*file);
    fmt::print("{}\n", to_text(to_json(problem, *whole ? solve_whole_lp(problem) : solve_by_cuts(problem))));
  });
}

}  // namespace greenveil
