#pragma once

#include "greenveil/cli/command_line.hpp"

namespace greenveil {

void add_run_command(CommandLine& line);
void add_sweep_command(CommandLine& line);
void add_prove_command(CommandLine& line);
void add_survey_command(CommandLine& line);
void add_retime_command(CommandLine& line);
void add_prove_retime_command(CommandLine& line);
void add_reproduce_command(CommandLine& line);
void add_plan_command(CommandLine& line);
void add_sum_command(CommandLine& line);
void add_audit_command(CommandLine& line);
void add_import_command(CommandLine& line);
void add_field_demo_command(CommandLine& line);

}  // namespace greenveil
