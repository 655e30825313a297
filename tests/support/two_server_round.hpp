#pragma once

#include <algorithm>

#include "greenveil/datacentre/leader.hpp"
#include "greenveil/helper/helper.hpp"
#include "support/secure_round.hpp"

namespace greenveil::test {

/// An authority, a data centre and a helper.
struct TwoServers {
  [[nodiscard]] Leader lead(const Query& query, uint64_t number = 1) {
    return {keys, trust, {"junction", number, 7}, query, helper.offer(7)};
  }

  [[nodiscard]] Pseudonym vehicle() { return enrol_locally(authority, 7, random); }

  /// From a new vehicle, which need not be honest.
  [[nodiscard]] Bytes report(const Leader& leader, const std::vector<int64_t>& buckets) {
    prio3::Vector measurement;
    for (const int64_t value : buckets) measurement.push_back(prio3::Field::of_signed(value));
    Pseudonym pseudonym = vehicle();
    return encode(two_server::Terms::open(leader.invitation(), trust).report(measurement, pseudonym, random));
  }

  [[nodiscard]] Bytes ask_helper(const Bytes& request) {
    return helper.answer(helper.accept(request, random))->message;
  }

  [[nodiscard]] std::optional<Release> finish(Leader& leader) {
    leader.draw_noise(random);
    if (const std::optional<Bytes>& request = leader.close()) leader.finish(ask_helper(*request));
    return leader.take_release();
  }

  Random random{1, "test"};
  SigningKey authority{draw_key_seed(random)};
  SigningKey helpers_identity{draw_key_seed(random)};
  CentreKeys keys{SigningKey(draw_key_seed(random)), BoxKey(draw_key_seed(random))};
  Trust trust{authority.public_key(), keys.signing.public_key()};
  Helper helper{helpers_identity, draw_key_seed(random), trust};
};

inline std::vector<double> values_of(const Release& release) {
  std::vector<double> values(release.sums.size());
  std::ranges::transform(release.sums, values.begin(), &NoisySum::value);
  return values;
}

}  // namespace greenveil::test
