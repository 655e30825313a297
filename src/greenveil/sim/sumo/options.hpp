#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

namespace greenveil {

/// What a user asks of SUMO, in a configuration and on the command line. Options go by their full names.
class SumoOptions {
 public:
  /// Throws InputError if the configuration cannot be read.
  SumoOptions(const std::optional<std::filesystem::path>& configuration, std::vector<std::string> arguments);

  [[nodiscard]] bool is_given(const std::string& name) const { return given_.contains(name); }
  [[nodiscard]] bool has(const std::string& name) const {
    return is_given(name) || configured_.contains(name);
  }
  [[nodiscard]] std::set<std::string> names() const;

  /// The command line's, or else the configuration's, or else empty.
  [[nodiscard]] std::string value(const std::string& name) const;

  /// Likewise, except that additional files on the command line add to the configuration's.
  [[nodiscard]] std::vector<std::filesystem::path> files(const std::string& name) const;

  /// The command line without these options and their values. Throws InputError if one has no value.
  [[nodiscard]] std::vector<std::string> arguments_without(const std::set<std::string>& names) const;

  /// The variables of the environment that any option uses, with their values.
  [[nodiscard]] std::string environment() const;

 private:
  std::filesystem::path folder_;
  std::vector<std::string> arguments_;
  std::map<std::string, std::string> configured_;
  std::map<std::string, std::string> given_;
};

/// As SUMO reads a switch.
[[nodiscard]] bool is_switched_on(const std::string& value);

}  // namespace greenveil
