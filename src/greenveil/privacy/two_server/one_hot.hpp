#pragma once

#include <optional>

#include "greenveil/privacy/prio3/vectors.hpp"
#include "greenveil/privacy/query.hpp"
#include "greenveil/privacy/release.hpp"

// The queries that two servers can sum, and the noise on those sums.

namespace greenveil {

constexpr size_t kMaxReports = 10'000;

/// Throws InputError, naming `secure`, unless every vehicle's answer is a single 1 or nothing.
void validate_two_server(const Query& query);

/// One server's noise: a whole discrete Laplace draw for each cell, sized by the query's price.
[[nodiscard]] std::vector<int64_t> draw_server_noise(const Query& query, Random& random);

/// A server's share of the histogram as it may be shown: without the last bucket, *nothing*, which beside the
/// head count would give away the exact total, and with the noise on every cell.
[[nodiscard]] prio3::Vector noisy_cells(prio3::Vector buckets, const std::vector<int64_t>& noise);

[[nodiscard]] bool honest_servers_could_reach(int64_t sum, double epsilon, size_t vehicles);

/// None if honest servers could not have reached these sums.
[[nodiscard]] std::optional<Release> two_server_release(const std::vector<int64_t>& sums, const Query& query,
                                                        size_t vehicles);

}  // namespace greenveil
