#pragma once

#include "greenveil/cli/command_line.hpp"

namespace greenveil {

void add_cabinet_command(CommandLine& line);
void add_cabinet_plan_command(CommandLine& line);
void add_control_command(CommandLine& line);
void add_datacentre_command(CommandLine& line);
void add_enrol_command(CommandLine& line);
void add_helper_command(CommandLine& line);
void add_read_cabinet_command(CommandLine& line);
void add_vehicle_command(CommandLine& line);

}  // namespace greenveil
