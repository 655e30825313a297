#include "greenveil/formats/import/utdf_file.hpp"

#include <algorithm>
#include <array>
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
  return std::ranges::any_of(row.cells, [](const std::string& cell) {
    // Most cells are numbers, and need no closer look.
    if (cell.empty() || cell.front() <= '9') return false;
    const std::string key = key_of(cell);
    return key == "recordname" || key == "intid" || key == "planid";
  });
}

}  // namespace

bool UtdfFile::recognises(const Table& table) {
  return std::ranges::any_of(table.rows(), [](const Row& row) { return is_known(heading_in(row)); });
}

std::optional<std::string> UtdfFile::section_in(const Table& table) {
  const auto header = std::ranges::find_if(table.rows(), is_header);
  if (header == table.rows().end() || recognises(table)) return std::nullopt;
  std::set<std::string> keys;
  for (const std::string& cell : header->cells) keys.insert(key_of(cell));
  if (!keys.contains("intid")) return keys.contains("data") ? std::optional("network") : std::nullopt;
  if (keys.contains("planid")) return keys.contains("cl") ? std::optional("timing") : std::nullopt;
  const bool has_movements =
      std::ranges::any_of(keys, [](const std::string& key) { return label_from(key).has_value(); });
  if (!keys.contains("recordname"))
    return keys.contains("x") && keys.contains("y") && !has_movements ? std::optional("nodes") : std::nullopt;
  if (keys.contains("data")) return "timeplans";
  if (keys.contains("d1") || keys.contains("d2")) return "phases";
  if (has_movements) return "lanes";
  if (std::ranges::any_of(keys, [](const std::string& key) { return heading_from(key).has_value(); }))
    return "links";
  return std::nullopt;
}

UtdfFile::UtdfFile(std::string name, std::vector<Table> tables)
    : name_(std::move(name)), tables_(std::move(tables)) {
  separate_ = tables_.size() != 1 || !recognises(tables_.front());
  for (const Table& table : tables_) separate_ ? read_separate(table) : read_combined(table);
  if (separate_ && !sections_.contains("links")) make_links_from_layout();
  if (!nodes_in("lanes").empty()) return;
  if (separate_) reject("{}: Synchro's separate files need their LANES file, in the same folder", name_);
  reject("{}: has no [Lanes] records, so it is cut off, or not a combined UTDF file", name_);
}

void UtdfFile::read_combined(const Table& table) {
  Section* section = nullptr;
  const Row* title = nullptr;
  for (const Row& row : table.rows()) {
    if (const std::optional<std::string> heading = heading_in(row)) {
      if (sections_.contains(*heading))
        table.reject_at(row, fmt::format("the section {} is given twice", row[0]));
      section = is_known(heading) ? &(sections_[*heading] = {&table}) : nullptr;
      if (section == nullptr) other_sections_.push_back(row[0]);
      title = nullptr;
    } else if (section != nullptr && is_header(row)) {
      read_header(row, *section);
    } else if (section != nullptr && !section->columns.empty()) {
      read_record(row, *section);
    } else if (section != nullptr && row.cells.size() > 1 && std::exchange(title, &row) != nullptr) {
      table.reject_at(row, "a record comes before its section's header, which has RECORDNAME or INTID");
    }
  }
}

void UtdfFile::read_separate(const Table& table) {
  const std::optional<std::string> kind = section_in(table);
  if (!kind || sections_.contains(*kind)) reject("{}: does not belong with the other files", table.name());
  Section& section = sections_[*kind] = {&table};
  for (const Row& row : table.rows()) {
    if (is_header(row)) {
      read_header(row, section);
    } else if (!section.columns.empty()) {
      read_record(row, section);
    }
  }
}

void UtdfFile::make_links_from_layout() {
  // LAYOUT names the node on each side, and [Links] the traffic that comes from there.
  constexpr std::array<std::pair<const char*, const char*>, 8> kSides = {{{"s", "NB"},
                                                                          {"n", "SB"},
                                                                          {"w", "EB"},
                                                                          {"e", "WB"},
                                                                          {"sw", "NE"},
                                                                          {"se", "NW"},
                                                                          {"nw", "SE"},
                                                                          {"ne", "SW"}}};
  if (!sections_.contains("nodes")) return;
  Section& links = sections_["links"] = {sections_.at("nodes").table};
  Row& header = made_rows_.emplace_back(Row{0, {"RECORDNAME", "INTID"}});
  for (const auto& side : kSides) header.cells.emplace_back(side.second);
  read_header(header, links);
  for (const std::string& node : nodes_in("nodes")) {
    const Records layout = of("nodes", node);
    for (const auto& [record, ending] : {std::pair("Up ID", "id"), std::pair("Name", "name")}) {
      Row& row = made_rows_.emplace_back(Row{layout.row("")->line, {record, node}});
      for (const auto& side : kSides) {
        const std::string& cell = layout.text("", std::string(side.first) + ending);
        row.cells.push_back(id_of(cell) == "0" ? "" : cell);
      }
      read_record(row, links);
    }
  }
}

void UtdfFile::read_header(const Row& row, Section& section) {
  std::vector<std::string> columns;
  std::set<std::string> seen;
  for (const std::string& cell : row.cells) {
    const std::string& key = columns.emplace_back(key_of(cell));
    if (!key.empty() && !seen.insert(key).second)
      section.table->reject_at(row, fmt::format("the column {} is given twice", cell));
    if (key == "recordname" || key == "planid") section.record_column = columns.size() - 1;
    if (key == "intid") section.node_column = columns.size() - 1;
  }
  if (!section.columns.empty() && section.columns != columns)
    section.table->reject_at(row, "a second, different header in one section");
  section.columns = std::move(columns);
  section.header = &row;
}

void UtdfFile::read_record(const Row& row, Section& section) {
  const Table& table = *section.table;
  const std::string node = section.node_column ? id_of(row[*section.node_column]) : "";
  if (section.node_column && (node.empty() || row.cells.size() == 1)) {
    if (row.cells.size() > 1) table.reject_at(row, "the record has no INTID");
    return;
  }
  if (row.cells.size() > section.columns.size() && section.node_column)
    table.reject_at(row,
                    "more cells than its header has; a name or a number may hold the separator, unquoted");
  std::string record;
  if (const std::optional<size_t> column = section.record_column)
    record = section.columns[*column] == "planid" ? id_of(row[*column]) : key_of(row[*column]);
  if (!section.rows.contains(node)) section.nodes.push_back(node);
  const auto [known, is_new] = section.rows[node].emplace(record, &row);
  if (is_new) return;
  if (known->second->cells != row.cells)
    table.reject_at(row,
                    fmt::format("this record was given on line {} with other values", known->second->line));
  section.repeats.emplace(known->second, &row);
}

bool UtdfFile::has(const std::string& section) const { return sections_.contains(section); }

UtdfFile::Records UtdfFile::of(const std::string& section, const std::string& node) const {
  static const Section kNoSection;
  Records records;
  const auto found = sections_.find(section);
  records.section_ = found == sections_.end() ? &kNoSection : &found->second;
  if (records.section_->rows.contains(node)) records.rows_ = &records.section_->rows.at(node);
  return records;
}

std::vector<std::string> UtdfFile::nodes_in(const std::string& section) const {
  return sections_.contains(section) ? sections_.at(section).nodes : std::vector<std::string>();
}

const std::vector<std::string>& UtdfFile::Records::columns() const { return section_->columns; }

std::vector<std::string> UtdfFile::Records::names() const {
  std::vector<std::string> names;
  if (empty()) return names;
  names.reserve(rows_->size());
  for (const auto& entry : *rows_) names.push_back(entry.first);
  std::ranges::stable_sort(names, {}, [&](const std::string& name) { return row(name)->line; });
  return names;
}

const std::string& UtdfFile::Records::spelled_record(const std::string& record) const {
  return (*rows_->at(record))[section_->record_column.value_or(section_->node_column.value_or(0))];
}

const std::string& UtdfFile::Records::spelled_column(const std::string& column) const {
  return (*section_->header)[place_of(column)];
}

const Row* UtdfFile::Records::row(const std::string& record) const {
  return rows_ != nullptr && rows_->contains(record) ? rows_->at(record) : nullptr;
}

size_t UtdfFile::Records::place_of(const std::string& column) const {
  const auto found = std::ranges::find(columns(), column);
  return found == columns().end() ? SIZE_MAX : found - columns().begin();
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
  const std::optional<double> value = section_->table->number(cell, 0);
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

std::vector<UtdfCell> UtdfFile::Records::cells(const std::string& record, const std::string& column) const {
  const size_t place = place_of(column);
  if (!has(record) || place == SIZE_MAX) return {};
  std::vector<UtdfCell> cells = {{section_->table, row(record), place}};
  for (auto [repeat, end] = section_->repeats.equal_range(row(record)); repeat != end; ++repeat)
    cells.push_back({section_->table, repeat->second, place});
  return cells;
}

void UtdfFile::Records::refuse(const std::string& record, const std::string& column,
                               const std::string& cause) const {
  section_->table->reject_at(*row(record), fmt::format("{} of {} is '{:.40}', but {}", spelled_column(column),
                                                       spelled_record(record), text(record, column), cause));
}

}  // namespace greenveil
