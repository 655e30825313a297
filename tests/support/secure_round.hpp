#pragma once

#include <deque>

#include "greenveil/rounds/exchange.hpp"

namespace greenveil::test {

/// At this price the noise is zero for all practical purposes, so sums can be checked exactly.
constexpr double kNoiseless = 1000;

inline Query counts_query(size_t cells, double epsilon, uint64_t sensitivity = 1) {
  Query query{{}, epsilon};
  for (size_t link = 0; link < cells; ++link)
    query.cells.push_back({Measure::kCount, {static_cast<uint16_t>(link)}, Motion::kAny, 1e15});
  query.sensitivity = sensitivity;
  return query;
}

/// The parties of one round, each with keys of its own and an answer of 1 in the first cell.
struct SecureRound {
  SecureRound(size_t vehicles, const Query& query, uint64_t number = 0,
              const Tolerance& centres_tolerance = {}, bool check_every_place = false)
      : centre(keys, trust, {"junction", number, 7}, query, centres_tolerance) {
    for (size_t vehicle = 0; vehicle < vehicles; ++vehicle) {
      parties.emplace_back(SecureParty::Means{pseudonyms.emplace_back(enrol_locally(authority, 7, random)),
                                              trusts.emplace_back(trust),
                                              {budgets.emplace_back(query.epsilon), trip},
                                              random,
                                              {},
                                              [](const Query&) { return std::vector{1.0}; },
                                              std::nullopt,
                                              check_every_place});
    }
  }

  std::optional<Release> run(const Channel& channel) { return exchange_messages(centre, parties, channel); }
  std::optional<Release> run() {
    return run([&](size_t party, const Bytes& message) { return parties[party].receive(message); });
  }

  Random random{1, "test"};
  SigningKey authority{draw_key_seed(random)};
  SecureCentre::Keys keys{SigningKey(draw_key_seed(random)), BoxKey(draw_key_seed(random))};
  Trust trust{authority.public_key(), keys.signing.public_key()};
  SecureCentre centre;
  Budget trip;
  std::deque<Pseudonym> pseudonyms;
  std::deque<Trust> trusts;
  std::deque<Budget> budgets;
  std::vector<SecureParty> parties;
};

}  // namespace greenveil::test
