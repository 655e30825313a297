#include "greenveil/formats/import/count_header.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <set>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/count_columns.hpp"
#include "greenveil/formats/import/count_headings.hpp"
#include "greenveil/formats/import/count_time_columns.hpp"
#include "greenveil/formats/numbers.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostTotalColumns = 64;

/// From the surest.
const std::vector<std::string> kIdHeadings = {
    "intid",      "intersectionid", "junctionid", "siteid",   "nodeid",
    "locationid", "intersection",   "junction",   "node",     "site",
    "id",         "sitecode",       "sitenumber", "signalid", "intersectionname",
    "sitename",   "locationname",   "location",   "countid",  "studyid"};

class HeaderReader {
 public:
  HeaderReader(std::span<const Row> headings, std::span<const Row> following, const CountChoices& choices)
      : sample_(following) {
    header_.row = &headings.back();
    header_.width = sample_.width();
    for (const Row& row : headings) header_.width = std::max(header_.width, row.cells.size());
    StackedHeadings stacked = stack_headings(headings, header_.width, choices);
    header_.off_centre = stacked.off_centre;
    free_ = std::move(stacked.columns);
  }

  std::optional<CountHeader> read(const CountWords& sheet) {
    find_keys();
    take_direction_from(sheet);
    guess_throughs();
    find_values();
    if (header_.values.empty()) take_the_only_numbers();
    if (header_.values.size() + header_.unmotorised.size() < (header_.long_form() ? 1 : 2))
      return std::nullopt;
    part_repeats();
    find_date_and_id();
    if (!header_.times_across()) find_time_columns(sample_, free_, header_);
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
  [[nodiscard]] bool holds_classes(const CountColumn& column) const {
    const bool titled = column.title.empty() || title_has(column, {"type", "mode", "vehicle", "category",
                                                                   "group", "user", "description"});
    // Rain and traffic may be light or heavy too.
    const auto is_sure = [](const CountWords& words) {
      return !words.strays && words.vehicles != "heavy" && words.vehicles != "medium";
    };
    const auto share = [&](bool sure) {
      return sample_.share(column, [&](const std::string& cell) {
        const CountWords words = count_words_in(cell);
        return words.has_class() && (!sure || (is_sure(words) && key_of(cell) != "light"));
      });
    };
    return share(false) > 0.5 && (titled || share(true) > 0);
  }

  [[nodiscard]] KeyColumn key_in(const CountColumn& column) const {
    const auto mostly = [&](bool among_turns, auto test) {
      return sample_.share(column, [&](const std::string& cell) {
        return test(count_words_in(cell, among_turns));
      }) > 0.5;
    };
    KeyColumn key{column.index, column.words.sense};
    if (column.words.label()) return key;
    const bool of_turns = title_has(column, {"movement", "turn", "mvmt", "maneuver", "manoeuvre"});
    key.lanes =
        std::set<std::string>{"lane", "laneid", "laneno", "lanenumber"}.contains(key_of(column.title));
    key.classes = title_has(column, {"class", "classification"}) && !column.words.count &&
                  column.title.find_first_of("0123456789") == std::string::npos;
    if (sample_.share(column, looks_numeric) > 0.5) return key;
    if (column.words.has_named_class() &&
        sample_.share(column, [](const std::string& cell) { return truth_of(cell).has_value(); }) == 1) {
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
    key.classes = key.classes || holds_classes(column);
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

  void take_direction_from(const CountWords& sheet) {
    if (std::ranges::any_of(header_.keys, &KeyColumn::directions) ||
        std::ranges::any_of(free_, [](const CountColumn& column) { return column.words.has_direction(); }))
      return;
    for (CountColumn& column : free_) {
      if (column.words.has_turn()) column.words.take_direction(sheet);
    }
  }

  /// Whatever it is called, what stands between an approach's left and right goes through.
  void guess_throughs() {
    for (size_t place = 1; place + 1 < free_.size(); ++place) {
      CountWords& words = free_[place].words;
      const auto is_turn = [&](Turn turn) {
        return [&, turn](const CountColumn& other) {
          return other.words.heading == words.heading && other.words.turn == turn;
        };
      };
      const std::array beside = {free_[place - 1], free_[place + 1]};
      if (!words.strays || words.has_turn() || words.unmotorised() || words.measure || words.total ||
          std::ranges::none_of(beside, is_turn(Turn::kLeft)) ||
          std::ranges::none_of(beside, is_turn(Turn::kRight)) ||
          std::ranges::any_of(free_, [&](const CountColumn& other) {
            return is_turn(Turn::kThrough)(other) && !other.is_a_guess;
          }))
        continue;
      words.turn = Turn::kThrough;
      free_[place].is_a_guess = true;
    }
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
                           !words.strays && sample_.share(column, looks_numeric) > 0.5);
      const bool value = times > 0 ? column.span.has_value()
                                   : speaks && !words.measure && (words.heading || keyed_direction) &&
                                         (words.has_turn() || keyed_turn);
      if (words.unmotorised() && (value || words.heading || !header_.values.empty())) {
        header_.unmotorised.push_back(column);
        return true;
      }
      if (value) header_.values.push_back(column);
      // The n of n_vehicles is not the north.
      if (value && keyed_direction && !words.turn &&
          (key_of(column.title) == "n" || (words.count && title_has(column, {"n"}))))
        header_.values.back().words = {};
      return value;
    });
  }

  /// In long form, the counts may have any title.
  void take_the_only_numbers() {
    const auto may_be_counts = [&](const CountColumn& column) {
      return !column.words.measure &&
             !title_has(column, {"id", "time", "date", "year", "month", "day", "hour", "minute"}) &&
             sample_.share(column, looks_numeric) == 1 && sample_.distinct(column) > 1;
    };
    if (std::ranges::none_of(header_.keys, &KeyColumn::directions) ||
        std::ranges::none_of(header_.keys, &KeyColumn::turns) ||
        std::ranges::count_if(free_, may_be_counts) != 1)
      return;
    header_.values.push_back(take_best(free_, may_be_counts).value_or(CountColumn()));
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
    header_.id = take_index(free_, [&](const CountColumn& column) {
      const auto found = std::ranges::find(
          kIdHeadings,
          key_of((*header_.row)[column.index].empty() ? column.title : (*header_.row)[column.index]));
      const bool numbers_rows = found != kIdHeadings.end() && *found == "id" && sample_.size() > 2 &&
                                sample_.distinct(column) == sample_.size() &&
                                (header_.long_form() || column.title.starts_with('_') || has_a_time_a_row());
      const bool names_a_place =
          title_has(column, {"intersection", "junction", "site", "location", "signal", "station"}) &&
          title_has(column, {"id", "uid", "no", "number", "code", "name"});
      return numbers_rows ? 0 : 2 * (kIdHeadings.end() - found) + static_cast<int>(names_a_place);
    });
    header_.date = take_index(free_, [&](const CountColumn& column) {
      if (title_has(column, {"time", "timestamp"})) return 0;
      const bool dates = sample_.share(column, [](const std::string& cell) {
        return cell.find_first_of("/-. ") != std::string::npos && !span_from(cell) &&
               (iso_date(day_key(cell), true) || iso_date(day_key(cell), false));
      }) > 0.5;
      return 2 * static_cast<int>(title_has(column, {"date"})) + 2 * static_cast<int>(dates) +
             static_cast<int>(key_of(column.title) == "day");
    });
  }

  [[nodiscard]] bool has_a_time_a_row() const {
    return std::ranges::any_of(free_, [&](const CountColumn& column) {
      return title_has(column, {"time", "start"}) && sample_.distinct(column) == sample_.size();
    });
  }

  CountSample sample_;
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
                                   (!words.strays && (words.has_class() || words.count || words.total ||
                                                      words.sense != CompassSense::kUnsaid)));
  }
  return filled >= 2 && (numbers == 0 ? telling > 0 || times > 1 : telling >= 2 + numbers);
}

}  // namespace

bool CountHeader::long_form() const {
  return std::ranges::any_of(keys, [](const KeyColumn& key) { return key.directions || key.turns; });
}

std::optional<CountHeader> count_header_in(std::span<const Row> headings, std::span<const Row> following,
                                           const CountWords& sheet, const CountChoices& choices) {
  if (!may_end_a_header(headings.back())) return std::nullopt;
  return HeaderReader(headings, following, choices).read(sheet);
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

bool has_figures(const std::string& cell) {
  return looks_numeric(cell) ||
         (cell.ends_with('%') && looks_numeric(std::string(trim(cell.substr(0, cell.size() - 1)))));
}

std::string column_letters(size_t index) {
  return (index >= 26 ? column_letters(index / 26 - 1) : "") + static_cast<char>('A' + index % 26);
}

}  // namespace greenveil
