#pragma once

#include <cstdint>
#include <cstring>
#include <span>
#include <stdexcept>
#include <string_view>
#include <type_traits>
#include <vector>

namespace greenveil {

using Bytes = std::vector<uint8_t>;
using ByteView = std::span<const uint8_t>;

[[nodiscard]] inline ByteView bytes_of(std::string_view text) {
  return {reinterpret_cast<const uint8_t*>(text.data()), text.size()};
}

[[nodiscard]] inline std::string_view text_of(ByteView bytes) {
  return {reinterpret_cast<const char*>(bytes.data()), bytes.size()};
}

/// A message is malformed, oversized, out of turn or not authentic. Parties count it and carry on.
class BadMessage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

inline void expect(bool condition, const char* fault) {
  if (!condition) throw BadMessage(fault);
}

/// Appends little-endian numbers and byte arrays.
class Writer {
 public:
  template <typename Value>
  Writer& put(const Value& value) {
    static_assert(std::has_unique_object_representations_v<Value> || std::is_floating_point_v<Value>);
    return append({reinterpret_cast<const uint8_t*>(&value), sizeof value});
  }

  Writer& put_count(size_t count) {
    if (count > UINT16_MAX) throw std::length_error("too many items for a message");
    return put(static_cast<uint16_t>(count));
  }

  Writer& append(ByteView more) {
    const size_t size = bytes_.size();
    bytes_.resize(size + more.size());
    if (!more.empty()) std::memcpy(bytes_.data() + size, more.data(), more.size());
    return *this;
  }

  [[nodiscard]] const Bytes& bytes() const { return bytes_; }
  [[nodiscard]] Bytes take() { return std::move(bytes_); }

 private:
  Bytes bytes_;
};

/// Reads what a Writer wrote. Throws BadMessage instead of reading past the end.
class Reader {
 public:
  explicit Reader(ByteView bytes) : unread_(bytes) {}

  [[nodiscard]] ByteView view(size_t size) {
    expect(size <= unread_.size(), "cut off");
    const ByteView taken = unread_.first(size);
    unread_ = unread_.subspan(size);
    return taken;
  }

  template <typename Value>
  [[nodiscard]] Value get() {
    Value value{};
    std::memcpy(&value, view(sizeof value).data(), sizeof value);
    return value;
  }

  [[nodiscard]] size_t count(size_t most) {
    const size_t value = get<uint16_t>();
    expect(value <= most, "a count is past its limit");
    return value;
  }

  [[nodiscard]] ByteView rest() { return view(unread_.size()); }
  [[nodiscard]] bool empty() const { return unread_.empty(); }
  void finish() const { expect(empty(), "bytes left over"); }

 private:
  ByteView unread_;
};

}  // namespace greenveil
