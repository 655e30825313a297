#pragma once

#include "greenveil/retiming/flow_model.hpp"
#include "greenveil/survey/measures.hpp"

namespace greenveil {

/// A normal belief about the logarithm of the penetration.
struct LogPenetration {
  double mean = 0;
  double deviation = 1;
};

/// Finds the traffic under which one signal's present plan gives what the survey saw.
///
/// Each unknown is in standard deviations from what is expected before the survey, and each misfit in
/// standard deviations of its measure.
class SignalFit {
 public:
  /// All four must outlive it.
  SignalFit(const Layout& layout, const Schedule& schedule, const SignalMeasures& measures,
            const Tally& tally, double period_s);

  void set_inflows(std::vector<Profile> inflows) { inflows_ = std::move(inflows); }

  /// What this signal alone says, with the prior that it starts from. It leaves its best fit.
  [[nodiscard]] LogPenetration find_penetration();

  /// The best fit, given what all signals together say of the penetration.
  [[nodiscard]] Traffic fit(const LogPenetration& penetration);

  /// A fit to the survey and the priors as they might have come out instead. It starts from the best.
  [[nodiscard]] Traffic draw(const LogPenetration& penetration, Random& random, bool mirrored);

  static constexpr LogPenetration kUnknownPenetration{-2.3, 1.5};

 private:
  [[nodiscard]] Traffic traffic_of(std::span<const double> unknowns) const;
  void misfits_of(std::span<const double> unknowns, std::vector<double>& misfits);
  void add_measures(const Traffic& traffic, std::vector<double>& misfits) const;
  void add_arrivals(std::vector<double>& misfits) const;
  double solve(std::vector<double>& unknowns, const std::vector<double>& errors);

  const Layout& layout_;
  const Schedule& schedule_;
  const SignalMeasures& measures_;
  const Tally& tally_;
  double period_s_;
  std::vector<Profile> inflows_;
  LogPenetration penetration_ = kUnknownPenetration;
  std::vector<double> best_;
  std::vector<double> errors_;  ///< Of the last draw.
  FlowModel model_;
  Flows flows_;
};

}  // namespace greenveil
