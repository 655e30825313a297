#include "greenveil/formats/import/count_time_columns.hpp"

#include <cmath>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

std::optional<double> plain_number(const std::string& cell) {
  return parse_number(replace_all(cell, ",", "."));
}

std::optional<TimeSpan> span_in_style(const std::string& cell, CountHeader::Times times) {
  // Forms write the hour once, and then :15, :30 and :45.
  if (cell.size() == 3 && cell.starts_with(':')) return span_from("0" + cell);
  const std::optional<double> number =
      times == CountHeader::Times::kClock ? std::nullopt : plain_number(cell);
  if (!(number >= 0 && number < 1e5)) return span_from(cell);
  if (times == CountHeader::Times::kDays)
    return TimeSpan{static_cast<int>(std::lround(std::fmod(*number, 1) * kMinutesInADay))};
  return *number <= 24 && *number == std::floor(*number)
             ? std::optional(TimeSpan{60 * static_cast<int>(*number)})
             : std::nullopt;
}

bool titled_as_an_end(const CountColumn& column) {
  return title_has(column, {"end", "ends", "ending", "ended", "endtime", "timeend", "intervalend",
                            "periodend", "to", "until", "finish", "stop"}) &&
         !title_has(column, {"start", "from", "begin"});
}

bool titled_as_a_time(const CountColumn& column) {
  return title_has(column, {"time", "start", "begin", "beginning", "interval", "period", "timestamp", "hour",
                            "hr", "from", "bin"}) &&
         !column.words.total;
}

bool titled_in_seconds(const CountColumn& column) {
  return title_has(column, {"s", "sec", "secs", "seconds"});
}

class TimeColumnFinder {
 public:
  TimeColumnFinder(const CountSample& sample, std::vector<CountColumn>& free, CountHeader& header)
      : sample_(sample), free_(free), header_(header) {}

  void find() {
    const std::optional<CountColumn> time = take_time();
    if (!time) return;
    header_.time = time->index;
    header_.time_title = time->title;
    header_.times = style_of(*time);
    if (header_.times == CountHeader::Times::kHours)
      header_.minute = take_index(free_, [](const CountColumn& column) {
        return title_has(column, {"minute", "min"});
      });
    if (!header_.times_end) header_.end = take_end(*time);
    if (const std::optional<CountColumn> length =
            take_best(free_, [&](const CountColumn& column) { return is_length(column); })) {
      header_.length = length->index;
      header_.length_in_seconds = titled_in_seconds(*length);
    }
    header_.half_day = take_index(free_, [&](const CountColumn& column) {
      return sample_.share(column, [](const std::string& cell) {
        return key_of(cell) == "am" || key_of(cell) == "pm";
      }) > 0.5;
    });
  }

 private:
  [[nodiscard]] CountHeader::Times style_of(const CountColumn& column) const {
    const auto hour = [](const std::string& cell) { return cell.size() <= 2 && plain_number(cell) <= 24; };
    const auto clock = [](const std::string& cell) { return cell.size() > 2 && span_from(cell); };
    const auto days = [](const std::string& cell) {
      return cell.size() > 6 && plain_number(cell) && span_from(cell);
    };
    if (sample_.share(column, days) > 0.25) return CountHeader::Times::kDays;
    return title_has(column, {"hour", "hr"}) && sample_.share(column, hour) > 0.5 &&
                   sample_.share(column, clock) == 0
               ? CountHeader::Times::kHours
               : CountHeader::Times::kClock;
  }

  /// Bare numbers are times only under a heading that says so, or under none before the counts.
  [[nodiscard]] double share_of_times(const CountColumn& column) const {
    const bool may_be_bare =
        titled_as_a_time(column) || titled_as_an_end(column) ||
        (column.title.empty() && !header_.values.empty() && column.index < header_.values.front().index);
    const CountHeader::Times style = style_of(column);
    return sample_.share(column, [&](const std::string& cell) {
      return span_in_style(cell, style) && (may_be_bare || cell.find(':') != std::string::npos);
    });
  }

  [[nodiscard]] bool is_length(const CountColumn& column) const {
    const double most = titled_in_seconds(column) ? 7200 : 120;
    return title_has(column, {"duration", "length", "interval", "minutes", "bin"}) &&
           sample_.distinct(column) == 1 && sample_.share(column, [&](const std::string& cell) {
             return plain_number(cell) >= 1 && plain_number(cell) <= most;
           }) == 1;
  }

  [[nodiscard]] double likeness_to_starts(const CountColumn& column) const {
    if (titled_as_an_end(column)) return 0;
    const double times = share_of_times(column);
    if (times == 0 || is_length(column)) return 0;
    const bool before_counts = header_.values.empty() || column.index < header_.values.front().index;
    return (times > 0.3 ? 1000.0 : 0) + (before_counts ? 500 : 0) +
           (titled_as_a_time(column) ? 1.5 : 1) * static_cast<double>(sample_.distinct(column));
  }

  /// Starts are preferred to ends, and either to the time of day in a date.
  std::optional<CountColumn> take_time() {
    std::optional<CountColumn> time =
        take_best(free_, [&](const CountColumn& column) { return likeness_to_starts(column); });
    if (time) return time;
    time = take_best(free_, [&](const CountColumn& column) {
      return titled_as_an_end(column) ? share_of_times(column) : 0;
    });
    header_.times_end = time.has_value();
    if (time) return time;
    if (header_.date && sample_.share({*header_.date}, [](const std::string& cell) {
          return span_from(cell).has_value();
        }) > 0)
      return CountColumn{*header_.date};
    return take_best(free_, titled_as_a_time);
  }

  std::optional<size_t> take_end(const CountColumn& time) {
    return take_index(free_, [&](const CountColumn& column) {
      const bool next_to =
          column.title.empty() && column.index > time.index && column.index <= time.index + 2;
      return (titled_as_an_end(column) || next_to) && share_of_times(column) > 0.5 &&
             (sample_.distinct(column) > 1 || sample_.distinct(time) == 1);
    });
  }

  const CountSample& sample_;
  std::vector<CountColumn>& free_;
  CountHeader& header_;
};

}  // namespace

void find_time_columns(const CountSample& sample, std::vector<CountColumn>& free, CountHeader& header) {
  TimeColumnFinder(sample, free, header).find();
}

std::optional<TimeSpan> CountHeader::span_of(const Row& data) const {
  std::optional<TimeSpan> span = time ? span_in_style(data[*time], times) : std::nullopt;
  if (!span) return span;
  const auto whole = [&](std::optional<size_t> column, double most) {
    const std::optional<double> number = column ? plain_number(data[*column]) : std::nullopt;
    return number >= 0 && number <= most ? static_cast<int>(*number) : 0;
  };
  span->start += whole(minute, 59);
  if (const std::optional<TimeSpan> last = end ? span_in_style(data[*end], times) : std::nullopt)
    span->minutes = minutes_until(span->start, last->start);
  const int unit = length_in_seconds ? 60 : 1;
  if (const int minutes = whole(length, unit * kMinutesInADay) / unit; minutes > 0) span->minutes = minutes;
  return span;
}

}  // namespace greenveil
