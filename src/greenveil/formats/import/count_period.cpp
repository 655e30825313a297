#include "greenveil/formats/import/count_period.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/count_cumulative.hpp"

namespace greenveil {
namespace {

using RowList = std::vector<CountRow>;

/// A longer gap parts two counts, such as a morning's and an evening's.
constexpr int kLongestGapMinutes = 60;
constexpr int kUsualIntervalMinutes = 15;
/// An empty row beside one with more vehicles than this was not counted. A total of 0 is weak evidence, since
/// a form's formulas give it too.
constexpr double kMostBesideAnEmptyRow = 15;
constexpr double kMostBesideATotalOfZero = 40;

int start_of_row(const CountRow& row) { return row.span.start; }

int commonest(const std::map<int, size_t>& tally) {
  return std::ranges::max_element(tally, {}, [](const auto& entry) { return entry.second; })->first;
}

/// Names rows that are dropped, a remark for each table.
class DroppedRows {
 public:
  bool drop_if(bool dropped, const CountRow& row) {
    if (dropped) lines_[row.table].insert(row.row->line);
    return dropped;
  }

  void report(Remark::Kind kind, const std::string& text, Remarks& remarks) const {
    for (const auto& [table, lines] : lines_)
      remarks.all.push_back({kind, text, place_of_lines(*table, lines)});
  }

 private:
  std::map<const Table*, std::set<size_t>> lines_;
};

/// The day of a file that each spelling of a date means, in one order of day and month.
struct Calendar {
  std::set<std::string> keys;
  bool day_first = false;

  [[nodiscard]] std::string date_of(const std::string& key) const {
    return iso_date(key, day_first).value_or(key);
  }
  [[nodiscard]] bool fits() const {
    return std::ranges::all_of(
        keys, [&](const std::string& key) { return iso_date(key, day_first) || !iso_date(key, !day_first); });
  }
  [[nodiscard]] std::optional<std::string> find(const std::string& wanted) const {
    if (keys.contains(wanted)) return wanted;
    for (const std::string& date : {date_of(wanted), iso_date(wanted, !day_first).value_or(wanted)}) {
      const auto found =
          std::ranges::find_if(keys, [&](const std::string& key) { return date_of(key) == date; });
      if (found != keys.end()) return *found;
      if (iso_date(wanted, day_first)) break;
    }
    return std::nullopt;
  }
  [[nodiscard]] std::string earliest(const std::string& first_given) const {
    if (!iso_date(first_given, day_first)) return first_given;
    return *std::ranges::min_element(
        keys, {}, [&](const std::string& key) { return iso_date(key, day_first).value_or("~"); });
  }
};

std::string keep_one_day(RowList& rows, const CountHints& hints, const ImportOptions& options,
                         Remarks& remarks) {
  Calendar calendar{{}, options.reading.day_first.value_or(hints.dotted_dates)};
  for (const CountRow& row : rows) calendar.keys.insert(row.day);
  Calendar other{calendar.keys, !calendar.day_first};
  if (!options.reading.day_first && !calendar.fits() && other.fits()) std::swap(calendar, other);
  const auto chosen_by = [&](const Calendar& one) {
    return options.date ? one.find(day_key(*options.date)) : one.earliest(rows.front().day);
  };
  const std::optional<std::string> key = chosen_by(calendar);
  const bool open = !options.reading.day_first && other.fits();
  if (!key) {
    reject("{}: junction {} has no counts on {}; spell the date as the file does, like {}{}",
           rows.front().table->name(), rows.front().id, options.date.value_or(""), rows.front().day,
           open && chosen_by(other) ? ", or give --date-order" : "");
  }
  std::string day = calendar.date_of(*key);
  if (open && other.date_of(*key) != day) {
    remarks.assume("the date {} is taken to be {}, with its {} first; --date-order {} turns that round", *key,
                   day, calendar.day_first ? "day" : "month", calendar.day_first ? "mdy" : "dmy");
    if (chosen_by(other) != key) remarks.all.back().kind = Remark::Kind::kWarning;
  }
  std::set<std::string> same;
  std::set<std::string> dates;
  for (const std::string& given : calendar.keys) {
    dates.insert(calendar.date_of(given));
    if (calendar.date_of(given) == day) same.insert(given);
  }
  if (dates.size() > 1 && !options.date)
    remarks.assume("of {} days of counts the first, {}, is used; --date picks another", dates.size(),
                   day.empty() ? "which has no date" : day);
  std::erase_if(rows, [&](const CountRow& row) { return !same.contains(row.day); });
  return day;
}

/// Rows for a whole hour among or after its quarters.
void drop_longer_rows(RowList& rows, Remarks& remarks) {
  std::map<int, int> shortest;
  for (const CountRow& row : rows) {
    int& minutes = shortest.try_emplace(row.span.start, kMinutesInADay).first->second;
    minutes = std::min(minutes, row.span.minutes.value_or(0));
  }
  DroppedRows dropped;
  std::erase_if(rows, [&](const CountRow& row) {
    const int minutes = row.span.minutes.value_or(0);
    const auto first = shortest.lower_bound(row.span.start);
    const auto shorter = std::count_if(first, shortest.lower_bound(row.span.start + minutes),
                                       [&](const auto& entry) { return entry.second < minutes; });
    return dropped.drop_if(shorter >= 2, row);
  });
  dropped.report(Remark::Kind::kDefault,
                 "rows that span several others are summaries of them, and are not used", remarks);
}

/// A peak hour is often given again under the table. A repeat within one section is a fault.
void drop_repeats(RowList& rows, Remarks& remarks) {
  using Section = std::tuple<const Table*, size_t, bool>;
  const auto section_of = [](const CountRow& row) { return Section(row.table, row.section, row.summary); };
  std::map<Section, size_t> sizes;
  for (const CountRow& row : rows) sizes[section_of(row)] += row.summary ? 1 : 0;
  // Of two sections under the word "peak", the longer is the count.
  std::ranges::stable_sort(
      rows, {}, [&](const CountRow& row) { return row.summary ? SIZE_MAX - sizes.at(section_of(row)) : 0; });

  std::map<std::pair<int, CountKind>, std::pair<const CountRow*, double>> seen;
  std::set<Section> summaries;
  std::map<const CountRow*, bool> differs;
  for (const CountRow& row : rows) {
    for (const CountCell& cell : row.cells) {
      const auto [earlier, is_new] = seen.try_emplace({row.span.start, *cell.kind}, &row, cell.value);
      if (is_new) continue;
      const CountRow& first = *earlier->second.first;
      if (section_of(first) == section_of(row)) {
        row.table->reject_at(*row.row, fmt::format("junction {} at {} was already given on {} {}", row.id,
                                                   clock_text(row.span.start),
                                                   row.table->sheet() ? "row" : "line", first.row->line));
      }
      differs[&row] = differs[&row] || earlier->second.second != cell.value;
      if (row.summary && std::get<1>(section_of(row)) != first.section) summaries.insert(section_of(row));
    }
  }
  DroppedRows repeated;
  DroppedRows other;
  RowList kept;
  for (CountRow& row : rows) {
    const auto repeat = differs.find(&row);
    if (!other.drop_if(repeat != differs.end() && repeat->second && !row.summary, row) &&
        !repeated.drop_if(repeat != differs.end() || summaries.contains(section_of(row)), row))
      kept.push_back(std::move(row));
  }
  rows = std::move(kept);
  repeated.report(Remark::Kind::kDefault, "rows that repeat or sum up others are not used", remarks);
  other.report(
      Remark::Kind::kWarning,
      "other counts for the same times are not used; to add them, head them with a class such as Trucks",
      remarks);
}

/// A form's unused lines, between two counts or after the last.
void drop_unused_lines(RowList& rows, const CountChoices& choices, Remarks& remarks) {
  std::map<int, double> counted;
  for (const CountRow& row : rows) {
    if (std::ranges::count(row.cells, CountCell::State::kCounted, &CountCell::state) > 0 ||
        std::ranges::count(row.cells, CountCell::State::kFaulty, &CountCell::state) > 0)
      counted[row.span.start] += vehicles_in(row);
  }
  if (counted.empty() || choices.blanks_are_zero.value_or(false)) return;
  DroppedRows dropped;
  std::erase_if(rows, [&](const CountRow& row) {
    if (counted.contains(row.span.start)) return false;
    const auto after = counted.lower_bound(row.span.start);
    const double beside = std::max(after == counted.end() ? 0 : after->second,
                                   after == counted.begin() ? 0 : std::prev(after)->second);
    const bool totalled =
        std::ranges::count(row.cells, CountCell::State::kBlankInATotal, &CountCell::state) > 0;
    return dropped.drop_if(beside > (totalled ? kMostBesideATotalOfZero : kMostBesideAnEmptyRow), row);
  });
  dropped.report(Remark::Kind::kDefault,
                 "rows with no reading at all were not counted; --blanks zero takes them as no traffic",
                 remarks);
}

struct Spacing {
  std::optional<int> written;  ///< As ranges.
  std::optional<int> apart;
};

/// `rows` are in order.
Spacing spacing_of(const RowList& rows) {
  std::map<int, size_t> lengths;
  std::map<int, size_t> gaps;
  int divisor = 0;
  for (size_t index = 0; index < rows.size(); ++index) {
    if (const std::optional<int> minutes = rows[index].span.minutes) ++lengths[*minutes];
    const int gap = index == 0 ? 0 : rows[index].span.start - rows[index - 1].span.start;
    if (gap == 0 || gap > kLongestGapMinutes) continue;
    ++gaps[gap];
    divisor = std::gcd(divisor, gap);
  }
  Spacing spacing;
  if (!lengths.empty()) spacing.written = commonest(lengths);
  // In long form, a quiet interval has no rows.
  if (!gaps.empty())
    spacing.apart = rows.front().long_form && gaps.contains(divisor) ? divisor : commonest(gaps);
  return spacing;
}

/// For a count that stands alone, such as that of a peak. `rows` are in order.
void take_length_from_the_title(RowList& rows, const CountHints& hints, Remarks& remarks) {
  for (const TimeSpan& range : hints.ranges) {
    const int minutes = range.minutes.value_or(0);
    const auto first = std::ranges::lower_bound(rows, range.start - kLongestGapMinutes, {}, start_of_row);
    const auto end =
        std::ranges::upper_bound(rows, range.start + std::max(minutes, kLongestGapMinutes), {}, start_of_row);
    const auto is_that_count = [&](const CountRow& row) {
      return row.span.start == range.start && !row.span.minutes;
    };
    if (first == end || !std::all_of(first, end, is_that_count)) continue;
    for (auto row = first; row != end; ++row) row->span.minutes = minutes;
    remarks.assume("the count at {} lasts {} minutes, going by the title; --interval gives another length",
                   clock_text(range.start), minutes);
  }
}

/// Hours that begin every quarter count each vehicle four times.
void drop_overlaps(RowList& rows, int minutes, Remarks& remarks) {
  DroppedRows dropped;
  int kept = -kMinutesInADay;
  std::erase_if(rows, [&](const CountRow& row) {
    if (row.span.start >= kept + minutes) kept = row.span.start;
    return dropped.drop_if(row.span.start != kept, row);
  });
  dropped.report(Remark::Kind::kWarning,
                 "intervals that overlap the one before are not used; --from picks where they begin",
                 remarks);
}

void keep_busiest_stretch(RowList& rows, int step, Remarks& remarks) {
  std::vector<std::pair<double, RowList>> stretches;
  for (CountRow& row : rows) {
    if (stretches.empty() ||
        row.span.start - stretches.back().second.back().span.start > std::max(step, kLongestGapMinutes))
      stretches.emplace_back();
    stretches.back().first += vehicles_in(row);
    stretches.back().second.push_back(std::move(row));
  }
  std::vector<std::string> starts;
  starts.reserve(stretches.size());
  for (const auto& stretch : stretches) starts.push_back(clock_text(stretch.second.front().span.start));
  rows = std::move(
      std::ranges::max_element(stretches, {}, [](const auto& stretch) { return stretch.first; })->second);
  if (stretches.size() > 1)
    remarks.assume(
        "of the separate counts from {}, the busiest, from {}, is used; --from and --to pick another",
        some_of(starts), clock_text(rows.front().span.start));
}

int interval_of(const Spacing& stretch, const Spacing& day, const CountHints& hints, bool long_form,
                Remarks& remarks) {
  if (stretch.written) return *stretch.written;
  const int titled = hints.interval_minutes.value_or(0);
  const bool in_figures = hints.interval_in_figures && titled > 0;
  if (stretch.apart) {
    if (in_figures && long_form && *stretch.apart % titled == 0) return titled;
    if (in_figures && titled != *stretch.apart)
      remarks.warn(
          "the title says {} minutes, but the rows are {} apart, and that is used; --interval decides",
          titled, *stretch.apart);
    return *stretch.apart;
  }
  if (titled > 0 && (in_figures || !day.apart)) {
    remarks.assume("the one interval lasts {} minutes, going by the title; --interval gives another length",
                   titled);
    return titled;
  }
  remarks.warn(
      "nothing says how long the one interval is, so it lasts {} minutes; --interval gives another length",
      day.apart.value_or(kUsualIntervalMinutes));
  return day.apart.value_or(kUsualIntervalMinutes);
}

void check_spacing(const CountPeriod& period, bool length_given, Remarks& remarks) {
  for (size_t index = 0; index < period.rows.size(); ++index) {
    const CountRow& row = period.rows[index];
    const int last = period.rows[index == 0 ? 0 : index - 1].span.start;
    const int gap = row.span.start - last;
    if (gap % period.step != 0)
      row.table->reject_at(*row.row, fmt::format("{} does not fit intervals of {} minutes",
                                                 clock_text(row.span.start), period.step));
    if (!length_given && row.span.minutes.value_or(period.step) != period.step)
      row.table->reject_at(*row.row, fmt::format("this interval is not of {} minutes, as the others are; "
                                                 "--from and --to pick those of one length",
                                                 period.step));
    if (gap > period.step && !row.long_form)
      remarks.warn("the counts from {} to {} are missing, and are taken from those beside them",
                   clock_text(last + period.step), clock_text(row.span.start));
  }
}

/// The count that ends at midnight is written with the next day's date, or with none.
void move_midnight_back(RowList& rows) {
  for (size_t index = 1; index < rows.size(); ++index) {
    const CountRow& before = rows[index - 1];
    if (rows[index].span.start != 0 || before.span.start < kMinutesInADay - kLongestGapMinutes) continue;
    rows[index].span.start = kMinutesInADay;
    rows[index].day = before.day;
  }
}

}  // namespace

double vehicles_in(const CountRow& row) {
  double vehicles = 0;
  for (const CountCell& cell : row.cells) vehicles += cell.value;
  return vehicles;
}

CountPeriod choose_period(RowList rows, const CountHints& hints, const ImportOptions& options,
                          Remarks& remarks) {
  const CountChoices& choices = options.reading;
  const std::string whose = fmt::format("{}: junction {}", rows.front().table->name(), rows.front().id);
  const bool times_end = choices.times_end.value_or(hints.times_end);
  if (times_end) move_midnight_back(rows);
  CountPeriod period{keep_one_day(rows, hints, options, remarks)};
  drop_longer_rows(rows, remarks);
  drop_repeats(rows, remarks);
  drop_unused_lines(rows, choices, remarks);
  if (rows.empty()) reject("{} has no readings", whose);
  std::ranges::stable_sort(rows, {}, start_of_row);

  if (choices.cumulative.value_or(false)) take_differences(rows);
  if (!choices.cumulative && looks_cumulative(rows))
    remarks.warn("the counts only rise, as running totals do; --values cumulative takes them so");
  if (!choices.interval_minutes && !hints.interval_in_figures && !times_end)
    take_length_from_the_title(rows, hints, remarks);

  const Spacing day = spacing_of(rows);
  Remarks said_later;
  const int usual =
      choices.interval_minutes.value_or(interval_of(day, day, hints, rows.front().long_form, said_later));
  for (CountRow& row : rows) {
    if (times_end && !row.span.minutes)
      row.span.start = (row.span.start - usual + kMinutesInADay) % kMinutesInADay;
  }
  std::ranges::stable_sort(rows, {}, start_of_row);
  const bool like_ends =
      usual < 60 && rows.front().span.start % 60 == usual && rows.back().span.start % 60 == 0;
  std::erase_if(rows, [&](const CountRow& row) {
    return row.span.start < options.from_minute || row.span.start >= options.to_minute;
  });
  if (rows.empty()) reject("{} has no counts between those times", whose);
  keep_busiest_stretch(rows, usual, remarks);

  const Spacing stretch = spacing_of(rows);
  period.step =
      choices.interval_minutes ? usual : interval_of(stretch, day, hints, rows.front().long_form, remarks);
  if (stretch.apart && *stretch.apart < period.step && (stretch.written || choices.interval_minutes))
    drop_overlaps(rows, period.step, remarks);
  if (!choices.times_end && !stretch.written && (times_end || !hints.times_start)) {
    remarks.assume("each time is the {} of its interval; --times {} takes it as the other",
                   times_end ? "end" : "start", times_end ? "start" : "end");
    if (like_ends && !times_end) remarks.all.back().kind = Remark::Kind::kWarning;
  }
  if (!stretch.apart && !choices.interval_minutes && period.step > 60 && hints.interval_minutes == 60)
    remarks.warn(
        "the one count is taken to last {} minutes, though the title speaks of a peak or an hour; --interval "
        "decides",
        period.step);
  period.rows = std::move(rows);
  check_spacing(period, choices.interval_minutes.has_value(), remarks);
  return period;
}

}  // namespace greenveil
