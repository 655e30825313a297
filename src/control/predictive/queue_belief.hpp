#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace greenveil {

/// The joint distribution of one lane group's queue, unconnected vehicles included, in two parts: at the
/// front those that a question has already covered, whose connected vehicles have spent their answer, and
/// behind them the fresh.
class QueueBelief {
 public:
  /// Each part holds fewer vehicles than this.
  static constexpr int kSize = 64;

  struct State {
    int covered;
    int fresh;
    double chance;
  };

  QueueBelief() { chance_[0][0] = 1; }

  /// A Poisson number of vehicles joins. If `unhindered`, those that find no queue pass instead.
  void arrive(double mean, bool covered, bool unhindered);

  /// The first vehicle leaves, with the given probability.
  void serve(double success);

  [[nodiscard]] double mean() const { return settled_mean_ + pending_covered_ + pending_fresh_; }
  [[nodiscard]] double mean_fresh() const { return settled_fresh_ + pending_fresh_; }
  [[nodiscard]] double chance_empty() const;

  /// Those that are not negligible.
  void list(std::vector<State>& states);

  /// The chances need not add up to 1, and a state may repeat.
  void replace(const std::vector<State>& states);

 private:
  using Row = std::array<float, kSize>;

  /// Arrivals at red only add up, so they are applied when something needs the whole distribution.
  void settle();
  void spread(double mean, bool covered);
  void tidy();

  std::array<Row, kSize> chance_{};  ///< By covered, then fresh.
  int rows_ = 1;
  int columns_ = 1;
  double settled_mean_ = 0;
  double settled_fresh_ = 0;
  double pending_covered_ = 0;
  double pending_fresh_ = 0;
};

}  // namespace greenveil
