#include "greenveil/retiming/minimise.hpp"

#include <nlopt.h>

#include <cmath>
#include <memory>

namespace greenveil {
namespace {

constexpr double kCloseEnough = 0.004;
constexpr int kTriesForEachUnknown = 18;

struct Best {
  const std::function<double(std::span<const double>)>& cost;
  std::vector<double>& point;
  double least = HUGE_VAL;
};

double try_point(unsigned count, const double* point, double* /*gradient*/, void* data) {
  Best& best = *static_cast<Best*>(data);
  const double cost = best.cost({point, count});
  if (cost < best.least) {
    best.least = cost;
    best.point.assign(point, point + count);
  }
  return cost;
}

}  // namespace

void minimise_in_cube(const std::function<double(std::span<const double>)>& cost, std::vector<double>& point,
                      double step) {
  if (point.empty()) return;
  const auto count = static_cast<unsigned>(point.size());
  // BOBYQA needs two unknowns or more.
  const std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)> search(
      nlopt_create(count > 1 ? NLOPT_LN_BOBYQA : NLOPT_LN_NELDERMEAD, count), nlopt_destroy);
  std::vector<double> start = point;
  Best best{cost, point};
  // BOBYQA moves a start that is near a bound, which may have been the best.
  try_point(count, start.data(), nullptr, &best);
  nlopt_set_min_objective(search.get(), try_point, &best);
  nlopt_set_lower_bounds1(search.get(), 0);
  nlopt_set_upper_bounds1(search.get(), 1);
  nlopt_set_initial_step1(search.get(), step);
  nlopt_set_xtol_abs1(search.get(), kCloseEnough);
  nlopt_set_maxeval(search.get(), kTriesForEachUnknown * static_cast<int>(count));
  double least = 0;
  // However it stops, the best point tried is kept.
  nlopt_optimize(search.get(), start.data(), &least);
}

}  // namespace greenveil
