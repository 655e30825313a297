#include "greenveil/formats/import/gmns_table.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/labels.hpp"

namespace greenveil {
namespace {

/// Earlier versions of GMNS, and the tools that write it, have other names for some columns.
std::string present_gmns_name(std::string_view heading) {
  static const std::map<std::string, std::string> kNames = {
      {"roadlinkid", "linkid"},       {"movementid", "mvmtid"}, {"mvmttxtid", "mvmtcode"},
      {"phasenum", "signalphasenum"}, {"optvolume", "volume"},  {"numberoflanes", "lanes"},
      {"lanenumber", "lanenum"}};
  const std::string key = key_of(heading);
  const auto found = kNames.find(key);
  return found == kNames.end() ? key : found->second;
}

bool looks_like_a_number(const std::string& cell) {
  return cell.find_first_of("0123456789") != std::string::npos &&
         cell.find_first_not_of("0123456789+-.,' %eE") == std::string::npos;
}

}  // namespace

GmnsTable::GmnsTable(const std::filesystem::path& folder, const std::string& code_page,
                     const std::vector<std::string>& names, const std::vector<std::string>& keys)
    : name_(names.front() + ".csv"), key_(keys.front()) {
  std::error_code error;
  std::map<std::string, std::filesystem::path> files;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder, error))
    files[lower_case(file.filename().string())] = file;
  if (error) reject("{}: {}", folder.string(), error.message());
  const auto name =
      std::ranges::find_if(names, [&](const std::string& one) { return files.contains(one + ".csv"); });
  if (name == names.end()) return;
  name_ = *name + ".csv";
  table_ = Table::read(files.at(name_), code_page);
  const std::vector<Row>& all = table_->rows();
  if (all.empty()) return;
  const auto header = std::ranges::find_if(all, [&](const Row& row) {
    return std::ranges::find_first_of(row.cells, keys, {}, present_gmns_name) != row.cells.end();
  });
  if (header == all.end()) table_->reject_at(all.front(), "the header has no column like " + key_);
  read_header(*header);
  for (auto row = header + 1; row != all.end(); ++row) {
    if (row->cells == header->cells ||
        (row->cells.size() == 1 && header->cells.size() > 1 && !parse_number((*row)[0])))
      continue;
    if (row->cells.size() > header->cells.size())
      table_->reject_at(*row, "more cells than the header has; a value may hold the separator, unquoted");
    rows_.push_back(&*row);
  }
}

void GmnsTable::read_header(const Row& header) {
  header_ = &header;
  for (size_t column = 0; column < header.cells.size(); ++column) {
    if (!header[column].empty() && !columns_.emplace(key_of(header[column]), column).second &&
        !key_of(header[column]).empty())
      table_->reject_at(header, fmt::format("the column {} is given twice", header[column]));
  }
  for (size_t column = 0; column < header.cells.size(); ++column)
    columns_.emplace(present_gmns_name(header[column]), column);
}

const std::vector<const Row*>& GmnsTable::with(const std::string& column, const std::string& id) const {
  static const std::vector<const Row*> kNone;
  auto& index = indexes_[column];
  if (index.empty()) {
    for (const Row* row : rows_) index[this->id(*row, column)].push_back(row);
  }
  const auto found = index.find(id);
  return found == index.end() ? kNone : found->second;
}

std::vector<std::string> GmnsTable::unread_columns() const {
  std::vector<std::string> headings;
  for (size_t column = 0; header_ != nullptr && column < header_->cells.size(); ++column) {
    const std::string& heading = (*header_)[column];
    const std::string key = key_of(heading);
    // A link's direction follows from the movements that use it.
    if (asked_.contains(column) || key.ends_with("id") || key == "directed" || key == "dirflag") continue;
    if (std::ranges::any_of(rows_, [&](const Row* row) { return looks_like_a_number((*row)[column]); }))
      headings.push_back(heading.empty() ? fmt::format("column {}", column + 1) : heading);
  }
  return headings;
}

const Row& GmnsTable::target_of(const GmnsTable& other, const Row& row, const std::string& column) const {
  const std::vector<const Row*>& found = with(other.id(row, column));
  if (found.size() != 1)
    other.refuse(row, column, fmt::format("{} has {} rows with that id", name_, found.size()));
  return *found.front();
}

size_t GmnsTable::place_of(const std::string& column) const {
  const auto found = columns_.find(column);
  return found == columns_.end() ? SIZE_MAX : *asked_.insert(found->second).first;
}

const std::string& GmnsTable::text(const Row& row, const std::string& column) const {
  const std::string& cell = row[place_of(column)];
  const std::string word = cell.size() <= 4 ? lower_case(cell) : "";
  return word == "null" || word == "nan" || word == "na" || word == "n/a" ? row[SIZE_MAX] : cell;
}

std::string GmnsTable::id(const Row& row, const std::string& column) const {
  return id_of(text(row, column));
}

std::optional<double> GmnsTable::number(const Row& row, const std::string& column, double low,
                                        double high) const {
  if (text(row, column).empty()) return std::nullopt;
  const std::optional<double> value = table_->number(row, place_of(column));
  if (!value || *value < low || *value > high)
    refuse(row, column, fmt::format("must be a number from {:g} to {:g}", low, high));
  return value;
}

std::optional<double> GmnsTable::unless_zero(const Row& row, const std::string& column, double low,
                                             double high) const {
  return text(row, column).empty() || table_->number(row, place_of(column)) == 0.0
             ? std::nullopt
             : number(row, column, low, high);
}

int GmnsTable::whole(const Row& row, const std::string& column, int low, int high,
                     std::optional<int> standard) const {
  const std::optional<double> value = number(row, column, low, high);
  if (!value && standard) return *standard;
  if (!value || *value != std::floor(*value)) refuse(row, column, "must be a whole number");
  return static_cast<int>(*value);
}

void GmnsTable::refuse(const Row& row, const std::string& column, const std::string& cause) const {
  if (!columns_.contains(column))
    table_->reject_at(*header_, fmt::format("the header has no column like {}", column));
  table_->reject_at(
      row, fmt::format("{} is '{:.40}', but {}", (*header_)[place_of(column)], text(row, column), cause));
}

const Row* GmnsFolder::row_setting(const std::string& column) const {
  const auto found =
      std::ranges::find_if(config.rows(), [&](const Row* row) { return !config.text(*row, column).empty(); });
  return found == config.rows().end() ? nullptr : *found;
}

std::string GmnsFolder::setting(const std::string& column) const {
  const Row* row = row_setting(column);
  return row == nullptr ? "" : config.id(*row, column);
}

}  // namespace greenveil
