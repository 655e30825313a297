#include <cstdio>
#include <cstdlib>

#include "greenveil/daemon/commands.hpp"

int main(int argc, char** argv) {
  const int status =
      greenveil::run_command_line("greenveild", "Greenveil's parties as services, at a real junction.",
                                  "greenveild cabinet --listen 127.0.0.1:1161 --community public", argc, argv,
                                  [](greenveil::CommandLine& line) {
                                    greenveil::add_enrol_command(line);
                                    greenveil::add_vehicle_command(line);
                                    greenveil::add_datacentre_command(line);
                                    greenveil::add_helper_command(line);
                                    greenveil::add_control_command(line);
                                    greenveil::add_read_cabinet_command(line);
                                    greenveil::add_cabinet_plan_command(line);
                                    greenveil::add_cabinet_command(line);
                                  });
  // A connection to the broker may still be under way, and would crash if its libraries were torn down.
  std::fflush(nullptr);
  std::_Exit(status);
}
