#include "greenveil/privacy/prio3/xof.hpp"

namespace greenveil::prio3 {

Xof::Xof(const Seed& seed, OctetView separation_tag) {
  const size_t size = separation_tag.size();
  if (size > UINT16_MAX) throw std::invalid_argument("too long a separation tag");
  bind(static_cast<uint8_t>(size)).bind(static_cast<uint8_t>(size >> 8)).bind(separation_tag);
  bind(kSeedBytes).bind(seed);
}

Xof& Xof::bind(OctetView more) {
  sponge_.absorb(more);
  return *this;
}

Seed Xof::next_seed() {
  Seed seed{};
  sponge_.squeeze(seed);
  return seed;
}

Vector Xof::next_vector(size_t length) {
  Vector elements;
  elements.reserve(length);
  Field::Encoded candidate{};
  while (elements.size() < length) {
    sponge_.squeeze(candidate);
    if (const std::optional<Field> element = Field::decode(candidate)) elements.push_back(*element);
  }
  explicit_bzero(candidate.data(), candidate.size());
  return elements;
}

}  // namespace greenveil::prio3
