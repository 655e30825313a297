#include "greenveil/field/cabinet/faulty_line.hpp"

namespace greenveil::emulator {
namespace {

/// More than a socket holds, and few enough that a flood cannot keep the lights from changing.
constexpr int kMostRequestsAStep = 1024;
/// Further answers are lost.
constexpr size_t kMostDelayed = 1024;
/// More than Unix time's rounding, so that a delay of whole ticks takes no extra tick.
constexpr double kNearlyDueS = 1e-5;

}  // namespace

void FaultyLine::serve(double now_s, const std::function<void()>& after_each) {
  while (!delayed_.empty() && delayed_.begin()->first <= now_s + kNearlyDueS)
    delayed_.extract(delayed_.begin()).mapped()();
  for (int count = 0; count < kMostRequestsAStep && agent_.has_request(); ++count) {
    // A request that changes the faults is itself answered under the old ones.
    const LineFaults faults = faults_;
    if (loses(faults.loss)) {
      agent_.drop_one();
      continue;
    }
    SnmpAgent::Answer answer = agent_.serve_one();
    after_each();
    if (!answer || loses(faults.loss)) continue;
    if (faults.answer_delay_s <= 0) {
      answer();
    } else if (delayed_.size() < kMostDelayed) {
      delayed_.emplace(now_s + faults.answer_delay_s, std::move(answer));
    } else {
      ++lost_;
    }
  }
}

bool FaultyLine::loses(double share) {
  if (share <= 0 || random_.unit() >= share) return false;
  ++lost_;
  return true;
}

}  // namespace greenveil::emulator
