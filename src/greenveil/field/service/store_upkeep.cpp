#include "greenveil/field/service/store_upkeep.hpp"

#include <cmath>

#include "greenveil/field/service/database.hpp"
#include "greenveil/field/service/log.hpp"

namespace greenveil {
namespace {

constexpr double kPruneEveryS = 60;

}  // namespace

bool try_to_store(Metrics& metrics, const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const StoreFailure& failure) {
    metrics.add("store_failures_total");
    log_refusal("store_failed", {{"cause", failure.what()}});
    return false;
  }
}

void Retention::prune(double now_s, Metrics& metrics, const std::function<bool(int64_t)>& remove_before) {
  if (std::abs(now_s - pruned_s_) < kPruneEveryS) return;
  bool more = false;
  try_to_store(metrics, [&] { more = remove_before(static_cast<int64_t>(now_s - days_ * kDayS)); });
  if (!more) pruned_s_ = now_s;
}

}  // namespace greenveil
