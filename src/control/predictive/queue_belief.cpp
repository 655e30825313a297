#include "greenveil/control/predictive/queue_belief.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace greenveil {
namespace {

constexpr float kNegligible = 3e-4F;
constexpr int kLast = QueueBelief::kSize - 1;

}  // namespace

double QueueBelief::chance_empty() const {
  return chance_[0][0] * std::exp(-pending_covered_ - pending_fresh_);
}

void QueueBelief::arrive(double mean, bool covered, bool unhindered) {
  if (!unhindered) {
    (covered && pending_fresh_ == 0 ? pending_covered_ : pending_fresh_) += mean;
    return;
  }
  settle();
  if (rows_ == 1 && columns_ == 1) return;
  const float empty = std::exchange(chance_[0][0], 0.0F);
  spread(mean, covered);
  chance_[0][0] = empty;
  tidy();
}

void QueueBelief::settle() {
  if (pending_covered_ == 0 && pending_fresh_ == 0) return;
  spread(std::exchange(pending_covered_, 0), true);
  spread(std::exchange(pending_fresh_, 0), false);
  tidy();
}

void QueueBelief::spread(double mean, bool covered) {
  if (mean <= 0) return;
  mean = std::min<double>(mean, kLast);
  Row poisson;
  int taps = 0;
  for (double term = std::exp(-mean); taps < kSize && (taps <= mean + 1 || term > kNegligible);
       term *= mean / taps) {
    poisson[taps++] = static_cast<float>(term);
  }
  // From the far corner inwards, so that no chance moves twice. Behind fresh vehicles, all are fresh.
  for (int row = rows_ - 1; row >= 0; --row) {
    for (int column = columns_ - 1; column >= 0; --column) {
      const float chance = std::exchange(chance_[row][column], 0.0F);
      if (chance == 0) continue;
      for (int count = 0; count < taps; ++count) {
        float& target = covered && column == 0 ? chance_[std::min(kLast, row + count)][0]
                                               : chance_[row][std::min(kLast, column + count)];
        target += chance * poisson[count];
      }
    }
  }
  if (covered) rows_ = std::min(kSize, rows_ + taps - 1);
  if (!covered || columns_ > 1) columns_ = std::min(kSize, columns_ + taps - 1);
}

void QueueBelief::serve(double success) {
  settle();
  const auto move = [share = static_cast<float>(success)](float& from, float& to) {
    const float moved = from * share;
    from -= moved;
    to += moved;
  };
  for (int column = 1; column < columns_; ++column) move(chance_[0][column], chance_[0][column - 1]);
  for (int row = 1; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) move(chance_[row][column], chance_[row - 1][column]);
  }
  tidy();
}

void QueueBelief::tidy() {
  constexpr float kDust = kNegligible / 10;
  float total = 0;
  float covered = 0;
  float fresh = 0;
  int rows = 1;
  int columns = 1;
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      float& chance = chance_[row][column];
      if (chance < kDust) {
        chance = 0;
        continue;
      }
      total += chance;
      covered += chance * static_cast<float>(row);
      fresh += chance * static_cast<float>(column);
      rows = row + 1;
      columns = std::max(columns, column + 1);
    }
  }
  rows_ = rows;
  columns_ = columns;
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) chance_[row][column] /= total;
  }
  settled_fresh_ = fresh / total;
  settled_mean_ = (covered + fresh) / total;
}

void QueueBelief::list(std::vector<State>& states) {
  settle();
  states.clear();
  for (int row = 0; row < rows_; ++row) {
    for (int column = 0; column < columns_; ++column) {
      if (chance_[row][column] > 0) states.push_back({row, column, chance_[row][column]});
    }
  }
}

void QueueBelief::replace(const std::vector<State>& states) {
  double total = 0;
  for (const State& state : states) total += state.chance;
  if (!(total > 0)) return;
  for (int row = 0; row < rows_; ++row) std::fill_n(chance_[row].begin(), columns_, 0.0F);
  pending_covered_ = pending_fresh_ = 0;
  for (const State& state : states) {
    const int row = std::min(kLast, state.covered);
    const int column = std::min(kLast, state.fresh);
    chance_[row][column] += static_cast<float>(state.chance / total);
    rows_ = std::max(rows_, row + 1);
    columns_ = std::max(columns_, column + 1);
  }
  tidy();
}

}  // namespace greenveil
