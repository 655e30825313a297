#include "greenveil/daemon/commands.hpp"

int main(int argc, char** argv) {
  return greenveil::run_command_line("greenveild", "Greenveil's parties as services, at a real junction.",
                                     "greenveild cabinet --listen 127.0.0.1:1161 --community public", argc,
                                     argv, [](greenveil::CommandLine& line) {
                                       greenveil::add_enrol_command(line);
                                       greenveil::add_vehicle_command(line);
                                       greenveil::add_datacentre_command(line);
                                       greenveil::add_helper_command(line);
                                       greenveil::add_control_command(line);
                                       greenveil::add_cabinet_command(line);
                                     });
}
