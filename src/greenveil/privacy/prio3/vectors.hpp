#pragma once

#include <cstring>
#include <memory>
#include <stdexcept>
#include <vector>

#include "greenveil/privacy/prio3/field.hpp"

namespace greenveil::prio3 {

/// A report, or a message about one, is malformed or does not verify.
class Rejected : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Wipes memory before giving it back, since shares are secrets.
template <typename Item>
struct Wiping {
  using value_type = Item;

  Wiping() = default;
  template <typename Other>
  explicit Wiping(const Wiping<Other>& /*other*/) {}

  [[nodiscard]] Item* allocate(size_t count) { return std::allocator<Item>().allocate(count); }
  void deallocate(Item* items, size_t count) {
    explicit_bzero(items, count * sizeof(Item));
    std::allocator<Item>().deallocate(items, count);
  }
  bool operator==(const Wiping&) const = default;
};

using Vector = std::vector<Field, Wiping<Field>>;
using Octets = std::vector<uint8_t, Wiping<uint8_t>>;
using OctetView = std::span<const uint8_t>;

/// Both throw std::invalid_argument unless the lengths agree.
void add_to(Vector& total, const Vector& term);
void subtract_from(Vector& total, const Vector& term);

void append(Octets& octets, OctetView more);
[[nodiscard]] Octets encode(std::span<const Field> elements);

/// Throws Rejected unless the bytes are exactly `count` elements.
[[nodiscard]] Vector decode(OctetView octets, size_t count);

}  // namespace greenveil::prio3
