#pragma once

#include <array>
#include <cstddef>

namespace greenveil {

/// The chance of each length of one queue, in vehicles, connected or not.
class QueueBelief {
 public:
  static constexpr size_t kLengths = 128;
  using Weights = std::array<float, kLengths>;

  /// An empty queue.
  QueueBelief() { clear(); }

  void clear();

  /// So many arrive, on average.
  void arrive(double vehicles);

  /// So many can leave, on average: a fraction is a chance. Returns how many do.
  double depart(double vehicles);

  /// The weights need not add up to 1. If all are zero, nothing changes.
  void assign(const Weights& weights);

  [[nodiscard]] const Weights& chances() const { return chances_; }
  [[nodiscard]] double mean() const { return mean_; }
  [[nodiscard]] double chance_of_any() const { return 1 - chances_.front(); }

  /// How many would leave, on average, if there were room for so many.
  [[nodiscard]] double leaving(double room) const;

 private:
  void shift(bool longer, float chance);
  void summarise();

  Weights chances_{};
  size_t top_ = 0;  ///< No longer queue has any chance.
  double mean_ = 0;
};

}  // namespace greenveil
