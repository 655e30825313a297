#include "greenveil/formats/import/count_sheet.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/clock_time.hpp"
#include "greenveil/formats/junction_file.hpp"

namespace greenveil {
namespace {

using Words = std::set<std::string>;

const Words kTimeWords = {"time",          "starttime", "start",      "timestart", "interval",
                          "intervalstart", "period",    "timeperiod", "begin",     "begintime",
                          "periodstart",   "datetime",  "timestamp"};
const Words kDateWords = {"date", "day", "countdate", "startdate"};
const Words kIdWords = {"intid",      "id",   "intersection", "intersectionid", "junction",
                        "junctionid", "node", "nodeid",       "site",           "siteid"};
const Words kMissingWords = {"", "na", "nan", "null", "none", "missing", "x"};

constexpr size_t kMostTitleRows = 200;
/// A longer gap parts two counts, such as a morning's and an evening's.
constexpr int kLongestGapMinutes = 60;

bool marks_a_gap(const std::string& cell) {
  const bool ascii = std::ranges::all_of(cell, [](unsigned char letter) { return letter < 0x80; });
  return ascii ? kMissingWords.contains(key_of(cell)) : cell == "\u2013" || cell == "\u2014";
}

/// Totals, peak hours and notes, which are labelled in words.
bool is_summary(const std::string& time) {
  return std::ranges::count_if(time, [](unsigned char letter) { return std::isalpha(letter) != 0; }) >= 3;
}

}  // namespace

CountSheet::Header CountSheet::header_in(const Table& table, size_t index) {
  static const Row kNoRow;
  const Row& row = table.rows()[index];
  const Row& above = index > 0 ? table.rows()[index - 1] : kNoRow;
  Header header;
  std::optional<int> heading;
  for (size_t column = 0; column < row.cells.size(); ++column) {
    // A direction may stand over its turns, in a merged cell.
    if (!above[column].empty()) heading = heading_from(above[column]);
    const std::optional<Turn> turn = heading ? turn_from(row[column]) : std::nullopt;
    const std::optional<Label> label = turn ? Label{*heading, *turn} : label_from(row[column]);
    const std::string key = key_of(row[column].empty() ? above[column] : row[column]);
    if (label && !header.movements.emplace(*label, column).second)
      table.reject_at(row, fmt::format("{} is given twice", label->name()));
    if (label || key.empty()) continue;
    std::optional<size_t>* field = kTimeWords.contains(key)   ? &header.time
                                   : kDateWords.contains(key) ? &header.date
                                   : kIdWords.contains(key)   ? &header.id
                                                              : nullptr;
    if (field != nullptr && !*field) *field = column;
    if (field == nullptr) header.unread.push_back(key.substr(0, 40));
  }
  return header;
}

bool CountSheet::recognises(const Table& table) {
  for (size_t row = 0; row < std::min(kMostTitleRows, table.rows().size()); ++row) {
    if (header_in(table, row).movements.size() >= 2) return true;
  }
  return false;
}

CountSheet::CountSheet(Table table) : table_(std::move(table)) {
  if (!recognises(table_))
    reject("{}: no header of turning counts, with columns such as NBL or Northbound Left", name());
  size_t row = 0;
  while ((header_ = header_in(table_, row)).movements.size() < 2) ++row;
  if (!header_.time) header_.time = header_.date;
  if (!header_.time) table_.reject_at(table_.rows()[row], "the header has no Time column");
  read_rows(row + 1);
  if (ids_.empty()) table_.reject_at(table_.rows()[row], "no counts follow the header");
  // A damaged id would otherwise take its row away from its junction without a word.
  const auto is_number = [](const std::string& id) {
    return id.find_first_not_of("0123456789") == std::string::npos;
  };
  const bool numbered = std::ranges::any_of(
      ids_, [&](const std::string& id) { return is_number(id) && intervals_[id].size() > 1; });
  for (const std::string& id : ids_) {
    if (numbered && !is_number(id) && intervals_[id].size() == 1)
      table_.reject_at(*intervals_[id].front().row,
                       fmt::format("the id '{:.40}' is on this row alone, and the others are numbers", id));
  }
}

void CountSheet::read_rows(size_t first) {
  std::string id = "1";
  std::string day;
  for (size_t index = first; index < table_.rows().size(); ++index) {
    const Row& row = table_.rows()[index];
    const std::string& time = row[*header_.time];
    const std::optional<int> minute = minute_from(time);
    if (!minute) {
      const Header repeated = header_in(table_, index);
      if (repeated.movements.size() >= 2 && repeated.movements != header_.movements)
        table_.reject_at(row, "a second header, with other columns");
      const bool has_counts = std::ranges::any_of(
          header_.movements, [&](const auto& entry) { return parse_number(row[entry.second]).has_value(); });
      const auto start = row.cells.begin();
      const bool labelled = std::any_of(
          start, start + static_cast<std::ptrdiff_t>(std::min(row.cells.size(), *header_.time + 1)),
          is_summary);
      if (has_counts && !(labelled && (time.empty() || is_summary(time))))
        table_.reject_at(row, fmt::format("'{:.40}' is not a time of day", time));
      continue;
    }
    // An empty id or date is that of the row above, as under a merged cell.
    if (header_.id && !row[*header_.id].empty()) id = id_of(row[*header_.id]);
    if (header_.date && !row[*header_.date].empty()) day = day_key(row[*header_.date]);
    if (!header_.date && starts_with_a_date(time)) day = day_key(time);
    if (!intervals_.contains(id)) ids_.push_back(id);
    Intervals& intervals = intervals_[id];
    // On a 12-hour clock with no marks, 1:00 follows 12:45.
    const int step =
        intervals.empty() || intervals.back().day != day ? 0 : *minute + 720 - intervals.back().minute;
    const bool past_noon = step > 0 && step <= kLongestGapMinutes && *minute >= 60 && *minute < 720 &&
                           intervals.back().minute >= 720;
    intervals.push_back({day, *minute + (past_noon ? 720 : 0), &row});
  }
}

std::optional<double> CountSheet::reading(const Row& row, Label label) const {
  const size_t column = header_.movements.at(label);
  const std::optional<double> count = table_.number(row, column);
  if (!count && marks_a_gap(row[column])) return std::nullopt;
  if (!count || *count < 0 || *count != std::floor(*count))
    table_.reject_at(row,
                     fmt::format("{} is '{:.40}', but must be a whole number of vehicles, or * if missing",
                                 label.name(), row[column]));
  return count;
}

std::vector<Listed> CountSheet::list() const {
  std::vector<Listed> junctions;
  for (const std::string& id : ids_) {
    const Intervals& intervals = intervals_.at(id);
    const auto [first, last] = std::ranges::minmax(intervals, {}, &Interval::minute);
    junctions.push_back({id, "",
                         fmt::format("{} intervals, starting from {} to {}", intervals.size(),
                                     clock_text(first.minute), clock_text(last.minute))});
  }
  return junctions;
}

CountSheet::Intervals CountSheet::chosen_day(const std::string& id, const ImportOptions& options,
                                             Remarks& remarks) const {
  Intervals intervals = intervals_.at(id);
  const std::string first_day = intervals.front().day;
  const std::string day = options.date ? day_key(*options.date) : first_day;
  if (std::erase_if(intervals, [&](const Interval& interval) { return interval.day != day; }) > 0 &&
      !options.date)
    remarks.assume("of several days of counts the first, {}, is used; --date picks another", day);
  if (intervals.empty())
    reject("{}: junction {} has no counts on {}; spell the date as the file does, like {}", name(), id,
           *options.date, first_day);
  std::erase_if(intervals, [&](const Interval& interval) {
    return interval.minute < options.from_minute || interval.minute >= options.to_minute;
  });
  if (intervals.empty()) reject("{}: junction {} has no counts between those times", name(), id);
  std::ranges::stable_sort(intervals, {}, &Interval::minute);
  if (const auto twice = std::ranges::adjacent_find(intervals, {}, &Interval::minute);
      twice != intervals.end()) {
    table_.reject_at(*twice[1].row, fmt::format("junction {} at {} was already given on line {}", id,
                                                clock_text(twice->minute), twice->row->line));
  }
  return intervals;
}

CountSheet::Intervals CountSheet::busiest_stretch(const Intervals& intervals, Remarks& remarks) const {
  std::vector<std::pair<double, Intervals>> stretches;
  for (const Interval& interval : intervals) {
    if (stretches.empty() || interval.minute - stretches.back().second.back().minute > kLongestGapMinutes)
      stretches.emplace_back();
    stretches.back().second.push_back(interval);
    for (const auto& entry : header_.movements)
      stretches.back().first += reading(*interval.row, entry.first).value_or(0);
  }
  Intervals& busiest =
      std::ranges::max_element(stretches, {}, [](const auto& stretch) { return stretch.first; })->second;
  if (stretches.size() > 1)
    remarks.assume("of {} separate counts the busiest, from {}, is used; --from and --to pick another",
                   stretches.size(), clock_text(busiest.front().minute));
  return std::move(busiest);
}

std::vector<double> CountSheet::series(const Intervals& intervals, int step, Label label,
                                       Remarks& remarks) const {
  std::map<int, double> known;
  for (const Interval& interval : intervals) {
    const std::optional<double> count = reading(*interval.row, label);
    if (count > kMaxVolumeVph * step / 60)
      table_.reject_at(*interval.row,
                       fmt::format("{} is over the limit of {:g} veh/h", label.name(), kMaxVolumeVph));
    if (count) known[interval.minute] = *count;
  }
  std::vector<double> volumes_vph;
  for (int minute = intervals.front().minute; !known.empty() && minute <= intervals.back().minute;
       minute += step) {
    const auto after =
        known.lower_bound(minute) == known.end() ? std::prev(known.end()) : known.lower_bound(minute);
    const auto before = after == known.begin() || after->first <= minute ? after : std::prev(after);
    const double count = std::round(before == after ? after->second
                                                    : std::lerp(before->second, after->second,
                                                                static_cast<double>(minute - before->first) /
                                                                    (after->first - before->first)));
    volumes_vph.push_back(to_tenths(count * 60 / step));
    const auto interval = std::ranges::find(intervals, minute, &Interval::minute);
    if (known.contains(minute) || interval == intervals.end()) continue;
    remarks
        .warn("{} is missing at {}, and is taken to be {:g} from the readings beside it", label.name(),
              clock_text(minute), count)
        .place = fmt::format("{}: line {}", name(), interval->row->line);
  }
  return volumes_vph;
}

Counts CountSheet::counts(const std::string& id, const ImportOptions& options, Remarks& remarks) const {
  const Intervals intervals = busiest_stretch(chosen_day(id, options, remarks), remarks);
  std::map<int, size_t> gaps;
  for (size_t index = 1; index < intervals.size(); ++index)
    ++gaps[intervals[index].minute - intervals[index - 1].minute];
  if (gaps.empty()) remarks.assume("the one interval lasts 15 minutes");
  const int step =
      gaps.empty() ? 15
                   : std::ranges::max_element(gaps, {}, [](const auto& gap) { return gap.second; })->first;
  for (size_t index = 1; index < intervals.size(); ++index) {
    const int last = intervals[index - 1].minute;
    const int gap = intervals[index].minute - last;
    if (gap % step != 0)
      table_.reject_at(*intervals[index].row,
                       fmt::format("{} does not fit intervals of {} minutes", clock_text(last + gap), step));
    if (gap > step)
      remarks.warn("the counts from {} to {} are missing, and are taken from those beside them",
                   clock_text(last + step), clock_text(last + gap));
  }
  if (std::cmp_greater_equal((intervals.back().minute - intervals.front().minute) / step, kMaxPeriods))
    reject("{}: junction {} has more intervals than the limit of {}; use --from and --to", name(), id,
           kMaxPeriods);
  if (!header_.unread.empty()) remarks.assume("these columns are not read: {}", join(header_.unread, ", "));

  Counts counts{60.0 * step};
  std::vector<std::string> absent;
  for (const auto& [label, column] : header_.movements) {
    std::vector<double> volumes_vph = series(intervals, step, label, remarks);
    if (volumes_vph.empty()) absent.push_back(label.name());
    if (!volumes_vph.empty()) counts.volumes_vph[label] = std::move(volumes_vph);
  }
  if (counts.volumes_vph.empty()) reject("{}: junction {} has no readings", name(), id);
  if (!absent.empty()) remarks.assume("the counts have no reading at all of {}", join(absent, ", "));
  remarks.assume("the simulation's time 0 is {} in the counts", clock_text(intervals.front().minute));
  return counts;
}

}  // namespace greenveil
