#include "greenveil/study/reproduce/claims.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "greenveil/study/reproduce/measurements.hpp"

namespace greenveil {
namespace {

const std::string kDelayField = "/delay_s";
const std::string kResidualField = "/residual_vehicles";

class Claims {
 public:
  explicit Claims(const std::vector<RunResult>& results) : results_(results) {}

  /// The claim is that `first` has less of the figure than `second`.
  void less(const std::string& claim, const Setup& first, const Setup& second, const std::string& figure) {
    const Estimate gap = measured(results_, first).difference(measured(results_, second), figure).value();
    const bool clear = gap.margin && std::abs(gap.mean) > *gap.margin;
    rows.push_back({claim,
                    fmt::format("{:.2f} against {:.2f} ({})", mean(first, figure), mean(second, figure),
                                text_of(gap, true)),
                    !clear         ? "Unclear"
                    : gap.mean < 0 ? "Yes"
                                   : "No"});
  }

  void add(const std::string& claim, const std::string& measure, bool holds) {
    rows.push_back({claim, measure, holds ? "Yes" : "No"});
  }

  [[nodiscard]] double mean(const Setup& setup, const std::string& figure = kDelayField) const {
    return measured(results_, setup).estimate(figure).mean;
  }

  Rows rows = {{"The paper's claim", "Measured", "Holds"}};

 private:
  const std::vector<RunResult>& results_;
};

void add_control_claims(Claims& claims, const Design& design) {
  size_t ahead = 0;
  double worst_ratio = 0;
  for (const double penetration : design.penetrations) {
    const auto delay_s = [&](const char* controller) {
      return claims.mean({.controller = controller, .penetration = penetration});
    };
    for (const char* controller : {"lp", "privacy-lp", "privacy-tsp"})
      ahead += static_cast<size_t>(delay_s(controller) < delay_s("actuated"));
    worst_ratio = std::max(worst_ratio, delay_s("privacy-lp") / delay_s("lp"));
  }
  claims.add("All three methods have less delay than actuated control, at every penetration",
             fmt::format("Less in {} of {} cases", ahead, 3 * design.penetrations.size()),
             ahead == 3 * design.penetrations.size());
  claims.less("Actuated control leaves fewer residual vehicles than LP", {"actuated"}, {"lp"},
              kResidualField);
  claims.less("Privacy-LP's delay falls as penetration rises (0.9 against 0.2)",
              {.controller = "privacy-lp", .penetration = 0.9},
              {.controller = "privacy-lp", .penetration = 0.2}, kDelayField);
  const double ratio = claims.mean({"privacy-lp"}) / claims.mean({"lp"});
  claims.add("Noise costs LP only marginally",
             fmt::format("{:+.1f}% delay at penetration 0.5; {:+.1f}% at worst", 100 * (ratio - 1),
                         100 * (worst_ratio - 1)),
             worst_ratio <= 1.05);
  claims.less("Privacy-TSP leaves fewer residual vehicles than Privacy-LP", {"privacy-tsp"}, {"privacy-lp"},
              kResidualField);
  claims.less("Privacy-TSP makes fewer stops than Privacy-LP", {"privacy-tsp"}, {"privacy-lp"}, "/stops");
  claims.less("Privacy-TSP has less delay than Privacy-LP on high demand", {"privacy-tsp"}, {"privacy-lp"},
              kDelayField);
  claims.less("Privacy-LP has less delay than Privacy-TSP on low demand", {"privacy-lp", "low"},
              {"privacy-tsp", "low"}, kDelayField);
  claims.less("LP has less delay than actuated control on unbalanced demand", {"lp", "unbalanced"},
              {"actuated", "unbalanced"}, kDelayField);
}

void add_privacy_claims(Claims& claims, const Design& design) {
  const double crowd = claims.mean({"privacy-lp"}, "/privacy/vehicles_per_round");
  claims.add("40 to 70 vehicles take part in a round", fmt::format("{:.0f} on average", crowd),
             crowd >= 40 && crowd <= 70);
  claims.less("Privacy-LP's delay falls as P_dire rises (0.05 against 0.01)", {"privacy-lp"},
              {.controller = "privacy-lp", .risk = 0.01}, kDelayField);
  claims.less("Privacy-TSP has less delay than LP at P_dire 0.1", {.controller = "privacy-tsp", .risk = 0.1},
              {"lp"}, kDelayField);
  const double type_1 = claims.mean({"privacy-lp"}, "/privacy/type_shares/0");
  claims.add("Over 98.5% of vehicles are Type 1 at Q_e = 8, phi = 1", fmt::format("{:.1f}%", 100 * type_1),
             type_1 > 0.985);
  const auto corner = [&](const char* controller, bool wide) {
    return Setup{.controller = controller,
                 .position_bound = wide ? design.position_bounds.back() : design.position_bounds.front(),
                 .time_bound = wide ? design.time_bounds.back() : design.time_bounds.front(),
                 .seeds = design.grid_seeds};
  };
  claims.less("Privacy-LP has less delay with the smallest Q_e and phi than the largest",
              corner("privacy-lp", false), corner("privacy-lp", true), kDelayField);
  claims.less("Privacy-TSP has less delay with the largest than the smallest", corner("privacy-tsp", true),
              corner("privacy-tsp", false), kDelayField);
}

void add_model_claims(Claims& claims, const Design& design, const Replay& replayed) {
  std::vector<double> delays_s;
  for (const double count : design.scenario_counts)
    delays_s.push_back(claims.mean({.controller = "privacy-tsp", .scenarios = count}));
  const double spread_s = std::ranges::max(delays_s) - std::ranges::min(delays_s);
  claims.add("The number of scenarios changes delay by under 0.8 s", fmt::format("{:.2f} s", spread_s),
             spread_s < 0.8);
  const Replay::Sampling& fewest = replayed.samplings.front();
  const Replay::Sampling& most = replayed.samplings.back();
  const double exponent =
      std::log(most.whole_lp_ms / fewest.whole_lp_ms) / std::log(most.scenarios / fewest.scenarios);
  claims.add("Solve time grows almost linearly with scenarios",
             fmt::format("As their number to the power {:.1f}, on Clp", exponent),
             std::abs(exponent - 1) < 0.25);
  std::vector<double> errors;
  for (const Replay::Rates& rates : replayed.total) errors.push_back(std::abs(rates.noisy / rates.exact - 1));
  std::ranges::sort(errors);
  const double median = errors.at(errors.size() / 2);
  claims.add("Noise barely moves the estimated arrival rate",
             fmt::format("By {:.1f}% at the median", 100 * median), median <= 0.05);
}

}  // namespace

Rows claims_of(const Design& design, const std::vector<RunResult>& results, const Replay& replayed) {
  Claims claims(results);
  add_control_claims(claims, design);
  add_privacy_claims(claims, design);
  add_model_claims(claims, design, replayed);
  return claims.rows;
}

}  // namespace greenveil
