#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <string>

namespace greenveil {

/// Everything throws InputError if the archive is damaged, encrypted or past a limit.
class ZipArchive {
 public:
  explicit ZipArchive(const std::filesystem::path& path);

  /// Names are compared in any letter case.
  [[nodiscard]] bool has(const std::string& name) const;
  [[nodiscard]] std::string unpack(const std::string& name);

 private:
  std::unique_ptr<void, int (*)(void*)> file_;
  std::map<std::string, uint64_t> offsets_;
  size_t unpacked_bytes_ = 0;
};

}  // namespace greenveil
