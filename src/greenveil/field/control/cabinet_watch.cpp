#include "greenveil/field/control/cabinet_watch.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/field/ntcip/differences.hpp"
#include "greenveil/signal/junction.hpp"

namespace greenveil {
namespace {

/// After a longer gap, a whole change of the lights could have gone unseen.
constexpr double kLongestGapS = 3;
constexpr double kCheckEveryS = 60;
/// A check that has failed is not begun again sooner.
constexpr double kRetryS = 1;
/// Decisions are a second apart, so a status much older than half of that is the one before.
constexpr double kPoorAgeS = 0.8;
constexpr double kSoundAgeS = 0.65;
constexpr double kAgeMemoryS = 10;
/// Each change of hands disturbs the traffic, so a line must stay sound this long.
constexpr double kProbationS = 60;

}  // namespace

CabinetCheck check_of(SnmpReader& cabinet, const Site& site) {
  return {StatusPoll(cabinet, site), differences_between(cabinet, site), backup_time_of(cabinet, site),
          commands_in_place(cabinet, site)};
}

CabinetWatch::News CabinetWatch::listen(double now_s) {
  for (Sighting& sighting : news_.sightings) sighting.heard_s = now_s;
  judge_line(now_s);
  const bool urgent = !check_ || (backup_time_changed_ && !reader_.busy());
  if (!check_began_s_ ||
      (!reader_.busy() && std::abs(now_s - *check_began_s_) >= (urgent ? kRetryS : kCheckEveryS)))
    start_check(now_s);
  try {
    reader_.step(now_s);
  } catch (const SnmpFailure& failure) {
    news_.failures.emplace_back(failure.what());
  }
  return std::exchange(news_, {});
}

void CabinetWatch::judge_line(double now_s) {
  const double elapsed_s = std::abs(now_s - std::exchange(now_s_, now_s));
  if (latest_) {
    age_s_ += (now_s - latest_->asked_s - age_s_) * std::min(1.0, elapsed_s / kAgeMemoryS);
    if (age_s_ > (is_poor() ? kSoundAgeS : kPoorAgeS)) poor_s_ = now_s;
  }
  if (alive_s_ == 0 || (!latest_ && reader_.is_answered())) alive_s_ = now_s;
  if (std::abs(now_s - alive_s_) <= kLongestGapS) return;
  alive_s_ = now_s;
  fell_silent_ = true;
  news_.failures.push_back(line_.fault().value_or("no answer"));
  // A cabinet that has been silent may have been swapped or reprogrammed.
  if (check_) check_began_s_.reset();
  check_.reset();
  poll_.reset();
  latest_.reset();
}

bool CabinetWatch::is_poor() const { return poor_s_ && std::abs(now_s_ - *poor_s_) < kProbationS; }

void CabinetWatch::start_check(double now_s) {
  check_began_s_ = now_s;
  reader_.start([this](SnmpReader& cabinet) {
    check_ = check_of(cabinet, site_);
    poll_ = std::make_shared<StatusPoll>(check_->poll);
    if (!latest_) alive_s_ = now_s_;
    backup_time_changed_ = false;
    news_.check = &*check_;
  });
}

void CabinetWatch::poll(double now_s) {
  if (!poll_) return;
  // One at a time, so that a cabinet which is slow to answer is not buried in questions.
  if (asked_s_ && (beat_at(now_s) == beat_at(*asked_s_) ||
                   (!answered_ && std::abs(now_s - *asked_s_) < line_.patience_s() - kInstantS)))
    return;
  asked_s_ = now_s;
  answered_ = false;
  line_.get(poll_->names(), [this, poll = poll_, now_s](const SnmpLine::Answer& answer) {
    if (poll_) hear(*poll, answer, now_s);
  });
}

void CabinetWatch::hear(const StatusPoll& poll, const SnmpLine::Answer& answer, double asked_s) {
  answered_ |= asked_s == asked_s_;
  if (latest_ && asked_s <= latest_->asked_s) return;
  try {
    if (answer.refusal) throw SnmpFailure(*answer.refusal);
    const PolledStatus status = poll.status_from(answer.values);
    if (latest_ && (status.backup_time_s != latest_->status.backup_time_s ||
                    status.user_backup_time_s != latest_->status.user_backup_time_s)) {
      backup_time_changed_ = true;
      check_began_s_.reset();
    }
    latest_ = news_.sightings.emplace_back(Sighting{status, asked_s});
    alive_s_ = asked_s;
  } catch (const SnmpFailure& failure) {
    news_.failures.emplace_back(failure.what());
  }
}

}  // namespace greenveil
