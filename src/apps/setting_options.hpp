#pragma once

#include <functional>
#include <string>

#include "greenveil/apps/command_line.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// Adds an option for every setting of a run, with its default in the help.
void add_setting_options(Command& command,
                         const std::function<void(const Setting&, const std::string&)>& take);

void add_tolerance_options(Command& command, Tolerance& tolerance);

/// The most that a vehicle spent under `key` of a summary's privacy account, for a table.
[[nodiscard]] std::string epsilon_text(const Json& privacy, const std::string& key);

}  // namespace greenveil
