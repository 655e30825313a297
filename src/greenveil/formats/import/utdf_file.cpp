#include "greenveil/formats/import/utdf_file.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/labels.hpp"

namespace greenveil {
namespace {

std::optional<std::string> heading_in(const Row& row) {
  return row[0].starts_with('[') && row[0].ends_with(']') ? std::optional(key_of(row[0])) : std::nullopt;
}

bool is_known(const std::optional<std::string>& heading) {
  static const std::set<std::string> kSections = {"network", "nodes",     "links",
                                                  "lanes",   "timeplans", "phases"};
  return heading && kSections.contains(*heading);
}

bool is_header(const Row& row) {
  const std::string first = key_of(row[0]);
  return first == "recordname" || first == "intid";
}

}  // namespace

bool UtdfFile::recognises(const Table& table) {
  return std::ranges::any_of(table.rows(), [](const Row& row) { return is_known(heading_in(row)); });
}

UtdfFile::UtdfFile(Table table) : table_(std::move(table)) {
  Section* section = nullptr;
  const Row* title = nullptr;
  for (const Row& row : table_.rows()) {
    if (const std::optional<std::string> heading = heading_in(row)) {
      if (sections_.contains(*heading))
        table_.reject_at(row, fmt::format("the section {} is given twice", row[0]));
      section = is_known(heading) ? &sections_[*heading] : nullptr;
      title = nullptr;
    } else if (section != nullptr && is_header(row)) {
      read_header(row, *section);
    } else if (section != nullptr && !section->columns.empty()) {
      read_record(row, *section);
    } else if (section != nullptr && row.cells.size() > 1 && std::exchange(title, &row) != nullptr) {
      table_.reject_at(row,
                       "a record comes before its section's header, which starts with RECORDNAME or INTID");
    }
  }
  if (nodes_in("lanes").empty())
    reject("{}: has no [Lanes] records, so it is cut off, or not a combined UTDF file", name());
}

void UtdfFile::read_header(const Row& row, Section& section) const {
  std::vector<std::string> columns;
  std::set<std::string> seen;
  for (const std::string& cell : row.cells) {
    const std::string& key = columns.emplace_back(key_of(cell));
    if (!key.empty() && !seen.insert(key).second)
      table_.reject_at(row, fmt::format("the column {} is given twice", cell));
    if (key == "recordname") section.record_column = columns.size() - 1;
    if (key == "intid") section.node_column = columns.size() - 1;
  }
  if (!section.columns.empty() && section.columns != columns)
    table_.reject_at(row, "a second, different header in one section");
  section.columns = std::move(columns);
}

void UtdfFile::read_record(const Row& row, Section& section) const {
  const std::string node = section.node_column ? id_of(row[*section.node_column]) : "";
  if (section.node_column && (node.empty() || row.cells.size() == 1)) {
    if (row.cells.size() > 1) table_.reject_at(row, "the record has no INTID");
    return;
  }
  if (row.cells.size() > section.columns.size() && section.node_column)
    table_.reject_at(row,
                     "more cells than its header has; a name or a number may hold the separator, unquoted");
  if (!section.rows.contains(node)) section.nodes.push_back(node);
  const auto [known, is_new] =
      section.rows[node].emplace(section.record_column ? key_of(row[*section.record_column]) : "", &row);
  if (!is_new && known->second->cells != row.cells)
    table_.reject_at(row,
                     fmt::format("this record was given on line {} with other values", known->second->line));
}

UtdfFile::Records UtdfFile::of(const std::string& section, const std::string& node) const {
  static const std::vector<std::string> kNoColumns;
  Records records;
  records.table_ = &table_;
  const auto found = sections_.find(section);
  records.columns_ = found == sections_.end() ? &kNoColumns : &found->second.columns;
  if (found != sections_.end() && found->second.rows.contains(node))
    records.rows_ = &found->second.rows.at(node);
  return records;
}

std::vector<std::string> UtdfFile::nodes_in(const std::string& section) const {
  return sections_.contains(section) ? sections_.at(section).nodes : std::vector<std::string>();
}

const Row* UtdfFile::Records::row(const std::string& record) const {
  return rows_ != nullptr && rows_->contains(record) ? rows_->at(record) : nullptr;
}

size_t UtdfFile::Records::place_of(const std::string& column) const {
  const auto found = std::ranges::find(*columns_, column);
  return found == columns_->end() ? SIZE_MAX : found - columns_->begin();
}

const std::string& UtdfFile::Records::text(const std::string& record, const std::string& column) const {
  static const Row kNoRow;
  return (has(record) ? *row(record) : kNoRow)[place_of(column)];
}

std::optional<double> UtdfFile::Records::number(const std::string& record, const std::string& column,
                                                double low, double high) const {
  const std::string& given = text(record, column);
  if (given.empty() || given == "*") return std::nullopt;
  // Synchro stars a value that its user has overridden.
  const Row cell{row(record)->line, {given.substr(given.starts_with('*') ? 1 : 0)}};
  const std::optional<double> value = table_->number(cell, 0);
  if (!value || *value < low || *value > high)
    refuse(record, column, fmt::format("must be a number from {:g} to {:g}", low, high));
  return value;
}

std::optional<int> UtdfFile::Records::whole(const std::string& record, const std::string& column, int low,
                                            int high) const {
  const std::optional<double> value = number(record, column, low, high);
  if (value && *value != std::floor(*value)) refuse(record, column, "must be a whole number");
  return value ? std::optional(static_cast<int>(*value)) : std::nullopt;
}

void UtdfFile::Records::refuse(const std::string& record, const std::string& column,
                               const std::string& cause) const {
  std::string heading = column;
  std::ranges::transform(heading, heading.begin(), [](unsigned char letter) { return std::toupper(letter); });
  table_->reject_at(*row(record), fmt::format("{} of {} is '{:.40}', but {}", heading, (*row(record))[0],
                                              text(record, column), cause));
}

}  // namespace greenveil
