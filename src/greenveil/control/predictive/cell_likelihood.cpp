#include "greenveil/control/predictive/cell_likelihood.hpp"

#include <algorithm>
#include <cmath>

namespace greenveil {
namespace {

constexpr int kLargestCount = 150;
constexpr size_t kMostTables = 1000;
/// No release, however wild, rules anything out.
constexpr float kLeastChance = 1e-4F;

std::vector<float> chances_of(const NoiseLaw& law) {
  std::vector<float> chances;
  for (const double chance : law.step_probabilities(2 * kLargestCount + 1)) {
    const auto steps = static_cast<double>(chances.size());
    const double likely = law.laplace_scale > 0 ? std::exp(-steps / law.laplace_scale) : chance;
    chances.push_back(static_cast<float>(likely));
  }
  const float top = std::max(chances.front(), 1e-30F);
  for (float& chance : chances) chance = std::max(chance / top, kLeastChance);
  return chances;
}

}  // namespace

float NoisyCount::given(int answers) const {
  return (*chances_)[std::min<size_t>(std::abs(value_ - answers), chances_->size() - 1)];
}

int NoisyCount::most_answers() const {
  return std::max(0, value_) + 2 + static_cast<int>(std::min(30.0, 3 * std::sqrt(variance_)));
}

std::vector<float> NoisyCount::likelihoods(size_t most, double answering, const Others& others) const {
  // By the answers of the vehicles so far: the likelihood, whatever the rest and the others add.
  std::vector<float> by_answers(most_answers() + 2, kLeastChance);
  const int top = most_answers();
  const auto add_others = [&](double mean, double weight) {
    double poisson = weight * std::exp(-mean);
    for (int more = 0; more <= top && (poisson > 1e-6 || more < mean); poisson *= mean / ++more) {
      for (int answers = 0; answers + more <= top; ++answers)
        by_answers[answers] += static_cast<float>(poisson) * given(answers + more);
    }
  };
  add_others(others.mean, 1 - others.clump);
  if (others.clump > 0) add_others(others.mean + 1, others.clump);
  const auto chance = static_cast<float>(answering);
  std::vector<float> result(most + 1);
  for (float& likelihood : result) {
    likelihood = by_answers.front();
    for (int answers = 0; answers <= top; ++answers)
      by_answers[answers] += chance * (by_answers[answers + 1] - by_answers[answers]);
  }
  return result;
}

double NoisyCount::answers(double expected) const {
  double total = 0;
  double moment = 0;
  double poisson = 1;
  for (int answers = 0; answers <= most_answers(); poisson *= expected / ++answers) {
    total += poisson * given(answers);
    moment += poisson * given(answers) * answers;
  }
  return moment / total;
}

NoisyCount NoiseTables::read(const NoisySum& sum) {
  const NoiseLaw& law = sum.noise;
  std::vector<float>& table = tables_[{law.laplace_scale, law.polya_shape, law.polya_ratio}];
  if (table.empty()) table = chances_of(law);
  const double value =
      std::isnan(sum.value) ? 0 : std::clamp<double>(sum.value, -kLargestCount, kLargestCount);
  return {static_cast<int>(std::lround(value)), law.variance(), table};
}

void NoiseTables::forget_if_large() {
  if (tables_.size() > kMostTables) tables_.clear();
}

}  // namespace greenveil
