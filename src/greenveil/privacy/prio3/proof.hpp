#pragma once

#include "greenveil/privacy/prio3/domain.hpp"

namespace greenveil::prio3 {

/// The fully linear proof that a vector holds one 1 and otherwise zeros: the specification's FLP on its
/// Histogram circuit. The circuit's one gadget sums the products of pairs of wires, a pair for each bucket of
/// a chunk, and is called once for each chunk.
class OneHotProof {
 public:
  /// Two weights for the circuit's outputs, and the point at which the gadget is tested.
  static constexpr size_t kQueryRandomness = 3;

  OneHotProof(size_t length, size_t chunk_length);

  /// The chunk length that gives the shortest proof.
  [[nodiscard]] static size_t best_chunk_length(size_t length);

  [[nodiscard]] size_t length() const { return length_; }
  [[nodiscard]] size_t wires() const { return 2 * chunk_length_; }
  [[nodiscard]] size_t calls() const { return calls_; }
  [[nodiscard]] size_t proof_length() const { return wires() + products_.size() - 1; }
  [[nodiscard]] size_t verifier_length() const { return wires() + 2; }

  /// It takes a blinding seed for each wire, and an element of joint randomness for each call.
  [[nodiscard]] Vector prove(const Vector& measurement, const Vector& wire_seeds, const Vector& joint) const;

  /// One share of the verifier. `own_part` is 1 over the number of shares. Throws Rejected if the test point
  /// would expose a wire.
  [[nodiscard]] Vector query(const Vector& measurement, const Vector& proof, const Vector& randomness,
                             const Vector& joint, Field own_part) const;

  [[nodiscard]] bool decide(const Vector& verifier) const;

 private:
  [[nodiscard]] std::vector<Vector> wire_values(const Vector& measurement, std::span<const Field> seeds,
                                                const Vector& joint, Field own_part) const;

  size_t length_;
  size_t chunk_length_;
  size_t calls_;
  Domain inputs_;    ///< Of the wire polynomials: the seed, and then each call.
  Domain products_;  ///< Of the gadget polynomial. Its even points are those of the wires.
};

}  // namespace greenveil::prio3
