#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>

#include "greenveil/base/text.hpp"

namespace greenveil {

constexpr size_t kMebibyte = size_t{1} << 20;
constexpr size_t kMaxTextFileBytes = 64 * kMebibyte;

/// A file's bytes, unpacked if it is gzipped. Throws InputError if it is missing, cut off or too large.
[[nodiscard]] std::string read_bytes(const std::filesystem::path& path, size_t max_bytes);

/// A user's text file as UTF-8, however it was saved.
[[nodiscard]] std::string read_text(const std::filesystem::path& path,
                                    const std::string& code_page = kUsualCodePage);

/// Readers see the old file or the whole new one, never a part.
void write_atomically(const std::filesystem::path& path, std::string_view content);

/// As write_atomically, for a file that only its owner may read. It throws unless the file will outlast a
/// power cut.
void write_privately(const std::filesystem::path& path, std::string_view content);

/// Throws InputError if others than its owner may read the file.
void require_private(const std::filesystem::path& path);

/// As write_atomically, from another file, and gzipped if `to` ends in ".gz".
void copy_atomically(const std::filesystem::path& from, const std::filesystem::path& to);

/// Creates a folder for a user's results. Throws InputError if it cannot be.
void create_output_directory(const std::filesystem::path& path);

/// A private folder, removed with its contents on destruction.
class ScratchDirectory {
 public:
  explicit ScratchDirectory(const std::filesystem::path& parent = std::filesystem::temp_directory_path());
  ~ScratchDirectory();
  ScratchDirectory(const ScratchDirectory&) = delete;
  ScratchDirectory& operator=(const ScratchDirectory&) = delete;

  [[nodiscard]] const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace greenveil
