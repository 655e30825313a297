#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "greenveil/study/ground/other_users.hpp"

// The proving ground: many unlike scenarios, on which a controller is judged by its worst case too.

namespace greenveil {

struct GroundScenario {
  std::string family;  ///< Scenarios are summed up by this.
  std::string name;
  std::string scenario;  ///< As `run` takes it.
};

struct GroundDesign {
  uint64_t seed = 1;
  size_t generated = 48;
  std::vector<std::filesystem::path> imports;  ///< Each of their junctions is a scenario.
  std::vector<std::string> given;              ///< SUMO configurations and junction files.
  bool built_in = true;
  double drift =
      0;  ///< Each generated movement's demand has changed by up to this share since its plan was made.
  OtherUsers users = {};
};

/// Writes the generated and imported junction files into `folder`. A junction that cannot be imported is
/// added to `left_out`, with the cause. Throws InputError.
[[nodiscard]] std::vector<GroundScenario> lay_out_ground(const GroundDesign& design,
                                                         const std::filesystem::path& folder,
                                                         std::vector<std::string>& left_out);

}  // namespace greenveil
