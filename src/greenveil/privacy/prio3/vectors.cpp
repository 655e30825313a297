#include "greenveil/privacy/prio3/vectors.hpp"

namespace greenveil::prio3 {
namespace {

void require_same_length(const Vector& first, const Vector& second) {
  if (first.size() != second.size()) throw std::invalid_argument("vectors of different lengths");
}

}  // namespace

void add_to(Vector& total, const Vector& term) {
  require_same_length(total, term);
  for (size_t index = 0; index < total.size(); ++index) total[index] += term[index];
}

void subtract_from(Vector& total, const Vector& term) {
  require_same_length(total, term);
  for (size_t index = 0; index < total.size(); ++index) total[index] -= term[index];
}

void append(Octets& octets, OctetView more) { octets.insert(octets.end(), more.begin(), more.end()); }

Octets encode(std::span<const Field> elements) {
  Octets octets(elements.size() * Field::kBytes);
  for (size_t index = 0; index < elements.size(); ++index)
    std::memcpy(&octets[index * Field::kBytes], elements[index].encode().data(), Field::kBytes);
  return octets;
}

Vector decode(OctetView octets, size_t count) {
  if (octets.size() != count * Field::kBytes) throw Rejected("the wrong number of elements");
  Vector elements;
  elements.reserve(count);
  for (; !octets.empty(); octets = octets.subspan(Field::kBytes)) {
    const std::optional<Field> element = Field::decode(octets.first<Field::kBytes>());
    if (!element) throw Rejected("a value outside the field");
    elements.push_back(*element);
  }
  return elements;
}

}  // namespace greenveil::prio3
