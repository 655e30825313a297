#include "greenveil/formats/import/count_sheet.hpp"

#include <algorithm>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/count_captions.hpp"

namespace greenveil {
namespace {

std::string sheet_name(const Table& table) { return table.sheet().value_or(""); }

bool has_any_number(const Table& table) {
  return std::ranges::any_of(table.rows(),
                             [](const Row& row) { return std::ranges::any_of(row.cells, looks_numeric); });
}

/// None if it cannot be read, which matters only of a sheet that is known to be needed.
CountRows rows_if_readable(const Table& table, const CountChoices& choices) {
  try {
    return read_count_rows(table, choices);
  } catch (const InputError&) {
    if (class_of_sheet(sheet_name(table)).has_named_class()) throw;
    return {};
  }
}

/// Where a table has no times. It has the `fault` that was found before, unless each count is the only one of
/// its hour.
CountRows peak_hours_in(const Table& table, const CountChoices& choices, std::string fault) {
  CountRows read = read_count_rows(table, choices, CountTimes::kImplied);
  std::set<std::tuple<std::string, std::string, size_t, int, const CountKind*>> seen;
  for (const CountRow& row : read.rows) {
    for (const CountCell& cell : row.cells) {
      if (!seen.emplace(row.id, row.day, row.section, row.span.start, cell.kind).second)
        return {.fault = std::move(fault)};
    }
  }
  read.fault = std::move(fault);
  return read;
}

}  // namespace

CountSheet::CountSheet(std::vector<Table> tables, CountChoices choices)
    : tables_(std::move(tables)), choices_(std::move(choices)), name_(tables_.at(0).name()) {
  if (choices_.sheets.empty()) {
    take_first_sheet_and_its_parts();
  } else {
    take_named_sheets();
  }
  if (empty()) return;
  name_ = used_.front()->name();
  name_other_sheets();
  refuse_a_damaged_id();
}

CountSheet::CountSheet(Table table, CountChoices choices)
    : CountSheet(alone(std::move(table)), std::move(choices)) {
  refuse_if_empty();
}

void CountSheet::refuse_if_empty() const {
  if (empty())
    reject("{}: no header of turning counts, with columns such as NBL or Northbound Left{}", name_,
           tables_.size() > 1 ? ", here or on any other sheet" : "");
}

void CountSheet::take(const Table& table, CountRows read) {
  if (used_.empty()) hints_ = read.hints;
  used_.push_back(&table);
  kinds_.push_back(std::move(read.kinds));
  // A cover sheet often gives the interval for all.
  for (const Table* cover = tables_.data(); cover != used_.front() && !hints_.interval_minutes; ++cover) {
    CountHints given;
    for (const Row& row : std::span(cover->rows()).first(std::min<size_t>(cover->rows().size(), 50)))
      gather_hints(row, given);
    if (given.interval_in_figures) hints_.interval_minutes = given.interval_minutes;
  }
  for (CountRow& row : read.rows) {
    if (!rows_.contains(row.id)) ids_.push_back(row.id);
    std::vector<CountRow>& rows = rows_[row.id];
    // Only the first sheet of several may have the date.
    if (row.day.empty() && !rows.empty() && used_.size() > 1) row.day = rows.front().day;
    rows.push_back(std::move(row));
  }
  for (Remark& remark : read.remarks.all) {
    if (!remark.place.empty() || std::ranges::count(remarks_.all, remark.text, &Remark::text) == 0)
      remarks_.all.push_back(std::move(remark));
  }
}

void CountSheet::take_named_sheets() {
  if (!tables_.front().sheet()) reject("{}: is not a workbook, so --sheet does not apply", name_);
  std::vector<std::string> names;
  names.reserve(tables_.size());
  for (const Table& table : tables_) names.push_back(sheet_name(table));
  for (const std::string& wanted : choices_.sheets) {
    size_t place = std::ranges::find(names, lower_case(trim(wanted)),
                                     [](const std::string& name) { return lower_case(trim(name)); }) -
                   names.begin();
    for (size_t number = 1; place == names.size() && number <= names.size(); ++number) {
      if (wanted == std::to_string(number)) place = number - 1;
    }
    if (place == names.size())
      reject("--sheet is '{}', but the workbook's sheets are {}", wanted, some_of(names));
    const Table& table = tables_[place];
    CountRows read = read_count_rows(table, choices_);
    if (read.rows.empty() && !read.fault.empty())
      read = peak_hours_in(table, choices_, std::move(read.fault));
    if (read.rows.empty())
      reject("{}", read.fault.empty() ? table.name() + ": has no turning counts" : read.fault);
    if (std::ranges::count(used_, &table) == 0) take(table, std::move(read));
  }
}

void CountSheet::take_first_sheet_and_its_parts() {
  std::vector<std::pair<const Table*, std::string>> faults;
  std::set<std::pair<std::optional<int>, std::string>> parts;
  bool in_classes = false;
  bool in_approaches = false;
  for (const Table& table : tables_) {
    const std::optional<int> approach = approach_of_sheet(sheet_name(table), choices_).heading;
    if (!empty() && !in_classes && !(in_approaches && approach) && choices_.classes.empty()) continue;
    if (class_of_sheet(sheet_name(table)).unmotorised() && tables_.size() > 1) continue;
    CountRows read = empty() ? read_count_rows(table, choices_) : rows_if_readable(table, choices_);
    if (!read.fault.empty()) faults.emplace_back(&table, read.fault);
    if (read.rows.empty()) continue;
    const bool whole = read.classes.contains(kAllVehicles);
    const bool one_approach = std::ranges::all_of(
        read.kinds, [&](const CountKind& kind) { return kind.label.heading == approach; });
    if (empty()) {
      in_classes = !whole;
      in_approaches = one_approach;
    }
    const auto part_of = [&](const std::string& name) {
      return std::pair(in_approaches ? approach : std::nullopt, name);
    };
    const bool fits = in_approaches ? one_approach : empty() || !whole || read.says_all_vehicles;
    if (!fits || std::ranges::any_of(read.classes,
                                     [&](const std::string& name) { return parts.contains(part_of(name)); }))
      continue;
    for (const std::string& name : read.classes) parts.insert(part_of(name));
    take(table, std::move(read));
  }
  for (const auto& [table, fault] : faults) {
    if (!empty()) return;
    if (CountRows read = peak_hours_in(*table, choices_, fault); !read.rows.empty())
      take(*table, std::move(read));
  }
  if (empty() && !faults.empty()) reject("{}", faults.front().second);
}

void CountSheet::name_other_sheets() {
  if (!tables_.front().sheet()) return;
  std::vector<std::string> used;
  std::vector<std::string> unused;
  std::vector<std::string> unmotorised;
  for (const Table& table : tables_) {
    const std::string name = "'" + sheet_name(table) + "'";
    if (std::ranges::count(used_, &table) > 0) {
      used.push_back(name);
    } else if (has_any_number(table)) {
      (class_of_sheet(sheet_name(table)).unmotorised() ? unmotorised : unused).push_back(name);
    }
  }
  remarks_.all.insert(remarks_.all.begin(),
                      {Remark::Kind::kRead, fmt::format("the counts are those of the sheet{} {}",
                                                        used.size() > 1 ? "s" : "", some_of(used))});
  if (!unmotorised.empty())
    remarks_.assume("sheets of bicycles and pedestrians are left out: {}", some_of(unmotorised));
  if (unused.empty()) return;
  remarks_.warn("these sheets have numbers, but are not used: {}; --sheet picks others", some_of(unused));
  if (!choices_.sheets.empty()) remarks_.all.back().kind = Remark::Kind::kDefault;
}

/// It would otherwise take its row away from its junction without a word.
void CountSheet::refuse_a_damaged_id() const {
  const auto is_number = [](const std::string& id) {
    return id.find_first_not_of("0123456789") == std::string::npos;
  };
  const bool numbered = std::ranges::any_of(
      ids_, [&](const std::string& id) { return is_number(id) && rows_.at(id).size() > 1; });
  for (const auto& [id, rows] : rows_) {
    if (ids_.size() > 1 && id.size() > 1 && id[0] == '#' && id[1] >= 'a')
      rows.front().table->reject_at(*rows.front().row,
                                    fmt::format("the id '{:.40}' is a spreadsheet's error", id));
    if (numbered && !is_number(id) && rows.size() == 1)
      rows.front().table->reject_at(
          *rows.front().row,
          fmt::format("the id '{:.40}' is on this row alone, and the others are numbers", id));
  }
}

std::vector<Listed> CountSheet::list() const {
  std::vector<Listed> junctions;
  junctions.reserve(ids_.size());
  for (const std::string& id : ids_) {
    std::set<std::pair<std::string, int>> intervals;
    std::set<int> starts;
    for (const CountRow& row : rows_.at(id)) {
      intervals.emplace(row.day, row.span.start);
      starts.insert(row.span.start);
    }
    junctions.push_back({id, "",
                         fmt::format("{} intervals, starting from {} to {}", intervals.size(),
                                     clock_text(*starts.begin()), clock_text(*starts.rbegin()))});
  }
  return junctions;
}

Counts CountSheet::counts(const std::string& id, ImportOptions options, Remarks& remarks) const {
  options.reading = choices_;
  remarks.all.insert(remarks.all.end(), remarks_.all.begin(), remarks_.all.end());
  if (ids_.size() > 1 && options.ids.size() == 1)
    remarks.assume("the counts are of {} junctions, and only those of {:.48} are used", ids_.size(), id);
  const CountPeriod period = choose_period(rows_.at(id), hints_, options, remarks);
  return volumes_in(period, blank_habit_of(rows_.at(id)), hints_, choices_, remarks);
}

}  // namespace greenveil
