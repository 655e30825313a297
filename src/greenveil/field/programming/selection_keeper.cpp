#include "greenveil/field/programming/selection_keeper.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace greenveil {
namespace {

/// So that two in a row can fail.
constexpr double kRenewalsInBackupTime = 3;
constexpr double kLongestPauseS = 2;

/// The cabinet's timer started before we heard that it had, and may count whole seconds.
constexpr double kTimerDoubtS = 1;

class SelectionKeeper {
 public:
  SelectionKeeper(SnmpManager& cabinet, const StoredPattern& pattern, long backup_time_s, Pacing& pacing)
      : cabinet_(cabinet),
        pattern_(pattern),
        backup_time_s_(backup_time_s),
        pacing_(pacing),
        renewed_s_(pacing.now_s()) {}

  /// Why it could not be, if so.
  std::optional<std::string> renew() {
    const bool is_changed =
        read_pattern(cabinet_, pattern_.number, pattern_.splits.rbegin()->first) != pattern_;
    const PatternStatus status = read_pattern_status(cabinet_);
    if (status.overridden_by) return "the cabinet is under " + *status.overridden_by;
    if (is_changed) {
      hand_back();
      throw std::runtime_error(
          fmt::format("pattern {} has been changed, so it is no longer kept", pattern_.number));
    }
    const double now_s = pacing_.now_s();
    const bool has_lapsed = status.selected == kStandbyPattern && backup_time_s_ > 0 &&
                            now_s - renewed_s_ + kTimerDoubtS >= static_cast<double>(backup_time_s_);
    if (status.selected != pattern_.number && !has_lapsed)
      throw std::runtime_error(
          fmt::format("another manager has ended the selection of pattern {}", pattern_.number));
    cabinet_.set({{pattern_selector(), pattern_.number}});
    renewed_s_ = now_s;
    return std::nullopt;
  }

  void hand_back() {
    const PatternStatus status = read_pattern_status(cabinet_);
    if (status.selected != pattern_.number) return;
    if (status.overridden_by) {
      throw std::runtime_error(fmt::format("the cabinet is under {}, so pattern {} is left selected",
                                           *status.overridden_by, pattern_.number));
    }
    cabinet_.set({{pattern_selector(), kStandbyPattern}});
  }

 private:
  SnmpManager& cabinet_;
  const StoredPattern& pattern_;
  long backup_time_s_;
  Pacing& pacing_;
  double renewed_s_;
};

}  // namespace

void keep_selected(SnmpManager& cabinet, const StoredPattern& pattern, long backup_time_s, Pacing& pacing,
                   const std::function<void(const std::string&)>& tell) {
  const double pause_s =
      backup_time_s > 0 ? std::min(kLongestPauseS, static_cast<double>(backup_time_s) / kRenewalsInBackupTime)
                        : kLongestPauseS;
  SelectionKeeper keeper(cabinet, pattern, backup_time_s, pacing);
  std::optional<std::string> told;
  while (!pacing.told_to_stop()) {
    std::optional<std::string> obstacle;
    try {
      obstacle = keeper.renew();
    } catch (const SnmpFailure& failure) {
      obstacle = failure.what();
    }
    if (obstacle != told)
      tell(obstacle ? "The selection is not being renewed: " + *obstacle + "." : "It is renewed again.");
    told = obstacle;
    pacing.wait(pause_s);
  }
  keeper.hand_back();
}

}  // namespace greenveil
