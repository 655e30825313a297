#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

constexpr int kJunctionFileVersion = 1;
constexpr size_t kMaxCorridor = 200;
constexpr size_t kMaxPeriods = 672;
constexpr double kMaxVolumeVph = 50'000;
constexpr double kMaxPedCallsPerHour = 5000;

[[nodiscard]] inline const char* turn_on_red_key(bool keeps_left) {
  return keeps_left ? "left_on_red" : "right_on_red";
}

/// Whether `path` is named like a junction file.
[[nodiscard]] bool is_junction_file(const std::filesystem::path& path);

/// The files that describe the junctions of `path`: itself, or those that its `corridor` lists.
[[nodiscard]] std::vector<std::filesystem::path> junction_files(
    const std::filesystem::path& path, const std::string& code_page = kUsualCodePage);

/// Both throw InputError naming the file, the line and the cause. `read_site` refuses a corridor.
[[nodiscard]] std::vector<Site> read_sites(const std::filesystem::path& path,
                                           const std::string& code_page = kUsualCodePage);
[[nodiscard]] Site read_site(const std::filesystem::path& path,
                             const std::string& code_page = kUsualCodePage);

/// A commented file that reads back as `site`, with `remarks` at its head.
[[nodiscard]] std::string junction_file_text(const Site& site, const std::vector<std::string>& remarks = {});
[[nodiscard]] std::string corridor_file_text(const std::vector<std::string>& files);

}  // namespace greenveil
