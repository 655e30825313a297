#pragma once

#include "greenveil/cli/command_line.hpp"
#include "greenveil/study/ground/ground.hpp"

namespace greenveil {

/// The flags that choose a proving ground's scenarios.
struct GroundOptions {
  GroundDesign design;
  bool no_built_in = false;

  void add_options(Command& command);

  /// Names on standard error each junction that is left out.
  [[nodiscard]] std::vector<GroundScenario> lay_out(const std::filesystem::path& folder);
};

}  // namespace greenveil
