#pragma once

#include <functional>
#include <string>

#include "greenveil/cli/command_line.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// Adds an option for every setting of a run, with its default in the help.
void add_setting_options(Command& command,
                         const std::function<void(const Setting&, const std::string&)>& take);

void add_tolerance_options(Command& command, Tolerance& tolerance);

}  // namespace greenveil
