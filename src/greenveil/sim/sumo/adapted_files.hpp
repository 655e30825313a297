#pragma once

#include <filesystem>
#include <map>
#include <string>
#include <vector>

#include "greenveil/sim/sumo/newer_classes.hpp"

namespace greenveil {

/// Copies of those of a scenario's files that SUMO cannot be given as they are: with vehicle classes that it
/// does not know, or with vehicles that keep out of the trip file. The user's own files are never changed.
class AdaptedFiles {
 public:
  /// Reads the files and those that they include. Copies go into `folder`.
  AdaptedFiles(const std::vector<std::filesystem::path>& files, std::filesystem::path folder);

  /// The file itself, unless it needs a copy.
  [[nodiscard]] std::filesystem::path file_for(const std::filesystem::path& file);

  [[nodiscard]] bool thins_trips() const { return thins_trips_; }
  [[nodiscard]] std::vector<std::string> notes() const { return classes_.notes(); }

 private:
  bool adapt(pugi::xml_node element, const std::filesystem::path& file);

  std::filesystem::path folder_;
  NewerClasses classes_;
  bool thins_trips_ = false;
  std::map<std::filesystem::path, std::filesystem::path> copies_;  ///< Empty where none is needed.
};

}  // namespace greenveil
