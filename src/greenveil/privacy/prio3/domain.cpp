#include "greenveil/privacy/prio3/domain.hpp"

#include <algorithm>

namespace greenveil::prio3 {

Domain::Domain(size_t size) : over_size_(Field::of(size).inverse()) {
  const Field root = Field::root_of_unity(size);
  points_.reserve(size);
  for (Field point = Field::of(1); points_.size() < size; point *= root) points_.push_back(point);
}

// The weight of point w is w / size times the product of x - v over the other points v.
Vector Domain::weights_at(Field x) const {
  Vector weights(size());
  Field before = over_size_;
  for (size_t index = 0; index < size(); ++index) {
    weights[index] = before * points_[index];
    before *= x - points_[index];
  }
  Field after = Field::of(1);
  for (size_t index = size(); index-- > 0;) {
    weights[index] *= after;
    after *= x - points_[index];
  }
  return weights;
}

// From coefficients to values, by Cooley and Tukey's method.
void Domain::transform(Vector& values) const {
  for (size_t index = 1, mirror = 0; index < size(); ++index) {
    size_t bit = size() / 2;
    for (; (mirror & bit) != 0; bit /= 2) mirror ^= bit;
    mirror |= bit;
    if (index < mirror) std::swap(values[index], values[mirror]);
  }
  for (size_t half = 1; half < size(); half *= 2) {
    const size_t stride = size() / (2 * half);
    for (size_t start = 0; start < size(); start += 2 * half) {
      for (size_t offset = 0; offset < half; ++offset) {
        const Field turned = values[start + half + offset] * points_[offset * stride];
        values[start + half + offset] = values[start + offset] - turned;
        values[start + offset] += turned;
      }
    }
  }
}

Vector Domain::shifted(Vector values, Field shift) const {
  // Transforming values gives the coefficients times the size, with all but the first in reverse.
  transform(values);
  std::reverse(values.begin() + 1, values.end());
  Field scale = over_size_;
  for (Field& coefficient : values) {
    coefficient *= scale;
    scale *= shift;
  }
  transform(values);
  return values;
}

// The top coefficient, which is zero, is in proportion to the sum of each value times its point.
Field Domain::last_value(std::span<const Field> others) const { return -(points_[1] * dot(others, points_)); }

Field dot(std::span<const Field> first, std::span<const Field> second) {
  Field total;
  for (size_t index = 0; index < std::min(first.size(), second.size()); ++index)
    total += first[index] * second[index];
  return total;
}

}  // namespace greenveil::prio3
