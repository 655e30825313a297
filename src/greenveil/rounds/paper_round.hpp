#pragma once

#include <optional>
#include <vector>

#include "greenveil/privacy/random.hpp"
#include "greenveil/privacy/release.hpp"

namespace greenveil {

using Answers = std::vector<std::vector<double>>;

/// Runs Algorithm 1 between one party for each answer and a data centre. Needs two answers or more.
[[nodiscard]] std::optional<Release> run_paper_round(const Answers& answers,
                                                     const std::vector<double>& scales, Random& noise,
                                                     Random& shares);

/// The release that run_paper_round gives from the same `noise`, without the sharing.
[[nodiscard]] Release emulate_paper_round(const Answers& answers, const std::vector<double>& scales,
                                          Random& noise);

}  // namespace greenveil
