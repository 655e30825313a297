#include "greenveil/formats/import/gmns_table.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/labels.hpp"

namespace greenveil {

GmnsTable::GmnsTable(const std::filesystem::path& folder, const std::string& code_page,
                     const std::string& name, const std::string& key)
    : name_(name + ".csv") {
  std::error_code error;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder, error)) {
    if (lower_case(file.filename().string()) == name_) table_ = Table::read(file, code_page);
  }
  if (error) reject("{}: {}", folder.string(), error.message());
  if (!table_ || table_->rows().empty()) return;
  const std::vector<Row>& all = table_->rows();
  // The one table with no key is config.csv.
  const std::vector<std::string> marks =
      key.empty() ? std::vector<std::string>{"longlength", "speed", "crs", "datasetname"} : std::vector{key};
  const auto header = std::ranges::find_if(all, [&](const Row& row) {
    return std::ranges::find_first_of(row.cells, marks, {}, key_of) != row.cells.end();
  });
  if (header == all.end()) table_->reject_at(all.front(), "the header has no column like " + marks.front());
  header_ = &*header;
  for (size_t column = 0; column < header->cells.size(); ++column) {
    if (!(*header)[column].empty() && !columns_.emplace(key_of((*header)[column]), column).second)
      table_->reject_at(*header, fmt::format("the column {} is given twice", (*header)[column]));
  }
  for (auto row = header + 1; row != all.end(); ++row) {
    if (row->cells == header->cells ||
        (row->cells.size() == 1 && header->cells.size() > 1 && !parse_number((*row)[0])))
      continue;
    if (row->cells.size() > header->cells.size())
      table_->reject_at(*row, "more cells than the header has; a value may hold the separator, unquoted");
    rows_.push_back(&*row);
    by_key_[id(*row, key)].push_back(&*row);
  }
}

const std::vector<const Row*>& GmnsTable::with(const std::string& id) const {
  static const std::vector<const Row*> kNone;
  const auto found = by_key_.find(id);
  return found == by_key_.end() ? kNone : found->second;
}

const Row& GmnsTable::target_of(const GmnsTable& other, const Row& row, const std::string& column) const {
  const std::vector<const Row*>& found = with(other.id(row, column));
  if (found.size() != 1)
    other.refuse(row, column, fmt::format("{} has {} rows with that id", name_, found.size()));
  return *found.front();
}

size_t GmnsTable::place_of(const std::string& column) const {
  return columns_.contains(column) ? columns_.at(column) : SIZE_MAX;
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

}  // namespace greenveil
