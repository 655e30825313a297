#include "greenveil/apps/ground_options.hpp"

#include <fmt/core.h>

namespace greenveil {
namespace {

constexpr size_t kMostGenerated = 4800;

}  // namespace

void GroundOptions::add_options(Command& command) {
  command.arguments("SCENARIO", "More scenarios, as for run",
                    [&](const std::string& text) { design.given.push_back(text); });
  command.repeated_option("import", "FILE", "Add every junction of a Synchro file, a GMNS folder or counts",
                          [&](const std::string& text) { design.imports.emplace_back(text); });
  command.option("set", "N", "Seeds the generated scenarios. Report on 1, the default, and tune on others",
                 count_into(design.seed, "set", 0, INT32_MAX));
  command.option("generated", "N", "How many to generate (default 48, which has each kind)",
                 count_into(design.generated, "generated", 0, kMostGenerated));
  command.option("drift", "F",
                 "Make their plans stale: change each movement's demand by up to this share (default 0)",
                 number_into(design.drift, "drift", 0, 1));
  command.option("users", "KINDS", "Add these to the generated scenarios: any of buses,emergency,pedestrians",
                 [&](const std::string& text) { design.users = other_users_from(text); });
  command.flag("no-built-in", "Leave out high, low and unbalanced", no_built_in);
}

std::vector<GroundScenario> GroundOptions::lay_out(const std::filesystem::path& folder) {
  design.built_in = !no_built_in;
  std::vector<std::string> left_out;
  std::vector<GroundScenario> ground = lay_out_ground(design, folder, left_out);
  for (const std::string& cause : left_out) fmt::print(stderr, "Left out: {}\n", cause);
  return ground;
}

}  // namespace greenveil
