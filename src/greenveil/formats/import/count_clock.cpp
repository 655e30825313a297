#include "greenveil/formats/import/count_clock.hpp"

#include <utility>

namespace greenveil {
namespace {

constexpr int kHalfDayMinutes = 720;

}  // namespace

TimeSpan CountClock::read(const CountHeader& header, const Row& row, TimeSpan written,
                          const std::string& vehicles) {
  const std::string half = header.half_day ? key_of(row[*header.half_day]) : "";
  if (half == "am" || half == "pm") after_noon_ = half == "pm";
  const std::string text = header.time ? row[*header.time] : "";
  if (text.starts_with(':') && last_) {
    last_->start += written.start - last_->start % 60;
    return *last_;
  }
  if (!written.marked && written.start >= kHalfDayMinutes + 60) twelve_hours_ = false;
  if (std::exchange(vehicles_, vehicles) != vehicles) break_off();
  const bool may_be_late =
      twelve_hours_ && !written.marked && written.start >= 60 && written.start < kHalfDayMinutes;
  // On a 12-hour clock with no marks, 1:00 follows 12:45.
  const int step = last_ ? written.start + kHalfDayMinutes - last_->start : -1;
  const bool follows_on = step >= 0 && step <= 60 && last_->start >= kHalfDayMinutes && !last_->marked;
  const bool padded = text.starts_with('0') || starts_with_a_date(text);
  if (may_be_late && ((follows_on && !starts_with_a_date(text)) ||
                      (after_noon_ && written.start < 10 * 60 && (!padded || !half.empty()))))
    written.start += kHalfDayMinutes;
  return *(last_ = written);
}

}  // namespace greenveil
