#pragma once

#include <functional>
#include <string>

#include "greenveil/cli/command_line.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// Adds an option for every setting of a run, with its default in the help.
void add_setting_options(Command& command,
                         const std::function<void(const Setting&, const std::string&)>& take);

/// The same for some of them alone. The settings must outlive the command.
void add_setting_options(Command& command, const std::vector<std::string>& names, RunSettings& settings);

}  // namespace greenveil
