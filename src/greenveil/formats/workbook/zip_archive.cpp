#include "greenveil/formats/workbook/zip_archive.hpp"

#include <minizip/unzip.h>

#include <array>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/workbook/sheet.hpp"

namespace greenveil {

ZipArchive::ZipArchive(const std::filesystem::path& path) : file_(unzOpen64(path.c_str()), unzClose) {
  constexpr size_t kMostParts = 10'000;
  if (!file_) reject("the workbook is damaged or cut off");
  size_t parts = 0;
  for (int status = unzGoToFirstFile(file_.get()); status == UNZ_OK; status = unzGoToNextFile(file_.get())) {
    if (++parts > kMostParts) reject("more parts than the limit of {}", kMostParts);
    std::array<char, 512> name{};
    unzGetCurrentFileInfo64(file_.get(), nullptr, name.data(), name.size() - 1, nullptr, 0, nullptr, 0);
    offsets_[replace_all(lower_case(name.data()), "\\", "/")] = unzGetOffset64(file_.get());
  }
}

bool ZipArchive::has(const std::string& name) const { return offsets_.contains(lower_case(name)); }

std::string ZipArchive::unpack(const std::string& name) {
  const auto require = [&](bool sound) {
    if (!sound) reject("the workbook is damaged: its part {:.80} cannot be unpacked", name);
  };
  unz_file_info64 about{};
  require(has(name) && unzSetOffset64(file_.get(), offsets_.at(lower_case(name))) == UNZ_OK &&
          unzGetCurrentFileInfo64(file_.get(), &about, nullptr, 0, nullptr, 0, nullptr, 0) == UNZ_OK);
  if ((about.flag & 1) != 0) reject("is encrypted; save it without a password");
  if (about.uncompressed_size > kMaxUnpackedBytes - unpacked_bytes_)
    reject("unpacks to more than the limit of {} MiB", kMaxUnpackedBytes / kMebibyte);
  unpacked_bytes_ += about.uncompressed_size;
  // No more is unpacked than was declared, and a false size then fails the checksum.
  std::string bytes(about.uncompressed_size, '\0');
  require(unzOpenCurrentFile(file_.get()) == UNZ_OK);
  const int count = unzReadCurrentFile(file_.get(), bytes.data(), static_cast<unsigned>(bytes.size()));
  require(unzCloseCurrentFile(file_.get()) == UNZ_OK && count == static_cast<int>(bytes.size()));
  return bytes;
}

}  // namespace greenveil
