#include "greenveil/sim/inputs.hpp"

#include <libsumo/Simulation.h>

#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/privacy/secure/crypto.hpp"
#include "greenveil/sim/reference_junction.hpp"
#include "greenveil/sim/sumo/command.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

std::string hex_digest(std::string_view bytes) { return to_hex(digest_of(bytes_of(bytes))).substr(0, 32); }

/// The file's digest, and those of the files that it includes.
std::string digest_of_file(const fs::path& file, std::set<fs::path>& seen) {
  if (!seen.insert(fs::absolute(file).lexically_normal()).second) return "";
  try {
    const std::string bytes = read_bytes(file, kMaxNetworkBytes);
    std::string digests = hex_digest(bytes);
    for (size_t at = 0; (at = bytes.find("<include", at)) != std::string::npos; ++at) {
      const size_t open = bytes.find_first_of("\"'", at);
      if (open == std::string::npos) break;
      digests += digest_of_file(
          file.parent_path() / bytes.substr(open + 1, bytes.find(bytes[open], open + 1) - open - 1), seen);
    }
    return digests;
  } catch (const InputError& error) {
    return error.what();
  }
}

}  // namespace

std::string inputs_digest(const RunSettings& settings) {
  static const std::string program =
      hex_digest(read_bytes("/proc/self/exe", kMaxNetworkBytes)) + libsumo::Simulation::getVersion().second;
  std::string digests = program;
  std::set<fs::path> seen;
  const bool from_sites = is_junction_file(settings.scenario);
  if (from_sites) {
    for (const fs::path& file : junction_files(settings.scenario)) digests += digest_of_file(file, seen);
  }
  const std::optional<fs::path> configuration =
      from_sites || is_built_in(settings.scenario) ? std::nullopt : std::optional(settings.scenario);
  for (const fs::path& file : input_files(configuration, settings.sumo_arguments))
    digests += digest_of_file(file, seen);
  digests += input_variables(configuration, settings.sumo_arguments);
  if (settings.survey) digests += digest_of_file(*settings.survey, seen);
  return hex_digest(digests);
}

std::string run_key(const RunSettings& settings, const std::string& inputs) {
  return hex_digest(inputs + to_text(to_json(without_idle_settings(settings)), -1));
}

}  // namespace greenveil
