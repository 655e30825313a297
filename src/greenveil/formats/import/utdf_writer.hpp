#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/formats/import/utdf_file.hpp"
#include "greenveil/signal/site/site.hpp"

namespace greenveil {

/// Writes a user's Synchro file, or separate files, again with only the timings changed. It reads no volume.
class UtdfWriter {
 public:
  /// Throws InputError unless the file holds the sites' present plans, and can take new ones. `plan_id` is
  /// needed only where several plans of a TIMING file do.
  UtdfWriter(const std::filesystem::path& path, std::vector<Site> sites,
             const std::optional<std::string>& plan_id = {});

  /// The bytes of each file, by its name. `retimed` are the sites, in their order, with new greens and
  /// offsets. Throws InputError if the files would not read back as those plans.
  [[nodiscard]] std::map<std::string, std::string> files_with(const std::vector<Site>& retimed) const;

 private:
  void choose_plan(const std::optional<std::string>& given);
  void require_the_origin(const Site& site) const;

  std::vector<Site> sites_;
  std::unique_ptr<UtdfFile> file_;
  std::map<std::string, std::string> bytes_;  ///< By path.
  std::optional<std::string> plan_id_;
};

}  // namespace greenveil
