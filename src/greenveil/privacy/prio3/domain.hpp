#pragma once

#include "greenveil/privacy/prio3/vectors.hpp"

namespace greenveil::prio3 {

/// The powers of a principal root of unity. Polynomials are kept as their values at these points.
class Domain {
 public:
  /// `size` must be a power of two.
  explicit Domain(size_t size);

  [[nodiscard]] size_t size() const { return points_.size(); }
  [[nodiscard]] Field point(size_t index) const { return points_[index]; }

  /// Lagrange's basis at `x`: a polynomial's value there is the sum of its values times these.
  [[nodiscard]] Vector weights_at(Field x) const;

  /// A polynomial's values at the points times `shift`, from those at the points.
  [[nodiscard]] Vector shifted(Vector values, Field shift) const;

  /// The last value of a polynomial whose degree is below size - 1, from the others.
  [[nodiscard]] Field last_value(std::span<const Field> others) const;

 private:
  void transform(Vector& values) const;

  Vector points_;
  Field over_size_;
};

[[nodiscard]] Field dot(std::span<const Field> first, std::span<const Field> second);

}  // namespace greenveil::prio3
