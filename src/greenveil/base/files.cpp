#include "greenveil/base/files.hpp"

#include <fcntl.h>
#include <unistd.h>
#include <zlib.h>

#include <array>
#include <cerrno>
#include <cstring>
#include <fstream>
#include <functional>
#include <memory>
#include <system_error>

#include "greenveil/base/descriptor.hpp"
#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;
using Chunk = std::array<char, size_t{1} << 16>;

bool write_chunk(gzFile file, std::string_view bytes) {
  return bytes.empty() || gzfwrite(bytes.data(), 1, bytes.size(), file) == bytes.size();
}

void replace_file(const fs::path& path, bool gzipped, const std::function<bool(gzFile)>& fill,
                  mode_t mode = 0666) {
  const std::string partial = fmt::format("{}.{}.part", path.string(), getpid());
  const int descriptor = open(partial.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, mode);
  gzFile file = descriptor < 0 ? nullptr : gzdopen(dup(descriptor), gzipped ? "wb" : "wT");
  bool written = file != nullptr && fill(file);
  if (file != nullptr) written = gzclose(file) == Z_OK && written;
  written = written && fsync(descriptor) == 0 && rename(partial.c_str(), path.c_str()) == 0;
  const int cause = errno;
  if (descriptor >= 0) close(descriptor);
  if (written) return;
  unlink(partial.c_str());
  throw std::system_error(cause, std::generic_category(), "cannot write " + path.string());
}

}  // namespace

std::string read_bytes(const fs::path& path, size_t max_bytes) {
  const auto refuse_size = [&] {
    reject("{}: larger than the limit of {} MiB", path.string(), max_bytes / kMebibyte);
  };
  std::error_code ignored;
  if (fs::is_directory(path, ignored)) reject("{}: is a folder, not a file", path.string());
  if (fs::is_regular_file(path, ignored) && fs::file_size(path) > max_bytes) refuse_size();
  const std::unique_ptr<gzFile_s, decltype(&gzclose)> file(gzopen(path.c_str(), "rb"), gzclose);
  if (!file) reject("{}: {}", path.string(), std::strerror(errno));

  std::string bytes;
  Chunk chunk;
  for (int count = 0; (count = gzread(file.get(), chunk.data(), chunk.size())) > 0;) {
    bytes.append(chunk.data(), count);
    if (bytes.size() > max_bytes) refuse_size();
  }
  int status = Z_OK;
  const char* cause = gzerror(file.get(), &status);
  if (status != Z_OK) reject("{}", cause);
  return bytes;
}

std::string read_text(const fs::path& path, const std::string& code_page) {
  std::optional<std::string> text = decode_text(read_bytes(path, kMaxTextFileBytes), code_page);
  if (!text) reject("{}: not a text file (UTF-8, UTF-16, UTF-32 or {})", path.string(), code_page);
  return std::move(*text);
}

void write_atomically(const fs::path& path, std::string_view content) {
  replace_file(path, false, [&](gzFile file) { return write_chunk(file, content); });
}

void write_privately(const fs::path& path, std::string_view content) {
  replace_file(
      path, false, [&](gzFile file) { return write_chunk(file, content); }, 0600);
  // Keys and budgets must outlast a power cut, so the new name is flushed too.
  const Descriptor folder(open(fs::absolute(path).parent_path().c_str(), O_RDONLY | O_CLOEXEC));
  if (folder.number() < 0 || fsync(folder.number()) != 0)
    throw std::system_error(errno, std::generic_category(), "cannot flush the folder of " + path.string());
}

void require_private(const fs::path& path) {
  std::error_code error;
  const fs::perms given = fs::status(path, error).permissions();
  if (error) reject("{}: {}", path.string(), error.message());
  if ((given & (fs::perms::group_all | fs::perms::others_all)) != fs::perms::none)
    reject("{}: holds a secret, but others may read it; run chmod 600 on it", path.string());
}

void copy_atomically(const fs::path& from, const fs::path& to) {
  replace_file(to, to.extension() == ".gz", [&](gzFile file) {
    std::ifstream source(from, std::ios::binary);
    Chunk chunk;
    while (source.read(chunk.data(), chunk.size()).gcount() > 0) {
      if (!write_chunk(file, {chunk.data(), static_cast<size_t>(source.gcount())})) return false;
    }
    return source.eof();
  });
}

void create_output_directory(const fs::path& path) {
  std::error_code error;
  fs::create_directories(path, error);
  if (!error && access(path.c_str(), W_OK) != 0) error.assign(errno, std::generic_category());
  if (error) reject("{}: cannot write results there: {}", path.string(), error.message());
}

ScratchDirectory::ScratchDirectory(const fs::path& parent) {
  std::string pattern = fs::absolute(parent / ".greenveil-XXXXXX");
  if (mkdtemp(pattern.data()) == nullptr) {
    throw std::system_error(errno, std::generic_category(), "cannot create a folder in " + parent.string());
  }
  path_ = pattern;
}

ScratchDirectory::~ScratchDirectory() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

}  // namespace greenveil
