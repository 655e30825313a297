#pragma once

#include <cstdint>
#include <functional>

#include "greenveil/field/service/metrics.hpp"

namespace greenveil {

constexpr double kDayS = 86'400;

/// Returns whether `work` got through. A StoreFailure from it is counted and logged.
bool try_to_store(Metrics& metrics, const std::function<void()>& work);

/// Clears a store of old rows once a minute, a few at a time, so as never to hold up a round.
class Retention {
 public:
  static constexpr int64_t kMostRemovedAtOnce = 500;

  explicit Retention(double days) : days_(days) {}

  /// `remove_before` takes a Unix time, and returns whether more such rows may remain.
  void prune(double now_s, Metrics& metrics, const std::function<bool(int64_t)>& remove_before);

 private:
  double days_;
  double pruned_s_ = 0;
};

}  // namespace greenveil
