#pragma once

#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace greenveil {

/// An option's value as SUMO takes it: with ${NAME} from the environment, ${PID}, ${LOCALTIME} and ${UTC},
/// and the home folder for a ~ that starts an item.
[[nodiscard]] std::string with_variables(std::string_view value);

/// NAME=value for each variable of the environment that `value` uses.
[[nodiscard]] std::string variables_in(std::string_view value);

/// Whether SUMO takes the name for a stream or for no file at all.
[[nodiscard]] bool names_no_file(std::string_view name);

/// Where SUMO looks for `name` when a file in `folder` gives it.
[[nodiscard]] std::filesystem::path located_from(const std::filesystem::path& folder,
                                                 const std::string& name);

/// The files of an option on the command line.
[[nodiscard]] std::vector<std::filesystem::path> given_files(std::string_view value);

/// The files of an option in a configuration, where names are also percent-encoded.
[[nodiscard]] std::vector<std::filesystem::path> configured_files(std::string_view value,
                                                                  const std::filesystem::path& folder);

}  // namespace greenveil
