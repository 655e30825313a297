#include "greenveil/formats/import/gmns_unused.hpp"

#include <algorithm>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

void name_unread_tables(const GmnsFolder& folder, Remarks& remarks) {
  std::set<std::string> names;
  std::error_code ignored;
  for (const std::filesystem::path& file : std::filesystem::directory_iterator(folder.path, ignored)) {
    const std::string name = file.filename().string();
    if (lower_case(file.extension().string()) == ".csv" && !name.starts_with('.') &&
        std::ranges::count(folder.tables(), lower_case(name), &GmnsTable::name) == 0)
      names.insert(decode_text(name).value_or("a file"));
  }
  if (!names.empty())
    remarks.assume("tables that are not used: {}", gmns_brief_list({names.begin(), names.end()}));
}

void name_unread_columns(const GmnsFolder& folder, Remarks& remarks) {
  std::vector<std::string> lists;
  for (const GmnsTable* table : folder.tables()) {
    const std::vector<std::string> columns = table->unread_columns();
    if (!columns.empty() && table != &folder.config)
      lists.push_back(fmt::format("{} of {}", gmns_brief_list(columns), table->name()));
  }
  if (!lists.empty()) remarks.assume("columns with numbers that are not used: {}", join(lists, "; "));
}

void name_unused_links(const GmnsFolder& folder, const std::string& node, Remarks& remarks) {
  std::set<std::string> used;
  for (const Row* movement : folder.movements.with(node))
    used.insert({folder.movements.id(*movement, "iblinkid"), folder.movements.id(*movement, "oblinkid")});
  std::vector<std::string> ids;
  for (const char* end : {"fromnodeid", "tonodeid"}) {
    for (const Row* link : folder.links.with(end, node)) {
      const std::string id = folder.links.id(*link, "linkid");
      if (used.insert(id).second) ids.push_back(id);
    }
  }
  if (!ids.empty())
    remarks.warn("no movement uses these links of the node, so they are left out: {}", gmns_brief_list(ids));
}

void name_movements_of_no_node(const GmnsFolder& folder, Remarks& remarks) {
  std::vector<std::string> ids;
  for (const Row* movement : folder.movements.rows()) {
    if (folder.nodes.with(folder.movements.id(*movement, "nodeid")).empty())
      ids.push_back("'" + folder.movements.text(*movement, "mvmtid") + "'");
  }
  if (!ids.empty())
    remarks.warn("these rows of movement.csv are at no node of node.csv, so they are left out: {}",
                 gmns_brief_list(ids));
}

void name_unused_timings(const GmnsFolder& folder, const std::string& node, const GmnsPlan* plan,
                         Remarks& remarks) {
  const GmnsTable& table = folder.timings;
  if (plan == nullptr) {
    if (!table.rows().empty())
      remarks.warn("{} is not used, since nothing ties its phases to this node's movements", table.name());
    return;
  }
  // Where rows name their node, the others are plainly another's.
  if (table.has("nodeid") && !table.with("nodeid", node).empty()) return;
  std::vector<std::string> elsewhere;
  std::vector<std::string> idle;
  for (const Row* timing : table.with("timingplanid", plan->id)) {
    if (std::ranges::binary_search(plan->timings, timing)) continue;
    const std::string id = table.id(*timing, "timingphaseid");
    const bool serves = !id.empty() && !folder.phase_movements.with("timingphaseid", id).empty();
    (serves ? elsewhere : idle).push_back(id.empty() ? fmt::format("line {}", timing->line) : id);
  }
  if (!elsewhere.empty())
    remarks.assume("these rows of {} serve other nodes, so they are left out: {}", table.name(),
                   gmns_brief_list(elsewhere));
  if (!idle.empty())
    remarks.warn("these rows of {} are in the plan, but serve nothing at this node, so they are left out: {}",
                 table.name(), gmns_brief_list(idle));
}

}  // namespace

std::string gmns_brief_list(std::vector<std::string> names) {
  constexpr size_t kMostNamed = 16;
  const size_t more = names.size() - std::min(names.size(), kMostNamed);
  names.resize(names.size() - more);
  for (std::string& name : names) name = fmt::format("{:.48}", name);
  return join(names, ", ") + (more > 0 ? fmt::format(" and {} more", more) : "");
}

void name_what_gmns_left(const GmnsFolder& folder, const std::string& node, const GmnsPlan* plan,
                         Remarks& remarks) {
  name_unused_links(folder, node, remarks);
  name_movements_of_no_node(folder, remarks);
  name_unused_timings(folder, node, plan, remarks);
  name_unread_columns(folder, remarks);
  name_unread_tables(folder, remarks);
}

}  // namespace greenveil
