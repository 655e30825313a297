#include "greenveil/formats/import/count_rows.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/count_captions.hpp"
#include "greenveil/formats/import/count_clock.hpp"
#include "greenveil/formats/import/count_keys.hpp"
#include "greenveil/formats/import/count_left_out.hpp"
#include "greenveil/formats/import/count_peak_hours.hpp"
#include "greenveil/formats/import/count_totals.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostTitleRows = 500;
constexpr size_t kMostHeadingRows = 5;
/// In rows that are not counts. Each is costly to read, and no real table has as many.
constexpr size_t kMostWordedCells = 20'000;

/// Other counts are cells of the table, which has its own limit.
constexpr size_t kMostCountsPastRowEnds = 2'000'000;
constexpr size_t kMostCountRows = 4'000'000;

CountCell::State state_of_gap(const std::string& cell) {
  static const std::set<std::string> kMissingWords = {"", "na", "nan", "null", "none", "missing", "x"};
  if (cell.empty() || cell == "-" || cell == "\u2013" || cell == "\u2014") return CountCell::State::kBlank;
  const bool ascii = std::ranges::all_of(cell, [](unsigned char letter) { return letter < 0x80; });
  return ascii && kMissingWords.contains(key_of(cell)) ? CountCell::State::kMissing
                                                       : CountCell::State::kFaulty;
}

class CountRowReader {
 public:
  CountRowReader(const Table& table, const CountChoices& choices, CountTimes times)
      : table_(table),
        rows_(table.rows()),
        choices_(choices),
        totals_(table),
        keys_(choices),
        approach_(approach_of_sheet(table.sheet().value_or(""), choices)),
        class_(class_of_sheet(table.sheet().value_or(""))) {
    gather_hints({0, {table.sheet().value_or("")}}, read_.hints);
    read_.says_all_vehicles = class_.vehicles == kAllVehicles;
    if (times == CountTimes::kImplied)
      peak_hours_.emplace().note(caption_in({0, {table.sheet().value_or("")}}));
  }

  CountRows read() {
    for (size_t index = 0; index < rows_.size() && (last_header_ != nullptr || index < kMostTitleRows);
         ++index) {
      if (read_counts(rows_[index])) {
        first_heading_ = index + 1;
        continue;
      }
      worded_cells_ += std::ranges::count_if(
          rows_[index].cells, [](const std::string& cell) { return !cell.empty() && !has_figures(cell); });
      if (worded_cells_ > kMostWordedCells && last_header_ == nullptr) break;
      if (worded_cells_ > kMostWordedCells)
        table_.reject_at(
            rows_[index],
            fmt::format("more cells of words outside the counts than the limit of {}", kMostWordedCells));
      if (read_header(index)) continue;
      if (std::ranges::any_of(rows_[index].cells, has_figures) && (counts_in(rows_[index]) > 0 || !header_)) {
        read_figures(index);
      } else {
        read_caption(rows_[index]);
      }
    }
    report();
    return std::move(read_);
  }

 private:
  [[nodiscard]] size_t counts_in(const Row& row) const {
    if (!header_) return 0;
    return std::ranges::count_if(header_->values,
                                 [&](const CountColumn& column) { return has_figures(row[column.index]); });
  }

  bool read_header(size_t index) {
    const size_t first = std::max(first_heading_, index + 1 - std::min(index + 1, kMostHeadingRows));
    std::optional<CountHeader> header = count_header_in(rows_.subspan(first, index + 1 - first),
                                                        rows_.subspan(index + 1), approach_, choices_);
    if (!header) return false;
    header_ = std::move(header);
    last_header_ = header_->row;
    block_rows_ = 0;
    keys_.begin_block(*header_);
    begin_section();
    for (const CountColumn& column : header_->unread) {
      if (column.index == 0 && column.words.has_named_class() && !column.words.strays) class_ = column.words;
    }
    if (header_->time) {
      const std::string& title = (*header_->row)[*header_->time];
      const CountWords corner = count_words_in(title);
      if (corner.has_named_class() && !corner.strays) class_ = corner;
      clock_.set_after_noon(caption_in({0, {title}}).after_noon);
      if (read_.rows.empty()) gather_hints({0, {title}}, read_.hints);
    }
    return true;
  }

  void begin_section() {
    ++section_;
    totals_.mark();
  }

  void read_caption(const Row& row) {
    const CountCaption caption = caption_in(row);
    const size_t words =
        !header_ ? 0 : std::ranges::count_if(header_->values, [&](const CountColumn& column) {
          const std::string& cell = row[column.index];
          return state_of_gap(cell) == CountCell::State::kFaulty && !cell.starts_with('=') &&
                 !cell.starts_with('#');
        });
    // The headings of some other table.
    if (block_rows_ > 0 && words >= 2 && 2 * words >= header_->values.size()) header_.reset();
    const bool formulas =
        std::ranges::any_of(row.cells, [](const std::string& cell) { return cell.starts_with('='); });
    const bool yields_to_sheet = caption.vehicles && !caption.vehicles->has_named_class() &&
                                 class_.has_named_class() && read_.rows.empty() && table_.sheet();
    const auto filled =
        std::ranges::count_if(row.cells, [](const std::string& cell) { return !cell.empty(); });
    if (caption.vehicles && !yields_to_sheet && !formulas && filled <= 3) {
      class_ = *caption.vehicles;
      read_.says_all_vehicles = read_.says_all_vehicles || class_.vehicles == kAllVehicles;
    }
    clock_.set_after_noon(caption.after_noon);
    if (peak_hours_) peak_hours_->note(caption);
    if (caption.day &&
        !(header_ && header_->date && block_rows_ > 0 && !caption.summary && row[*header_->date].empty()))
      day_ = *caption.day;
    summary_ = caption.summary || (summary_ && section_rows_ == 0);
    section_rows_ = 0;
    if (read_.rows.empty()) gather_hints(row, read_.hints);
    if (std::ranges::any_of(row.cells, has_figures)) leave_out(row, left_out_.notes);
    begin_section();
  }

  /// The words before a row's counts.
  [[nodiscard]] std::string label_of(const Row& row) const {
    for (size_t column = 0; column < row.cells.size(); ++column) {
      const std::string& cell = row[column];
      if (header_ && !header_->values.empty() && column >= header_->values.front().index && has_figures(cell))
        break;
      if (!cell.empty() && !has_figures(cell)) return cell;
    }
    return "";
  }

  void leave_out(const Row& row, Unused& unused) {
    unused.add(label_of(row));
    unused.lines.insert(row.line);
  }

  /// A row with numbers, but no time.
  void read_figures(size_t index) {
    const Row& row = rows_[index];
    if (!header_ || !(header_->time || header_->times_across())) {
      const bool like_counts = std::ranges::count_if(row.cells, looks_numeric) >= 3 &&
                               std::ranges::any_of(row.cells, [](const std::string& cell) {
                                 return cell.find(':') != std::string::npos && span_from(cell);
                               });
      if (read_.rows.empty() && !header_ && !like_counts) return read_caption(row);
      const CountWords words = count_words_in(label_of(row));
      const bool sums_up =
          !read_.rows.empty() && (words.total || words.summary || words.measure || words.has_class());
      return leave_out(row, class_.unmotorised()                   ? left_out_.unmotorised_rows
                            : (like_counts || header_) && !sums_up ? left_out_.puzzling_rows
                                                                   : left_out_.notes);
    }
    const std::string label = label_of(row);
    const CountWords words = count_words_in(label);
    const bool claims = words.total && !words.strays && !words.summary && !words.measure &&
                        !words.has_named_class() && header_->keys.empty() && !class_.unmotorised();
    const CountTotals::Match match = totals_.check_down(*header_, row, claims);
    if (match.whole || claims) vouch_for_blanks(match);
    if (match.whole || words.total) totals_.mark();
    if (match.whole && (words.total || words.summary || label.empty())) return;

    const std::string time = header_->time ? row[*header_->time] : "";
    const bool known = words.total || words.summary || words.measure || words.has_class();
    const bool worded = known || std::ranges::count_if(time, [](unsigned char letter) {
                                   return std::isalpha(letter) != 0;
                                 }) >= 3;
    const bool damaged = time.starts_with('#') || time.starts_with('=') ||
                         (!worded && time.find_first_of("0123456789") != std::string::npos);
    const bool after_counts = first_heading_ == index || (index > 0 && &rows_[index - 1] == header_->row);
    const bool among_counts = after_counts && index + 1 < rows_.size() && header_->span_of(rows_[index + 1]);
    if (after_counts && (damaged || (time.empty() && !worded && among_counts && block_rows_ > 0)))
      table_.reject_at(row, fmt::format("'{:.40}' is not a time of day", time));

    leave_out(row,
              known || (worded && !damaged && !among_counts) ? left_out_.notes : left_out_.puzzling_rows);
    if (words.summary && !words.total) {
      summary_ = true;
      begin_section();
    }
  }

  void vouch_for_blanks(const CountTotals::Match& match) {
    for (; !blanks_.empty() && blanks_.back().first >= match.first_place; blanks_.pop_back()) {
      CountCell& cell = read_.rows[blanks_.back().first].cells[blanks_.back().second];
      if (match.columns.contains(cell.column)) cell.state = CountCell::State::kBlankInATotal;
    }
  }

  /// Its own, or else that of the row above, which it continues.
  std::optional<TimeSpan> time_of(const Row& row, const std::optional<TimeSpan>& written) {
    if (written) return clock_.read(*header_, row, *written, class_.vehicles);
    const bool keyed =
        std::ranges::any_of(header_->keys, [&](const KeyColumn& key) { return !row[key.index].empty(); });
    if (header_->times_across())
      return keyed && counts_in(row) > 0 ? header_->values.front().span : std::nullopt;
    if (!keyed || !header_->time || !row[*header_->time].empty()) clock_.break_off();
    return clock_.last();
  }

  /// What stands before the counts in columns of no other use, or in place of a date or an id.
  [[nodiscard]] CountWords margin_of(const Row& row) const {
    const size_t end = header_->values.empty() ? 0 : header_->values.front().index;
    for (size_t column = 0; column < end; ++column) {
      if (column == header_->time || std::ranges::count(header_->keys, column, &KeyColumn::index) > 0)
        continue;
      CountWords words = count_words_in(row[column]);
      if (!words.strays && (words.total || words.summary)) return words;
    }
    return {};
  }

  void read_id_and_day(const Row& row, bool timed) {
    const auto labels = [&](size_t column) {
      return row[column].empty() ||
             (!count_words_in(row[column]).strays && count_words_in(row[column]).summary);
    };
    const std::string id = header_->id && !labels(*header_->id) ? id_of(row[*header_->id]) : id_;
    std::string day = day_;
    const std::optional<size_t> dated =
        header_->time && starts_with_a_date(row[*header_->time]) ? header_->time : header_->date;
    if (dated && !labels(*dated)) {
      day = day_key(row[*dated]);
      read_.hints.dotted_dates = std::ranges::count(row[*dated], '.') >= 2;
    }
    if (id != id_ || day != day_) {
      if (!header_->long_form()) totals_.mark();
      if (timed) clock_.break_off();
    }
    id_ = id;
    day_ = day;
  }

  std::optional<TimeSpan> implied_time_of(const Row& row) {
    if (counts_in(row) == 0) return std::nullopt;
    const std::string label = header_->time ? row[*header_->time] : label_of(row);
    return peak_hours_->span_of(
        label, choices_.interval_minutes ? choices_.interval_minutes : read_.hints.interval_minutes);
  }

  bool read_counts(const Row& row) {
    if (!header_) return false;
    const std::optional<TimeSpan> written = peak_hours_ ? implied_time_of(row) : header_->span_of(row);
    if (!written && (header_->keys.empty() || counts_in(row) == 0)) return false;
    const CountWords margin = margin_of(row);
    if (margin.total && !margin.count) return false;
    if (written || header_->times_across()) read_id_and_day(row, written.has_value());
    const std::optional<TimeSpan> span = time_of(row, written);
    if (!span) return false;
    if (header_->given_twice) table_.reject_at(*header_->row, *header_->given_twice + " is given twice");
    if (block_rows_++ == 0) begin_block(*span);
    ++section_rows_;
    left_out_.note_columns(*header_, row);
    const size_t place = read_.rows.size();
    add_cells(row, *span, margin.summary);
    // A row for the whole hour among its quarters is no part of the total under them.
    if (span->minutes.value_or(0) <= block_minutes_ && !class_.unmotorised())
      totals_.add(*header_, row, place);
    return true;
  }

  void begin_block(const TimeSpan& span) {
    block_minutes_ = span.minutes.value_or(0);
    if (header_->off_centre) off_centre_ = true;
    if (!read_.rows.empty()) return;
    CountHints& hints = read_.hints;
    const std::string title = key_of(header_->time_title);
    hints.times_start = hints.times_start || title.find("start") != std::string::npos ||
                        title.find("begin") != std::string::npos;
    hints.times_end = header_->times_end || (hints.times_end && !hints.times_start && !span.minutes);
    hints.hourly_rates =
        hints.hourly_rates ||
        std::ranges::any_of(header_->values, [](const CountColumn& column) { return column.words.rate; });
    if (header_->long_form() && !header_->values.empty())
      gather_hints({0, {header_->values.front().title}}, hints);
  }

  void add_cells(const Row& row, const TimeSpan& span, bool summary) {
    const CountWords keys = keys_.read(*header_, row);
    const std::set<size_t> vouched =
        class_.unmotorised() ? std::set<size_t>() : totals_.check_across(*header_, row);
    const size_t first = read_.rows.size();
    for (const CountColumn& column : header_->values) {
      const CountKind* kind = kind_in(column, row, keys);
      if (kind == nullptr) continue;
      if (read_.rows.size() == first || column.span) {
        read_.rows.push_back({&table_, &row, id_, day_, column.span.value_or(span), section_,
                              summary_ || summary, !header_->keys.empty(), header_->long_form()});
        read_.rows.back().cells.reserve(column.span ? 1 : std::min(header_->values.size(), row.cells.size()));
      }
      const std::optional<double> value = table_.number(row, column.index);
      CountCell cell{kind, value.value_or(0), static_cast<uint32_t>(column.index)};
      if (!value) cell.state = state_of_gap(row[column.index]);
      if (cell.state == CountCell::State::kBlank && vouched.contains(column.index))
        cell.state = CountCell::State::kBlankInATotal;
      if (cell.state == CountCell::State::kBlank)
        blanks_.emplace_back(read_.rows.size() - 1, read_.rows.back().cells.size());
      read_.rows.back().cells.push_back(cell);
    }
    if (read_.rows.size() > kMostCountRows)
      table_.reject_at(row, fmt::format("more rows of counts than the limit of {}", kMostCountRows));
  }

  /// None if the cell is left out.
  const CountKind* kind_in(const CountColumn& column, const Row& row, const CountWords& keys) {
    if (column.index >= row.cells.size() && ++past_row_ends_ > kMostCountsPastRowEnds)
      table_.reject_at(row, fmt::format("more counts missing from the ends of rows than the limit of {}",
                                        kMostCountsPastRowEnds));
    CountWords words = column.words;
    words.take_direction(keys);
    words.take_turn(keys);
    words.take_class(keys);
    if (!words.total) words.take_class(class_);
    const std::optional<Label> label = words.label();
    const bool unmotorised = words.unmotorised() || class_.unmotorised();
    if (unmotorised || !label) {
      if (!has_figures(row[column.index])) return nullptr;
      Unused& unused = unmotorised  ? left_out_.unmotorised_rows
                       : keys.total ? left_out_.notes
                                    : left_out_.puzzling_rows;
      if (!unmotorised) unused.add(join(keys_.cells(), " "));
      unused.lines.insert(row.line);
      return nullptr;
    }
    if (words.compass) senses_.insert(words.sense);
    if (!words.part.empty()) left_out_.parts.add(column.title);
    if (column.is_a_guess) left_out_.guessed_throughs.add(column.title);
    const auto [kind, is_new] = read_.kinds.insert(
        {*label, words.vehicles.empty() ? kAllVehicles : words.vehicles, words.part + keys_.lane()});
    if (is_new) read_.classes.insert(kind->vehicles);
    return &*kind;
  }

  void report() {
    Remarks& remarks = read_.remarks;
    left_out_.report(table_, remarks);
    if (off_centre_)
      remarks.warn("each direction is taken to stand over the middle of its turns, so check the volumes")
          .place = table_.name();
    if (!choices_.compass_is_travel && senses_.contains(CompassSense::kLeg))
      remarks.assume(
          "a point of the compass is the leg that traffic comes from, so S is northbound; --compass travel "
          "makes it southbound");
    if (!choices_.compass_is_travel && senses_.contains(CompassSense::kTravel))
      remarks.assume(
          "a point of the compass is the direction of travel, so S is southbound; --compass leg makes it "
          "northbound");
    totals_.report(remarks);
    if (peak_hours_) peak_hours_->report(remarks);
    if (!read_.rows.empty() || last_header_ == nullptr) return;
    read_.fault = table_.place(*last_header_) +
                  (!left_out_.unmotorised_rows.lines.empty() || (header_ && header_->values.empty())
                       ? ": the counts are all of bicycles or pedestrians"
                   : header_ && !header_->time && !header_->times_across()
                       ? ": the header has no Time column; if this is one count, --interval gives its length"
                       : ": no counts follow the header");
  }

  const Table& table_;
  std::span<const Row> rows_;
  const CountChoices& choices_;
  CountTotals totals_;
  CountKeys keys_;
  CountWords approach_;
  std::optional<PeakHours> peak_hours_;
  CountClock clock_;
  CountRows read_;
  size_t worded_cells_ = 0;
  size_t past_row_ends_ = 0;

  std::optional<CountHeader> header_;
  const Row* last_header_ = nullptr;
  size_t first_heading_ = 0;  ///< The row after the last counts.
  size_t block_rows_ = 0;
  int block_minutes_ = 0;
  size_t section_ = 0;
  size_t section_rows_ = 0;

  // What holds until a row says otherwise.
  CountWords class_;
  bool summary_ = false;
  std::string id_ = "1";
  std::string day_;

  /// The row and cell of each blank that no total has yet covered.
  std::vector<std::pair<size_t, size_t>> blanks_;

  LeftOut left_out_;
  std::set<CompassSense> senses_;
  bool off_centre_ = false;
};

}  // namespace

CountRows read_count_rows(const Table& table, const CountChoices& choices, CountTimes times) {
  return CountRowReader(table, choices, times).read();
}

}  // namespace greenveil
