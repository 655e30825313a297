#include "greenveil/formats/import/utdf_unread.hpp"

#include <algorithm>
#include <set>

#include "greenveil/formats/import/labels.hpp"

namespace greenveil {
namespace {

using KeySet = std::set<std::string>;

const KeySet& records_read_in(const std::string& section) {
  static const std::map<std::string, KeySet> kRead = {
      {"network", {"utdfversion", "metric", "yellowtime", "allredtime"}},
      {"links", {"upid", "name", "lanes", "distance", "speed", "curveptx", "curvepty"}},
      {"lanes",
       {"upnode",     "destnode",   "lanes",      "shared",     "storage",   "stlanes",       "speed",
        "distance",   "volume",     "growth",     "phase1",     "phase2",    "phase3",        "phase4",
        "permphase1", "permphase2", "permphase3", "permphase4", "allowrtor", "rightchanneled"}},
      {"timeplans", {"controltype", "cyclelength", "referencedto", "referencephase", "offset"}},
      {"phases",
       {"brp", "mingreen", "maxgreen", "vehext", "yellow", "allred", "recall", "walk", "dontwalk", "pedcalls",
        "start", "end"}}};
  return kRead.at(section);
}

bool holds_a_number(const std::string& cell) {
  return cell.find_first_of("123456789") != std::string::npos &&
         cell.find_first_not_of("0123456789.,+-*%' eE") == std::string::npos;
}

bool is_numbered(const std::string& key, std::string_view word) {
  return key.starts_with(word) && parse_number(std::string_view(key).substr(word.size())).has_value();
}

/// Those of its columns that are not `used`, and have a number in one of `records`.
template <typename Used>
std::vector<std::string> unread_columns(const UtdfFile::Records& rows,
                                        const std::vector<std::string>& records, Used used) {
  std::vector<std::string> names;
  for (const std::string& column : rows.columns()) {
    if (column == "recordname" || column == "intid" || column == "planid" || used(column)) continue;
    if (std::ranges::any_of(
            records, [&](const std::string& record) { return holds_a_number(rows.text(record, column)); }))
      names.push_back(column.empty() ? "one with no heading" : rows.spelled_column(column));
  }
  return names;
}

std::vector<std::string> unread_records(const UtdfFile::Records& rows, const std::string& section) {
  std::vector<std::string> names;
  for (const std::string& record : rows.names()) {
    if (records_read_in(section).contains(record) || is_numbered(record, "node")) continue;
    if (!unread_columns(rows, {record}, [](const std::string&) { return false; }).empty())
      names.push_back(rows.spelled_record(record));
  }
  return names;
}

void warn_of_unread_columns(const UtdfFile& file, const std::string& controller, const UtdfPlan& plan,
                            Imported& imported) {
  const Site& site = imported.site;
  const auto warn = [&](const char* what, const std::vector<std::string>& columns) {
    if (!columns.empty()) imported.remarks.warn("these columns {}: {}", what, join(columns, ", "));
  };
  const UtdfFile::Records lanes = file.of("lanes", site.id);
  warn("of [Lanes] have numbers, but name no movement, and are not read",
       unread_columns(lanes, lanes.names(),
                      [](const std::string& key) { return label_from(key).has_value(); }));
  const std::vector<std::string> idle = unread_columns(lanes, lanes.names(), [&](const std::string& key) {
    const std::optional<Label> label = label_from(key);
    return !label || std::ranges::count(site.movements, label->name(), &Movement::name) > 0;
  });
  if (!idle.empty())
    imported.remarks.assume("with no lane and no traffic, these are no movements: {}", join(idle, ", "));
  const UtdfFile::Records links = file.of("links", site.id);
  warn("of [Links] have numbers, but name no direction, and are not read",
       unread_columns(links, links.names(),
                      [](const std::string& key) { return heading_from(key).has_value(); }));

  const auto is_a_phase = [&](const std::string& key, char letter) {
    return std::ranges::any_of(plan.phases, [&](const UtdfPhase& phase) {
      return key == letter + std::to_string(phase.timing.number);
    });
  };
  const UtdfFile::Records phases = file.of("phases", controller);
  std::vector<std::string> records = phases.names();
  // Synchro gives every column a place, used or not.
  std::erase(records, "brp");
  warn("of [Phases] have numbers, but are no phase from 1 to 16 with a green, and are not read",
       unread_columns(phases, records, [&](const std::string& key) { return is_a_phase(key, 'd'); }));
  if (!plan.timing_row) return;
  warn("of TIMING have numbers, but are not read",
       unread_columns(file.of("timing", controller), {*plan.timing_row}, [&](const std::string& key) {
         return is_a_phase(key, 's') || key == "cl" || key == "off" || key == "ld" || key == "ref";
       }));
}

}  // namespace

void name_what_is_unread(const UtdfFile& file, const std::string& controller, const UtdfPlan& plan,
                         Imported& imported) {
  warn_of_unread_columns(file, controller, plan, imported);
  const std::string& node = imported.site.id;
  std::vector<std::string> parts;
  const auto add = [&](const std::string& heading, const std::vector<std::string>& names) {
    if (!names.empty()) parts.push_back(heading + " " + join(names, ", "));
  };
  add("[Network]", unread_records(file.of("network", ""), "network"));
  add("[Nodes]", unread_columns(file.of("nodes", node), {""}, [](const std::string& key) {
        return key == "x" || key == "y" || key.ends_with("id") || key.ends_with("name");
      }));
  add("[Links]", unread_records(file.of("links", node), "links"));
  add("[Lanes]", unread_records(file.of("lanes", node), "lanes"));
  add("[Timeplans]", unread_records(file.of("timeplans", controller), "timeplans"));
  add("[Phases]", unread_records(file.of("phases", controller), "phases"));
  add("all of", file.other_sections());
  if (!parts.empty()) imported.remarks.assume("these records are not used: {}", join(parts, "; "));
}

}  // namespace greenveil
