#pragma once

#include "greenveil/formats/import/count_header.hpp"

namespace greenveil {

/// Follows a table's times down its rows, to tell which of them are after noon on a 12-hour clock.
class CountClock {
 public:
  /// As a caption such as "PM peak" says.
  void set_after_noon(std::optional<bool> after_noon) { after_noon_ = after_noon.value_or(after_noon_); }

  /// The next row does not follow on from the last.
  void break_off() { last_.reset(); }
  [[nodiscard]] const std::optional<TimeSpan>& last() const { return last_; }

  /// What a row means by the time that is `written` in it. Each class of vehicles starts afresh.
  TimeSpan read(const CountHeader& header, const Row& row, TimeSpan written, const std::string& vehicles);

 private:
  bool after_noon_ = false;
  bool twelve_hours_ = true;  ///< Until a time is past 13:00.
  std::string vehicles_;
  std::optional<TimeSpan> last_;
};

}  // namespace greenveil
