#include "greenveil/privacy/paper_mechanism.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

constexpr double kFixedPointUnit = 0x1p24;

}  // namespace

int64_t to_fixed_point(double value) { return std::llround(value * kFixedPointUnit); }

double from_fixed_point(int64_t fixed) { return static_cast<double>(fixed) / kFixedPointUnit; }

double paper_epsilon(double identification_risk, int directions, double vehicles, double floor) {
  const double risk = directions * identification_risk;
  const double odds = risk * (vehicles - 1) / (1 - risk);
  return odds > 0 ? std::max(floor, std::log(odds)) : floor;
}

std::vector<double> laplace_scales(const Query& query, bool noisy) {
  std::vector<double> scales;
  for (const Cell& cell : query.cells) scales.push_back(noisy ? cell.bound / query.epsilon : 0);
  return scales;
}

std::vector<double> draw_betas(size_t cells, size_t vehicles, Random& random) {
  std::vector<double> betas(cells);
  for (double& beta : betas) beta = -std::expm1(-random.exponential() / static_cast<double>(vehicles - 1));
  return betas;
}

std::vector<int64_t> draw_noise_parts(const std::vector<double>& scales, const std::vector<double>& betas,
                                      Random& random) {
  std::vector<int64_t> parts(scales.size(), 0);
  for (size_t cell = 0; cell < parts.size(); ++cell) {
    if (scales[cell] > 0) parts[cell] = to_fixed_point(std::sqrt(betas[cell]) * random.laplace(scales[cell]));
  }
  return parts;
}

Release paper_release(const std::vector<int64_t>& fixed_sums, const std::vector<double>& scales,
                      size_t vehicles) {
  Release release{{}, vehicles};
  for (size_t cell = 0; cell < scales.size(); ++cell) {
    release.sums.push_back({from_fixed_point(fixed_sums[cell]), {scales[cell]}});
  }
  return release;
}

double paper_cost(const Query& query, const std::vector<double>& answer) {
  double cost = 0;
  for (size_t cell = 0; cell < answer.size(); ++cell) {
    if (answer[cell] == 0 || query.cells[cell].measure == Measure::kPresence) continue;
    cost += query.epsilon * std::max(1.0, answer[cell] / query.cells[cell].bound);
  }
  return cost;
}

int protection_type(const Query& query, const std::vector<double>& answer) {
  int type = 1;
  for (size_t cell = 0; cell < answer.size(); ++cell)
    type += static_cast<int>(answer[cell] > query.cells[cell].bound);
  return std::min(type, 3);
}

}  // namespace greenveil
