#include "greenveil/formats/workbook/compound_stream.hpp"

#include <optional>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

// The layout is that of [MS-CFB].

namespace greenveil {
namespace {

constexpr uint64_t kLastSector = 0xFFFFFFFA;
constexpr size_t kEntryBytes = 128;
constexpr size_t kMiniSectorBytes = 64;
constexpr size_t kLeastInWholeSectors = 4096;

void require_sound(bool sound) {
  if (!sound) reject("the workbook is damaged or cut off");
}

struct CompoundFile {
  std::string_view bytes;
  size_t sector_bytes = 0;
  std::vector<size_t> allocation;  ///< Where the sectors of its allocation table are.

  [[nodiscard]] size_t field(size_t at, size_t width = 4) const {
    require_sound(at + width <= bytes.size());
    size_t value = 0;
    for (size_t byte = width; byte-- > 0;) value = value << 8 | static_cast<uint8_t>(bytes[at + byte]);
    return value;
  }

  [[nodiscard]] size_t start_of(size_t sector) const { return (sector + 1) * sector_bytes; }

  /// Where byte `at` of the stream in those sectors is.
  [[nodiscard]] size_t within(const std::vector<size_t>& sectors, size_t at) const {
    require_sound(at / sector_bytes < sectors.size());
    return sectors[at / sector_bytes] + at % sector_bytes;
  }

  [[nodiscard]] std::vector<size_t> chain(size_t sector, const std::vector<size_t>& table) const {
    std::vector<size_t> sectors;
    for (; sector <= kLastSector; sector = field(within(table, 4 * sector))) {
      require_sound(sectors.size() < bytes.size() / kMiniSectorBytes);
      sectors.push_back(sector);
    }
    return sectors;
  }

  [[nodiscard]] std::vector<size_t> stream_from(size_t first) const {
    std::vector<size_t> places = chain(first, allocation);
    for (size_t& place : places) place = start_of(place);
    return places;
  }

  [[nodiscard]] std::string name_at(size_t entry) const {
    std::string name;
    for (size_t at = entry; at < entry + 64 && field(at, 2) != 0; at += 2) name += bytes[at];
    return lower_case(name);
  }
};

CompoundFile open_compound(std::string_view bytes) {
  CompoundFile file{bytes};
  const size_t shift = file.field(30, 2);
  require_sound(shift == 9 || shift == 12);
  file.sector_bytes = size_t{1} << shift;
  const size_t count = file.field(44);
  require_sound(count <= bytes.size() / file.sector_bytes);
  // The header lists the first 109, and each further list ends with the place of the next.
  size_t at = 76;
  size_t end = 512;
  size_t link = 68;
  while (file.allocation.size() < count) {
    if (at == end) {
      at = file.start_of(file.field(link));
      link = end = at + file.sector_bytes - 4;
    }
    file.allocation.push_back(file.start_of(file.field(at)));
    at += 4;
  }
  return file;
}

}  // namespace

CompoundStream::CompoundStream(std::string& file) : file_(file) {
  const CompoundFile compound = open_compound(file);
  const std::vector<size_t> directory = compound.stream_from(compound.field(48));
  std::optional<size_t> entry;
  for (size_t at = 0; at < directory.size() * compound.sector_bytes; at += kEntryBytes) {
    const std::string name = compound.name_at(compound.within(directory, at));
    if (name == "encryptedpackage") reject("is encrypted; save it without a password");
    if (!entry && (name == "workbook" || name == "book")) entry = compound.within(directory, at);
  }
  if (!entry) reject("is an Office document, but not an Excel workbook");
  const size_t first = compound.field(*entry + 116);
  size_ = compound.field(*entry + 120);
  if (size_ >= kLeastInWholeSectors) {
    piece_bytes_ = compound.sector_bytes;
    pieces_ = compound.stream_from(first);
  } else {
    piece_bytes_ = kMiniSectorBytes;
    pieces_ = compound.chain(first, compound.stream_from(compound.field(60)));
    const std::vector<size_t> holder = compound.stream_from(compound.field(directory.front() + 116));
    for (size_t& piece : pieces_) piece = compound.within(holder, piece * kMiniSectorBytes);
  }
  require_sound(size_ <= pieces_.size() * piece_bytes_ && size_ <= file.size());
}

size_t CompoundStream::place_of(size_t at) const {
  require_sound(at < size_);
  const size_t place = pieces_[at / piece_bytes_] + at % piece_bytes_;
  require_sound(place < file_.size());
  return place;
}

uint64_t CompoundStream::number(size_t at, size_t bytes) const {
  uint64_t value = 0;
  for (size_t byte = bytes; byte-- > 0;)
    value = value << 8 | static_cast<uint8_t>(file_[place_of(at + byte)]);
  return value;
}

void CompoundStream::set(size_t at, size_t bytes, uint64_t value) {
  for (size_t byte = 0; byte < bytes; ++byte)
    file_[place_of(at + byte)] = static_cast<char>(value >> 8 * byte);
}

}  // namespace greenveil
