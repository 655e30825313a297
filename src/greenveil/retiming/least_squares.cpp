#include "greenveil/retiming/least_squares.hpp"

#include <Eigen/Cholesky>
#include <numeric>
#include <unsupported/Eigen/NonLinearOptimization>

namespace greenveil {
namespace {

constexpr int kMostSteps = 25;
/// Wide enough to step over the model's small kinks.
constexpr double kStep = 0.02;

/// In the form that Eigen's solver calls.
class Problem {
 public:
  Problem(const Misfits& misfits, const std::vector<double>& start) : misfits_(misfits) {
    misfits_(start, found_);
  }

  [[nodiscard]] Eigen::Index values() const { return static_cast<Eigen::Index>(found_.size()); }

  int operator()(const Eigen::VectorXd& unknowns, Eigen::VectorXd& misfits) {
    misfits_({unknowns.data(), static_cast<size_t>(unknowns.size())}, found_);
    misfits = Eigen::Map<const Eigen::VectorXd>(found_.data(), values());
    return 0;
  }

  int df(Eigen::VectorXd unknowns, Eigen::MatrixXd& slopes) {
    Eigen::VectorXd here;
    Eigen::VectorXd there;
    (*this)(unknowns, here);
    for (Eigen::Index index = 0; index < unknowns.size(); ++index) {
      unknowns[index] += kStep;
      (*this)(unknowns, there);
      unknowns[index] -= kStep;
      slopes.col(index) = (there - here) / kStep;
    }
    last_slopes = slopes;
    return 0;
  }

  Eigen::MatrixXd last_slopes;

 private:
  const Misfits& misfits_;
  std::vector<double> found_;
};

}  // namespace

void scan_one(const Misfits& misfits, std::vector<double>& unknowns, size_t index,
              const std::vector<double>& values) {
  std::vector<double> found;
  const auto squares = [&] {
    misfits(unknowns, found);
    return std::inner_product(found.begin(), found.end(), found.begin(), 0.0);
  };
  double best = unknowns[index];
  double least = squares();
  for (const double value : values) {
    unknowns[index] = value;
    const double sum = squares();
    if (sum >= least) continue;
    least = sum;
    best = value;
  }
  unknowns[index] = best;
}

double minimise_squares(const Misfits& misfits, std::vector<double>& unknowns) {
  const auto count = static_cast<Eigen::Index>(unknowns.size());
  Problem problem(misfits, unknowns);
  Eigen::LevenbergMarquardt<Problem> solver(problem);
  solver.parameters.maxfev = kMostSteps;
  solver.parameters.ftol = 3e-3;
  solver.parameters.factor = 1;
  solver.useExternalScaling = true;
  solver.diag = Eigen::VectorXd::Ones(count);
  Eigen::VectorXd found = Eigen::Map<Eigen::VectorXd>(unknowns.data(), count);
  solver.minimize(found);
  if (found.allFinite()) unknowns.assign(found.begin(), found.end());
  const Eigen::MatrixXd information = problem.last_slopes.transpose().lazyProduct(problem.last_slopes);
  return information.llt().solve(Eigen::VectorXd::Unit(count, 0))[0];
}

}  // namespace greenveil
