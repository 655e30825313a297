#include "greenveil/formats/import/count_volumes.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/junction_file.hpp"

namespace greenveil {
namespace {

constexpr size_t kManyBlanks = 3;
/// With this share of blanks, a count plainly writes none for zero.
constexpr double kPlainBlankShare = 0.1;
/// The most vehicles an interval that its neighbours may lead one to expect of a blank that is a zero: where
/// blanks are plainly zeros, and where they only may be.
constexpr double kThinVehicles = 20;
constexpr double kVeryThinVehicles = 5;
/// An interval with no traffic at all is doubtful where the mean is above this.
constexpr double kBusyIntervalVehicles = 50;
/// Shorter intervals are mostly chance, and would size the lanes and the plan for it.
constexpr int kShortestPeriodMinutes = 5;
constexpr size_t kMostSeries = 4096;

struct SeriesEntry {
  const CountRow* row = nullptr;
  const CountCell* cell = nullptr;
};

using CountSeries = std::map<size_t, SeriesEntry>;
using VehiclesByInterval = std::vector<double>;

double sum_of_counts(const VehiclesByInterval& counts) {
  return std::accumulate(counts.begin(), counts.end(), 0.0);
}

void add_counts(VehiclesByInterval& to, const VehiclesByInterval& more) {
  to.resize(more.size());
  std::ranges::transform(to, more, to.begin(), std::plus());
}

double between_neighbours(const std::map<size_t, double>& known, size_t place) {
  if (known.empty()) return 0;
  const auto after = known.lower_bound(place);
  if (after == known.end()) return known.rbegin()->second;
  if (after == known.begin()) return after->second;
  const auto before = std::prev(after);
  return std::lerp(
      before->second, after->second,
      static_cast<double>(place - before->first) / static_cast<double>(after->first - before->first));
}

class VolumeAdder {
 public:
  VolumeAdder(const CountPeriod& period, const BlankHabit& habit, bool rates, const CountChoices& choices,
              Remarks& remarks)
      : period_(period), habit_(habit), rates_(rates), choices_(choices), remarks_(remarks) {}

  std::map<Label, VehiclesByInterval> add_up() {
    std::map<CountKind, CountSeries> all;
    for (const CountRow& row : period_.rows) {
      with_rows_.insert(period_.place_of(row));
      for (const CountCell& cell : row.cells) all[*cell.kind][period_.place_of(row)] = {&row, &cell};
      if (all.size() > kMostSeries)
        row.table->reject_at(*row.row,
                             fmt::format("more movements times classes than the limit of {}", kMostSeries));
    }
    const std::set<std::string> classes = chosen_classes(all);
    std::map<Label, VehiclesByInterval> vehicles;
    std::set<Label> labels;
    for (const auto& [key, series] : all) {
      if (!classes.contains(key.vehicles) && (!choices_.classes.empty() || in_classes_.contains(key.label)))
        continue;
      const VehiclesByInterval counts = filled(key, series);
      if (!counts.empty()) add_counts(vehicles[key.label], counts);
      labels.insert(key.label);
    }
    std::vector<std::string> absent;
    for (const Label& label : labels) {
      if (!vehicles.contains(label)) absent.push_back(label.name());
    }
    if (vehicles.empty())
      reject("{}: junction {} has no readings", period_.rows.front().table->name(), period_.rows.front().id);
    if (!absent.empty()) remarks_.assume("the counts have no reading at all of {}", join(absent, ", "));
    if (by_totals_ > 0)
      remarks_.assume("{} blanks are zeros, as the totals show; --blanks missing fills them in instead",
                      by_totals_);
    if (by_habit_ > 0)
      remarks_.assume(
          "{} blanks are zeros, since the count is thin and never writes a 0; --blanks missing fills them in "
          "instead",
          by_habit_);
    return vehicles;
  }

 private:
  /// Classes are added up, but never to a count that already has them all.
  std::set<std::string> chosen_classes(const std::map<CountKind, CountSeries>& all) {
    std::map<std::string, double> totals;
    for (const auto& [key, series] : all) {
      for (const auto& entry : series) totals[key.vehicles] += entry.second.cell->value;
    }
    std::vector<std::string> names;
    names.reserve(totals.size());
    for (const auto& entry : totals) names.push_back(entry.first);
    std::set<std::string> chosen;
    for (const std::string& wanted : choices_.classes)
      chosen.insert(names[choice_among("class", wanted, names)]);
    if (chosen.empty()) chosen = classes_by_default(totals);
    for (const auto& entry : all) {
      if (chosen.contains(entry.first.vehicles)) in_classes_.insert(entry.first.label);
    }
    if (chosen != std::set<std::string>{kAllVehicles})
      remarks_.tell("the classes counted, as one vehicle each, are: {}; --class picks among them",
                    some_of({chosen.begin(), chosen.end()}));
    return chosen;
  }

  std::set<std::string> classes_by_default(std::map<std::string, double> totals) {
    const auto whole = totals.extract(kAllVehicles);
    std::set<std::string> named;
    double sum = 0;
    for (const auto& [name, total] : totals) {
      named.insert(name);
      sum += total;
    }
    if (whole.empty()) return named;
    if (named.empty()) return {kAllVehicles};
    if (named.size() > 1 && std::ranges::any_of(named, names_cars)) {
      if (sum != whole.mapped())
        remarks_.warn(
            "the classes add up to {:g}, but the count of all vehicles to {:g}; --class {} takes that "
            "instead",
            sum, whole.mapped(), kAllVehicles);
      return named;
    }
    const std::string listed = join({named.begin(), named.end()}, ",");
    if (sum != whole.mapped())
      remarks_.warn(
          "the {:g} of class {:.200} are taken to be among the {:g} vehicles; --class {},{:.200} adds them",
          sum, listed, whole.mapped(), kAllVehicles, listed);
    return {kAllVehicles};
  }

  [[nodiscard]] double checked(const CountKind& key, const SeriesEntry& entry) const {
    const CountCell& cell = *entry.cell;
    const Row& row = *entry.row->row;
    if (cell.state == CountCell::State::kFaulty || cell.value < 0 ||
        (!rates_ && cell.value != std::floor(cell.value))) {
      entry.row->table->reject_at(
          row, fmt::format("{} is '{:.40}', but must be a whole number of vehicles, or * if missing{}",
                           key.label.name(), row[cell.column],
                           row[cell.column].starts_with('=')
                               ? "; open and save the workbook, so that its formulas have results"
                               : ""));
    }
    const double vehicles = rates_ ? cell.value * period_.step / 60 : cell.value;
    if (vehicles > kMaxVolumeVph * period_.step / 60)
      entry.row->table->reject_at(
          row, fmt::format("{} is over the limit of {:g} veh/h", key.label.name(), kMaxVolumeVph));
    return vehicles;
  }

  bool blank_is_zero(const CountKind& key, const SeriesEntry& entry, double expected) {
    const CountCell::State state = entry.cell->state;
    if (state != CountCell::State::kBlank && state != CountCell::State::kBlankInATotal) return false;
    if (choices_.blanks_are_zero) return *choices_.blanks_are_zero;
    if (state == CountCell::State::kBlankInATotal) {
      if (expected > kThinVehicles)
        remarks_
            .warn(
                "{} is blank at {}, and is 0 as the total says, though those beside it suggest {:.0f}; "
                "--blanks missing takes that",
                key.label.name(), clock_text(entry.row->span.start), expected)
            .place = entry.row->table->place(*entry.row->row);
      ++by_totals_;
      return true;
    }
    const bool plainly =
        static_cast<double>(habit_.blanks) >= kPlainBlankShare * static_cast<double>(habit_.cells);
    const bool thin = !habit_.writes_zero && habit_.blanks >= kManyBlanks &&
                      expected <= (plainly ? kThinVehicles : kVeryThinVehicles);
    by_habit_ += static_cast<size_t>(thin);
    return thin;
  }

  /// Empty if it has no reading at all.
  VehiclesByInterval filled(const CountKind& key, const CountSeries& series) {
    std::map<size_t, double> counted;
    for (const auto& [place, entry] : series) {
      const double vehicles = checked(key, entry);
      if (entry.cell->state == CountCell::State::kCounted) counted[place] = vehicles;
    }
    std::map<size_t, double> known = counted;
    for (const auto& [place, entry] : series) {
      if (blank_is_zero(key, entry, between_neighbours(counted, place))) known[place] = 0;
    }
    const CountRow& first = *series.begin()->second.row;
    for (size_t place = 0; place < period_.intervals(); ++place) {
      if (!series.contains(place) && (first.long_form || (first.keyed && with_rows_.contains(place))))
        known[place] = 0;
    }
    VehiclesByInterval counts;
    for (size_t place = 0; !known.empty() && place < period_.intervals(); ++place) {
      counts.push_back(known.contains(place) ? known.at(place)
                                             : std::round(between_neighbours(known, place)));
      if (known.contains(place) || !with_rows_.contains(place)) continue;
      const auto entry = series.find(place);
      const bool blank = entry != series.end() && entry->second.cell->state != CountCell::State::kMissing;
      Remark& remark =
          remarks_.warn("{}{} is missing at {}, and is taken to be {:g} from the readings beside it{}",
                        key.label.name(), key.vehicles == kAllVehicles ? "" : " (" + key.vehicles + ")",
                        clock_text(period_.first() + static_cast<int>(place) * period_.step), counts.back(),
                        blank && !choices_.blanks_are_zero ? "; --blanks zero takes it as 0" : "");
      if (entry != series.end()) remark.place = entry->second.row->table->place(*entry->second.row->row);
    }
    return counts;
  }

  const CountPeriod& period_;
  const BlankHabit& habit_;
  bool rates_;
  const CountChoices& choices_;
  Remarks& remarks_;
  std::set<size_t> with_rows_;
  std::set<Label> in_classes_;  ///< The movements that the chosen classes have counts of.
  size_t by_totals_ = 0;
  size_t by_habit_ = 0;
};

struct CountedVehicles {
  int first = 0;
  int step = 0;
  std::map<Label, VehiclesByInterval> movements;

  [[nodiscard]] std::string clock_at(size_t place) const {
    return clock_text(first + static_cast<int>(place) * step);
  }
  [[nodiscard]] VehiclesByInterval in_all() const {
    VehiclesByInterval totals;
    for (const auto& entry : movements) add_counts(totals, entry.second);
    return totals;
  }
};

void join_short_intervals(CountedVehicles& counted, bool long_form, Remarks& remarks) {
  if (counted.step >= kShortestPeriodMinutes) return;
  int minutes = static_cast<int>(counted.movements.begin()->second.size()) * counted.step;
  int before = 0;
  if (long_form && counted.step == 1 && minutes % kShortestPeriodMinutes != 0) {
    // Its first and last minutes may have had no traffic, and so no rows.
    before = counted.first % kShortestPeriodMinutes;
    minutes =
        (before + minutes + kShortestPeriodMinutes - 1) / kShortestPeriodMinutes * kShortestPeriodMinutes;
  }
  for (const int step : {15, 10, kShortestPeriodMinutes}) {
    if (step % counted.step != 0 || minutes % step != 0) continue;
    for (auto& entry : counted.movements) {
      VehiclesByInterval joined(minutes / step);
      for (size_t place = 0; place < entry.second.size(); ++place)
        joined[(before + place * counted.step) / step] += entry.second[place];
      entry.second = std::move(joined);
    }
    remarks.assume("counts for each {} min are added into periods of {} minutes", counted.step, step);
    counted.first -= before;
    counted.step = step;
    return;
  }
}

void describe_counts(const CountedVehicles& counted, const std::string& day, Remarks& remarks) {
  const VehiclesByInterval totals = counted.in_all();
  const double all = sum_of_counts(totals);
  remarks.tell("{:.0f} vehicles from {} to {}{}, in {} interval{} of {} minutes", all, counted.clock_at(0),
               counted.clock_at(totals.size()), day.empty() ? "" : " on " + day, totals.size(),
               totals.size() == 1 ? "" : "s", counted.step);
  const size_t in_an_hour = 60 % counted.step == 0 ? 60 / counted.step : totals.size() + 1;
  std::optional<size_t> peak;
  double most = -1;
  for (size_t place = 0; place + in_an_hour <= totals.size(); ++place) {
    const double hour = std::accumulate(totals.data() + place, totals.data() + place + in_an_hour, 0.0);
    if (hour > most) peak = place;
    most = std::max(most, hour);
  }
  if (peak)
    remarks.tell("the peak hour is {} to {}, with {:.0f} vehicles", counted.clock_at(*peak),
                 counted.clock_at(*peak + in_an_hour), most);
  std::vector<std::string> empty;
  for (size_t place = 0; place < totals.size(); ++place) {
    const double beside =
        std::max(totals[place == 0 ? 0 : place - 1], totals[std::min(place + 1, totals.size() - 1)]);
    if (totals[place] == 0 && beside > kBusyIntervalVehicles) empty.push_back(counted.clock_at(place));
  }
  if (!empty.empty())
    remarks.warn(
        "there is no traffic at all at {}, next to a busy interval; if that was not counted, --from and --to "
        "leave it out",
        some_of(empty));
  remarks.assume("the simulation's time 0 is {} in the counts", counted.clock_at(0));
}

}  // namespace

BlankHabit blank_habit_of(const std::vector<CountRow>& rows) {
  BlankHabit habit;
  std::map<Label, std::pair<size_t, size_t>> blank_and_counted;
  for (const CountRow& row : rows) {
    for (const CountCell& cell : row.cells) {
      const bool counted = cell.state == CountCell::State::kCounted;
      habit.writes_zero = habit.writes_zero || (counted && cell.value == 0);
      if (cell.state != CountCell::State::kMissing)
        ++(counted ? blank_and_counted[cell.kind->label].second : blank_and_counted[cell.kind->label].first);
    }
  }
  for (const auto& entry : blank_and_counted) {
    if (entry.second.second == 0) continue;
    habit.blanks += entry.second.first;
    habit.cells += entry.second.first + entry.second.second;
  }
  return habit;
}

Counts volumes_in(const CountPeriod& period, const BlankHabit& habit, const CountHints& hints,
                  const CountChoices& choices, Remarks& remarks) {
  const bool rates = choices.hourly_rates.value_or(hints.hourly_rates);
  if (rates && !choices.hourly_rates && period.step != 60)
    remarks.warn(
        "the numbers are taken to be in veh/h, as a heading says; --values vehicles takes them as counts");
  const CountRow& first = period.rows.front();
  CountedVehicles counted{period.first(), period.step,
                          VolumeAdder(period, habit, rates, choices, remarks).add_up()};
  join_short_intervals(counted, first.long_form, remarks);
  if (counted.movements.begin()->second.size() > kMaxPeriods)
    reject("{}: junction {} has more intervals than the limit of {}; use --from and --to",
           first.table->name(), first.id, kMaxPeriods);
  describe_counts(counted, period.day, remarks);

  Counts counts{60.0 * counted.step, std::move(counted.movements), first.long_form};
  for (auto& entry : counts.volumes_vph) {
    for (double& volume : entry.second) volume = to_tenths(volume * 60 / counted.step);
    if (std::ranges::max(entry.second) > kMaxVolumeVph)
      reject("{}: {} is over the limit of {:g} veh/h", first.table->name(), entry.first.name(),
             kMaxVolumeVph);
  }
  return counts;
}

}  // namespace greenveil
