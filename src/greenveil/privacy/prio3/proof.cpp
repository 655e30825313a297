#include "greenveil/privacy/prio3/proof.hpp"

#include <bit>
#include <numeric>

namespace greenveil::prio3 {
namespace {

size_t calls_for(size_t length, size_t chunk_length) {
  if (length == 0 || chunk_length == 0) throw std::invalid_argument("a histogram needs a bucket and a chunk");
  return (length + chunk_length - 1) / chunk_length;
}

}  // namespace

OneHotProof::OneHotProof(size_t length, size_t chunk_length)
    : length_(length),
      chunk_length_(chunk_length),
      calls_(calls_for(length, chunk_length)),
      inputs_(std::bit_ceil(calls_ + 1)),
      products_(2 * inputs_.size()) {}

size_t OneHotProof::best_chunk_length(size_t length) {
  const auto cost = [&](size_t chunk) { return chunk + std::bit_ceil(calls_for(length, chunk) + 1); };
  size_t best = 1;
  for (size_t chunk = 2; chunk <= length; ++chunk) {
    if (cost(chunk) < cost(best)) best = chunk;
  }
  return best;
}

// Each pair of wires carries r^j b and b - 1 for a bucket b, so its product vanishes when b is 0 or 1.
std::vector<Vector> OneHotProof::wire_values(const Vector& measurement, std::span<const Field> seeds,
                                             const Vector& joint, Field own_part) const {
  std::vector<Vector> values(wires(), Vector(inputs_.size()));
  for (size_t wire = 0; wire < wires(); ++wire) values[wire][0] = seeds[wire];
  for (size_t call = 0; call < calls_; ++call) {
    Field weight = joint[call];
    for (size_t pair = 0; pair < chunk_length_; ++pair, weight *= joint[call]) {
      const size_t index = call * chunk_length_ + pair;
      const Field bucket = index < length_ ? measurement[index] : Field();
      values[2 * pair][call + 1] = weight * bucket;
      values[2 * pair + 1][call + 1] = bucket - own_part;
    }
  }
  return values;
}

Vector OneHotProof::prove(const Vector& measurement, const Vector& wire_seeds, const Vector& joint) const {
  const std::vector<Vector> values = wire_values(measurement, wire_seeds, joint, Field::of(1));
  Vector gadget(products_.size());
  for (size_t wire = 0; wire < wires(); wire += 2) {
    const Vector left_between = inputs_.shifted(values[wire], products_.point(1));
    const Vector right_between = inputs_.shifted(values[wire + 1], products_.point(1));
    for (size_t index = 0; index < inputs_.size(); ++index) {
      gadget[2 * index] += values[wire][index] * values[wire + 1][index];
      gadget[2 * index + 1] += left_between[index] * right_between[index];
    }
  }
  Vector proof = wire_seeds;
  proof.insert(proof.end(), gadget.begin(), gadget.end() - 1);
  return proof;
}

Vector OneHotProof::query(const Vector& measurement, const Vector& proof, const Vector& randomness,
                          const Vector& joint, Field own_part) const {
  const Field test_point = randomness[2];
  if (test_point.power(inputs_.size()) == Field::of(1)) throw Rejected("the test point is a root of unity");
  const std::span<const Field> sent = std::span(proof).subspan(wires());
  Vector gadget(sent.begin(), sent.end());
  gadget.push_back(products_.last_value(sent));

  Field range_check;
  for (size_t call = 1; call <= calls_; ++call) range_check += gadget[2 * call];
  const Field sum_check = std::accumulate(measurement.begin(), measurement.end(), -own_part);

  Vector verifier = {randomness[0] * range_check + randomness[1] * sum_check};
  verifier.reserve(verifier_length());
  const Vector weights = inputs_.weights_at(test_point);
  for (const Vector& wire : wire_values(measurement, proof, joint, own_part))
    verifier.push_back(dot(wire, weights));
  verifier.push_back(dot(gadget, products_.weights_at(test_point)));
  return verifier;
}

bool OneHotProof::decide(const Vector& verifier) const {
  Field gadget;
  for (size_t wire = 1; wire < wires(); wire += 2) gadget += verifier[wire] * verifier[wire + 1];
  return verifier.front() == Field() && gadget == verifier.back();
}

}  // namespace greenveil::prio3
