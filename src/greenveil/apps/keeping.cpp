#include "greenveil/apps/keeping.hpp"

#include <fmt/core.h>

#include "greenveil/base/files.hpp"

namespace greenveil {

namespace fs = std::filesystem;

void replace_keeping_a_copy(const fs::path& file, std::string_view content) {
  if (fs::exists(file) &&
      (fs::file_size(file) != content.size() || read_bytes(file, content.size() + 1) != content)) {
    fs::path kept = file.string() + ".bak";
    for (int number = 2; fs::exists(kept); ++number) kept = fmt::format("{}.bak{}", file.string(), number);
    copy_atomically(file, kept);
    fmt::print(stderr, "The earlier {} is kept as {}\n", file.filename().string(), kept.string());
  }
  write_atomically(file, content);
}

}  // namespace greenveil
