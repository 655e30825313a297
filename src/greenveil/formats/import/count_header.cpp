#include "greenveil/formats/import/count_header.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/count_headings.hpp"
#include "greenveil/formats/numbers.hpp"

namespace greenveil {
namespace {

/// Enough to tell what a column holds.
constexpr size_t kSampleRows = 60;
constexpr size_t kSampleCells = 6000;
constexpr size_t kMostTotalColumns = 64;

/// From the surest.
const std::vector<std::string> kIdHeadings = {
    "intid",      "intersectionid", "junctionid", "siteid",   "nodeid",
    "locationid", "intersection",   "junction",   "node",     "site",
    "id",         "sitecode",       "sitenumber", "signalid", "intersectionname",
    "sitename",   "locationname",   "location",   "countid",  "studyid"};

std::optional<double> plain_number(const std::string& cell) {
  return parse_number(replace_all(cell, ",", "."));
}

bool title_has(const CountColumn& column, std::initializer_list<std::string_view> words) {
  const std::vector<std::string> tokens = tokens_of(column.title);
  const std::string whole = key_of(column.title);
  return std::ranges::any_of(words, [&](std::string_view word) {
    return std::ranges::count(tokens, word) > 0 ||
           (word.size() >= 4 && tokens.size() == 1 && (whole.starts_with(word) || whole.ends_with(word)));
  });
}

std::optional<TimeSpan> span_in_style(const std::string& cell, CountHeader::Times times) {
  const std::optional<double> number =
      times == CountHeader::Times::kClock ? std::nullopt : plain_number(cell);
  if (!(number >= 0 && number < 1e5)) return span_from(cell);
  if (times == CountHeader::Times::kDays)
    return TimeSpan{static_cast<int>(std::lround(std::fmod(*number, 1) * kMinutesInADay))};
  return *number <= 24 && *number == std::floor(*number)
             ? std::optional(TimeSpan{60 * static_cast<int>(*number)})
             : std::nullopt;
}

class HeaderReader {
 public:
  HeaderReader(std::span<const Row> headings, std::span<const Row> following, const CountChoices& choices) {
    header_.row = &headings.back();
    size_t width = 0;
    size_t cells = 0;
    for (const Row& row : following.first(std::min(following.size(), kSampleRows))) {
      if (cells > kSampleCells) break;
      cells += row.cells.size();
      const bool has_numbers = std::ranges::any_of(row.cells, looks_numeric);
      if (has_numbers) sample_.push_back(&row);
      if (has_numbers) width = std::max(width, row.cells.size());
    }
    for (const Row& row : headings) width = std::max(width, row.cells.size());
    header_.width = width;
    StackedHeadings stacked = stack_headings(headings, width, choices);
    header_.off_centre = stacked.off_centre;
    free_ = std::move(stacked.columns);
  }

  std::optional<CountHeader> read() {
    find_keys();
    find_values();
    if (header_.values.size() + header_.unmotorised.size() < (header_.long_form() ? 1 : 2))
      return std::nullopt;
    part_repeats();
    find_date_and_id();
    if (!header_.times_across()) find_times();
    for (CountColumn& column : free_) {
      const CountWords& words = column.words;
      const bool total = words.total && !words.summary && !words.measure && !words.exit &&
                         words.sense != CompassSense::kExit && !title_has(column, {"in", "out"}) &&
                         header_.totals.size() < kMostTotalColumns;
      (total ? header_.totals : header_.unread).push_back(std::move(column));
    }
    return std::move(header_);
  }

 private:
  /// Of the column's cells that are not empty, or 0 if all are.
  template <typename Test>
  [[nodiscard]] double share(const CountColumn& column, Test test) const {
    double filled = 0;
    double passed = 0;
    for (const Row* row : sample_) {
      if ((*row)[column.index].empty()) continue;
      ++filled;
      passed += test((*row)[column.index]) ? 1 : 0;
    }
    return filled == 0 ? 0 : passed / filled;
  }

  [[nodiscard]] size_t distinct(const CountColumn& column) const {
    std::set<std::string_view> cells;
    for (const Row* row : sample_) cells.insert((*row)[column.index]);
    return cells.size();
  }

  /// Takes the free column that `score` puts highest above 0, or the first of equals.
  template <typename Score>
  std::optional<CountColumn> take_best(Score score) {
    auto best = free_.end();
    double most = 0;
    for (auto column = free_.begin(); column != free_.end(); ++column) {
      const auto points = static_cast<double>(score(*column));
      if (points > most) best = column;
      most = std::max(most, points);
    }
    if (best == free_.end()) return std::nullopt;
    CountColumn taken = std::move(*best);
    free_.erase(best);
    return taken;
  }

  template <typename Score>
  std::optional<size_t> take_index(Score score) {
    const std::optional<CountColumn> column = take_best(score);
    return column ? std::optional(column->index) : std::nullopt;
  }

  [[nodiscard]] KeyColumn key_in(const CountColumn& column) const {
    const auto mostly = [&](bool among_turns, auto test) {
      return share(column, [&](const std::string& cell) { return test(count_words_in(cell, among_turns)); }) >
             0.5;
    };
    KeyColumn key{column.index, column.words.sense};
    if (column.words.label()) return key;
    const bool of_turns = title_has(column, {"movement", "turn", "mvmt", "maneuver", "manoeuvre"});
    key.lanes =
        std::set<std::string>{"lane", "laneid", "laneno", "lanenumber"}.contains(key_of(column.title));
    key.classes = title_has(column, {"class", "classification"}) && !column.words.count &&
                  column.title.find_first_of("0123456789") == std::string::npos;
    if (share(column, looks_numeric) > 0.5) return key;
    if (column.words.has_named_class() &&
        share(column, [](const std::string& cell) { return truth_of(cell).has_value(); }) == 1) {
      key.classes = true;
      key.flagged_class = column.title;
      return key;
    }
    key.directions = mostly(of_turns, [&](const CountWords& words) {
      return words.heading || (words.compass && key.sense != CompassSense::kExit);
    });
    key.turns = mostly(!key.directions && key.sense == CompassSense::kUnsaid ? true : of_turns,
                       [&](const CountWords& words) {
                         return (words.has_turn() && !words.strays) ||
                                (words.compass && key.sense == CompassSense::kExit);
                       });
    // A street's name may have NB in it, and the weather may be light.
    key.directions = key.directions && (key.sense != CompassSense::kUnsaid || of_turns ||
                                        mostly(false, [](const CountWords& words) { return !words.strays; }));
    key.classes =
        key.classes || ((column.title.empty() ||
                         title_has(column, {"type", "mode", "vehicle", "category", "group", "user"})) &&
                        mostly(false, [](const CountWords& words) { return words.has_class(); }));
    return key;
  }

  void find_keys() {
    // Where the headings give the movements, a cell that looks like a direction is something else.
    const bool wide = std::ranges::count_if(free_, [](const CountColumn& column) {
                        return column.words.label().has_value();
                      }) >= 2;
    std::erase_if(free_, [&](const CountColumn& column) {
      KeyColumn key = key_in(column);
      if (wide) key.directions = key.turns = false;
      const bool is_key = key.directions || key.turns || key.classes || key.lanes;
      if (is_key) header_.keys.push_back(key);
      return is_key;
    });
  }

  void find_values() {
    const bool keyed_direction = std::ranges::any_of(header_.keys, &KeyColumn::directions);
    const bool keyed_turn = std::ranges::any_of(header_.keys, &KeyColumn::turns);
    size_t times = 0;
    for (CountColumn& column : free_) {
      if (keyed_direction && keyed_turn) column.span = span_from((*header_.row)[column.index]);
      times += static_cast<size_t>(column.span.has_value());
    }
    std::erase_if(free_, [&](const CountColumn& column) {
      const CountWords& words = column.words;
      const bool speaks = words.has_direction() || words.has_turn() ||
                          ((words.has_class() || words.count || words.total || key_of(column.title) == "n") &&
                           !words.strays && share(column, looks_numeric) > 0.5);
      const bool value = times > 0 ? column.span.has_value()
                                   : speaks && !words.measure && (words.heading || keyed_direction) &&
                                         (words.has_turn() || keyed_turn);
      if (words.unmotorised() && (value || words.heading || !header_.values.empty())) {
        header_.unmotorised.push_back(column);
        return true;
      }
      if (value) header_.values.push_back(column);
      if (value && keyed_direction && key_of(column.title) == "n") header_.values.back().words = {};
      return value;
    });
  }

  /// Of two columns for one count, the plainer heading is the count. A table beside this one is left unread.
  void part_repeats() {
    using Counted = std::tuple<std::optional<int>, std::optional<Turn>, std::optional<int>, std::string,
                               std::string, int>;
    const auto doubt = [](const CountColumn& column) {
      return 2 * static_cast<int>(column.words.strays) +
             static_cast<int>(column.words.total || column.words.summary);
    };
    std::map<Counted, size_t> places;
    std::set<Label> plainly_named;
    for (const CountColumn& column : header_.values) {
      if (const std::optional<Label> label = column.words.label(); label && !column.words.strays)
        plainly_named.insert(*label);
    }
    std::vector<CountColumn> kept;
    bool beside = false;
    size_t table_begins = 0;
    for (CountColumn& column : header_.values) {
      const CountWords& words = column.words;
      const std::optional<Label> label = words.label();
      const size_t gap = kept.empty() ? column.index : kept.back().index + 1;
      if (std::ranges::any_of(free_, [&](const CountColumn& other) {
            return other.index >= gap && other.index < column.index && !other.words.total;
          }))
        table_begins = kept.size();
      const Counted counted{words.heading,
                            words.turn,
                            words.exit,
                            words.part,
                            words.has_named_class() ? words.vehicles : "",
                            column.span ? column.span->start : -1};
      const auto earlier = places.find(counted);
      beside = beside || (earlier != places.end() && earlier->second < table_begins &&
                          doubt(column) == doubt(kept[earlier->second]));
      if (beside || (words.strays && label && plainly_named.contains(*label))) {
        header_.unread.push_back(std::move(column));
      } else if (earlier == places.end()) {
        places[counted] = kept.size();
        kept.push_back(std::move(column));
      } else {
        CountColumn& first = kept[earlier->second];
        if (doubt(column) == doubt(first) && !header_.given_twice)
          header_.given_twice = label ? label->name() : column.title;
        if (doubt(column) < doubt(first)) std::swap(column, first);
        header_.unread.push_back(std::move(column));
      }
    }
    header_.values = std::move(kept);
  }

  void find_date_and_id() {
    header_.id = take_index([&](const CountColumn& column) {
      const auto found = std::ranges::find(
          kIdHeadings,
          key_of((*header_.row)[column.index].empty() ? column.title : (*header_.row)[column.index]));
      const bool numbers_rows = found != kIdHeadings.end() && *found == "id" && sample_.size() > 2 &&
                                distinct(column) == sample_.size() &&
                                (header_.long_form() || column.title.starts_with('_') || has_a_time_a_row());
      const bool names_a_place =
          title_has(column, {"intersection", "junction", "site", "location", "signal", "station"}) &&
          title_has(column, {"id", "uid", "no", "number", "code", "name"});
      return numbers_rows ? 0 : 2 * (kIdHeadings.end() - found) + static_cast<int>(names_a_place);
    });
    header_.date = take_index([&](const CountColumn& column) {
      if (title_has(column, {"time", "timestamp"})) return 0;
      const bool dates = share(column, [](const std::string& cell) {
                           return cell.find_first_of("/-. ") != std::string::npos && !span_from(cell) &&
                                  (iso_date(day_key(cell), true) || iso_date(day_key(cell), false));
                         }) > 0.5;
      return 2 * static_cast<int>(title_has(column, {"date"})) + 2 * static_cast<int>(dates) +
             static_cast<int>(key_of(column.title) == "day");
    });
  }

  [[nodiscard]] bool has_a_time_a_row() const {
    return std::ranges::any_of(free_, [&](const CountColumn& column) {
      return title_has(column, {"time", "start"}) && distinct(column) == sample_.size();
    });
  }

  [[nodiscard]] CountHeader::Times style_of(const CountColumn& column) const {
    const auto hour = [](const std::string& cell) { return cell.size() <= 2 && plain_number(cell) <= 24; };
    const auto clock = [](const std::string& cell) { return cell.size() > 2 && span_from(cell); };
    const auto days = [](const std::string& cell) {
      return cell.size() > 6 && plain_number(cell) && span_from(cell);
    };
    if (share(column, days) > 0.25) return CountHeader::Times::kDays;
    return title_has(column, {"hour", "hr"}) && share(column, hour) > 0.5 && share(column, clock) == 0
               ? CountHeader::Times::kHours
               : CountHeader::Times::kClock;
  }

  void find_times() {
    const auto ends = [](const CountColumn& column) {
      return title_has(column, {"end", "ends", "ending", "ended", "endtime", "timeend", "intervalend",
                                "periodend", "to", "until", "finish", "stop"}) &&
             !title_has(column, {"start", "from", "begin"});
    };
    const auto named = [](const CountColumn& column) {
      return title_has(column, {"time", "start", "begin", "beginning", "interval", "period", "timestamp",
                                "hour", "hr", "from", "bin"}) &&
             !column.words.total;
    };
    // Bare numbers are times only under a heading that says so, or under none before the counts.
    const auto holds_times = [&](const CountColumn& column) {
      const bool may_be_bare =
          named(column) || ends(column) ||
          (column.title.empty() && !header_.values.empty() && column.index < header_.values.front().index);
      const CountHeader::Times style = style_of(column);
      return share(column, [&](const std::string& cell) {
        return span_in_style(cell, style) && (may_be_bare || cell.find(':') != std::string::npos);
      });
    };
    const auto in_seconds = [](const CountColumn& column) {
      return title_has(column, {"s", "sec", "secs", "seconds"});
    };
    const auto is_length = [&](const CountColumn& column) {
      const double most = in_seconds(column) ? 7200 : 120;
      return title_has(column, {"duration", "length", "interval", "minutes", "bin"}) &&
             distinct(column) == 1 && share(column, [&](const std::string& cell) {
                                        return plain_number(cell) >= 1 && plain_number(cell) <= most;
                                      }) == 1;
    };
    std::optional<CountColumn> time = take_best([&](const CountColumn& column) {
      if (ends(column) || holds_times(column) == 0 || is_length(column)) return 0.0;
      const bool before_counts = header_.values.empty() || column.index < header_.values.front().index;
      return (holds_times(column) > 0.3 ? 1000.0 : 0) + (before_counts ? 500 : 0) +
             (named(column) ? 1.5 : 1) * static_cast<double>(distinct(column));
    });
    header_.times_end = !time;
    if (!time)
      time = take_best([&](const CountColumn& column) { return ends(column) ? holds_times(column) : 0; });
    header_.times_end = header_.times_end && time;
    if (!time && header_.date &&
        share({*header_.date}, [](const std::string& cell) { return span_from(cell).has_value(); }) > 0)
      time = CountColumn{*header_.date};
    if (!time) time = take_best(named);
    if (!time) return;
    header_.time = time->index;
    header_.time_title = time->title;
    header_.times = style_of(*time);
    if (header_.times == CountHeader::Times::kHours)
      header_.minute = take_index([](const CountColumn& column) {
        return title_has(column, {"minute", "min"});
      });
    if (!header_.times_end)
      header_.end = take_index([&](const CountColumn& column) {
        const bool next_to =
            column.title.empty() && column.index > time->index && column.index <= time->index + 2;
        return (ends(column) || next_to) && holds_times(column) > 0.5 &&
               (distinct(column) > 1 || distinct(*time) == 1);
      });
    if (const std::optional<CountColumn> length = take_best(is_length)) {
      header_.length = length->index;
      header_.length_in_seconds = in_seconds(*length);
    }
    header_.half_day = take_index([&](const CountColumn& column) {
      return share(column, [](const std::string& cell) {
               return key_of(cell) == "am" || key_of(cell) == "pm";
             }) > 0.5;
    });
  }

  std::vector<const Row*> sample_;
  std::vector<CountColumn> free_;  ///< Those that have no job yet.
  CountHeader header_;
};

/// Cheap, since it is asked of every row that is not a count.
bool may_end_a_header(const Row& row) {
  size_t telling = 0;
  size_t filled = 0;
  size_t numbers = 0;
  size_t times = 0;
  for (const std::string& cell : row.cells) {
    const CountWords words = count_words_in(cell, true);
    filled += static_cast<size_t>(!cell.empty());
    numbers += static_cast<size_t>(looks_numeric(cell));
    times += static_cast<size_t>(cell.find(':') != std::string::npos && span_from(cell));
    telling += static_cast<size_t>(words.has_turn() || words.has_direction() ||
                                   (!words.strays && (words.has_class() || words.count || words.total)));
  }
  return filled >= 2 && (numbers == 0 ? telling > 0 || times > 1 : telling >= 2 + numbers);
}

}  // namespace

bool CountHeader::long_form() const {
  return std::ranges::any_of(keys, [](const KeyColumn& key) { return key.directions || key.turns; });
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

std::optional<CountHeader> count_header_in(std::span<const Row> headings, std::span<const Row> following,
                                           const CountChoices& choices) {
  if (!may_end_a_header(headings.back())) return std::nullopt;
  return HeaderReader(headings, following, choices).read();
}

std::optional<bool> truth_of(const std::string& cell) {
  const std::string key = key_of(cell);
  if (key == "true" || key == "yes" || key == "y") return true;
  return key == "false" || key == "no" || key == "n" ? std::optional(false) : std::nullopt;
}

bool looks_numeric(const std::string& cell) {
  return !cell.empty() && cell.back() >= '0' && cell.back() <= '9' &&
         (parse_number(cell) || parse_spelled_number(cell, '.') || parse_spelled_number(cell, ','));
}

std::string column_letters(size_t index) {
  return (index >= 26 ? column_letters(index / 26 - 1) : "") + static_cast<char>('A' + index % 26);
}

}  // namespace greenveil
