#include "greenveil/apps/commands.hpp"
#include "greenveil/cli/command_line.hpp"

int main(int argc, char** argv) {
  return greenveil::run_command_line(
      "greenveil", "Adaptive traffic signal control from connected vehicles that keep their privacy.",
      "greenveil run high --out out/high", argc, argv, [](greenveil::CommandLine& line) {
        greenveil::add_import_command(line);
        greenveil::add_survey_command(line);
        greenveil::add_retime_command(line);
        greenveil::add_run_command(line);
        greenveil::add_sweep_command(line);
        greenveil::add_prove_command(line);
        greenveil::add_prove_retime_command(line);
        greenveil::add_reproduce_command(line);
        greenveil::add_plan_command(line);
        greenveil::add_sum_command(line);
        greenveil::add_audit_command(line);
        greenveil::add_field_demo_command(line);
      });
}
