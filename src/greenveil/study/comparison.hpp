#pragma once

#include <map>
#include <string>
#include <vector>

#include "greenveil/base/text.hpp"
#include "greenveil/study/statistics.hpp"
#include "greenveil/study/sweep.hpp"

namespace greenveil {

/// One controller with one set of its settings, over the seeds that succeeded.
struct Contender {
  std::string label;
  RunSettings settings;
  std::map<uint64_t, Json> summaries;  ///< By seed.

  /// `figure` is a JSON pointer into a summary, such as "/delay_s". Seeds that lack it are left out.
  [[nodiscard]] Estimate estimate(const std::string& figure) const;

  /// Whether any seed has the figure, as a rare kind of road user's may not.
  [[nodiscard]] bool has(const std::string& figure) const;

  /// This one's figure less the other's, seed by seed. None if they share no seed.
  [[nodiscard]] std::optional<Estimate> difference(const Contender& other, const std::string& figure) const;

  /// The most that a vehicle spent on a visit. None for the baselines and for exact sums.
  [[nodiscard]] std::optional<double> epsilon() const;
};

/// Contenders that met the same traffic, with the same vehicles connected.
struct Case {
  std::string label;
  std::vector<Contender> contenders;

  /// The first that is here of `loops`, `actuated` and `as-is`, or else the first of all.
  [[nodiscard]] const Contender& baseline() const;
};

[[nodiscard]] std::vector<Case> cases_of(const std::vector<RunResult>& results);

/// For each result: its controller, with every setting but the scenario and the seed that varies for that.
[[nodiscard]] std::vector<std::string> full_labels(const std::vector<RunResult>& results);

/// With a heading row.
[[nodiscard]] Rows table_of(const Case& compared);

/// The names of the kinds that occur.
[[nodiscard]] std::vector<std::string> road_users_in(const Case& compared);

/// The delay of each kind, and of each person, with a heading row.
[[nodiscard]] Rows road_user_table_of(const Case& compared);

/// The main result, in a sentence.
[[nodiscard]] std::string finding_of(const std::vector<Case>& cases);

/// Such as "30.56 ± 0.94".
[[nodiscard]] std::string text_of(const Estimate& estimate, bool with_sign = false);

}  // namespace greenveil
