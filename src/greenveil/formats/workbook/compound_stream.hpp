#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace greenveil {

constexpr std::string_view kCompoundSignature = "\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

/// The workbook's stream within a compound file, to be read and changed in place. Everything throws
/// InputError if the file is damaged, encrypted or no workbook.
class CompoundStream {
 public:
  explicit CompoundStream(std::string& file);

  [[nodiscard]] size_t size() const { return size_; }

  /// Numbers are little-endian, of up to 8 bytes.
  [[nodiscard]] uint64_t number(size_t at, size_t bytes) const;
  void set(size_t at, size_t bytes, uint64_t value);

 private:
  [[nodiscard]] size_t place_of(size_t at) const;

  std::string& file_;
  std::vector<size_t> pieces_;  ///< Where each is in the file.
  size_t piece_bytes_ = 0;
  size_t size_ = 0;
};

}  // namespace greenveil
