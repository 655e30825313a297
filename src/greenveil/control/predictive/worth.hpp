#pragma once

#include <vector>

#include "greenveil/control/loops/actuation.hpp"
#include "greenveil/control/predictive/when_to_ask.hpp"

namespace greenveil {

/// Weighs what a green would still serve against what it keeps waiting, and says which phases are worth
/// theirs.
class Worth {
 public:
  /// All three must outlive it.
  Worth(const Junction& junction, const std::vector<GroupModel>& models, const PredictiveOptions& options);

  /// Adds to what the loops want. Unless it `believes` the vehicles, lanes without loops get the own plan's
  /// share of the green.
  void add_wants(const Lights& lights, bool believes, std::vector<Want>& wants) const;

  /// The busier the junction, the longer it takes to make up for a queue that was cut off.
  void allow_for(double busy);

  /// By group, which decisions are at hand.
  [[nodiscard]] std::vector<Need> needs(const Lights& lights, const std::vector<Want>& wants) const;

 private:
  void add_own_shares(const Lights& lights, std::vector<Want>& wants) const;
  void add_calls(const Lights& lights, std::vector<Want>& wants) const;
  [[nodiscard]] bool nears_its_minimum(size_t phase, const Lights& lights, double within_s) const;
  [[nodiscard]] bool goes_on(size_t group, size_t phase, const std::vector<Want>& wants) const;
  [[nodiscard]] double chance_of_a_queue(size_t phase, const std::vector<Want>& wants, double in_s) const;
  [[nodiscard]] bool is_a_main_roads_due(size_t phase, const Lights& lights) const;
  [[nodiscard]] bool arrivals_outweigh(size_t phase, const std::vector<Want>& wants) const;
  [[nodiscard]] double cost_of_a_second() const;

  const Junction& junction_;
  const std::vector<GroupModel>& models_;
  const PredictiveOptions& options_;
  double hold_chance_;
  std::vector<size_t> homes_;  ///< By group: the phase that it calls.
  std::vector<std::pair<size_t, size_t>>
      reliefs_;  ///< A group that mostly yields, and a phase that protects it.
  // By phase.
  std::vector<std::vector<size_t>> served_by_;  ///< The groups that count on it.
  std::vector<std::vector<size_t>> followers_;  ///< The others of its ring, in the order served.
  std::vector<bool> main_;                      ///< The longest of its ring between two barriers.
  std::vector<bool> skippable_;
};

}  // namespace greenveil
