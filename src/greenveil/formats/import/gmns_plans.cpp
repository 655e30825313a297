#include "greenveil/formats/import/gmns_plans.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "greenveil/signal/site/site.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostGmnsPlans = 256;

/// A row that names no owner belongs to any.
bool belongs_to(GmnsRecord record, const char* column, const std::string& owner) {
  const std::string named = record.table->id(*record.row, column);
  return named.empty() || owner.empty() || named == owner;
}

}  // namespace

GmnsPlans::GmnsPlans(const GmnsFolder& folder)
    : folder_(folder),
      services_(folder.phase_movements.rows().empty() && folder.phases.has("mvmtid")
                    ? folder.phases
                    : folder.phase_movements) {
  // A crosswalk belongs to the junction that its corners name as their parent.
  for (const Row* row : services_.with("mvmtid", "")) {
    if (services_.has("nodeid")) {
      crosswalks_[services_.id(*row, "nodeid")].push_back(row);
      continue;
    }
    for (const Row* link : folder.links.with(services_.id(*row, "linkid"))) {
      for (const Row* corner : folder.nodes.with(folder.links.id(*link, "fromnodeid")))
        crosswalks_[folder.nodes.id(*corner, "parentnodeid")].push_back(row);
    }
  }
}

/// Its number, as an id. A signal_phase_id is a key of signal_phase.csv, or with no such key the number
/// itself.
std::string GmnsPlans::phase_of(GmnsRecord record) const {
  std::string number = record.table->id(*record.row, "signalphasenum");
  if (!number.empty()) return number;
  if (!folder_.phases.has("signalphaseid") || !folder_.phases.has("signalphasenum") ||
      record.table == &folder_.concurrency)
    return record.table->id(*record.row, "signalphaseid");
  return folder_.phases.id(folder_.phases.target_of(*record.table, *record.row, "signalphaseid"),
                           "signalphasenum");
}

int GmnsPlans::number_of(const Row& timing) const {
  const GmnsTable& table = folder_.timings;
  if (!table.text(timing, "signalphasenum").empty() || !table.has("signalphaseid"))
    return table.whole(timing, "signalphasenum", 1, kMaxPhases);
  if (!folder_.phases.has("signalphaseid") || !folder_.phases.has("signalphasenum"))
    return table.whole(timing, "signalphaseid", 1, kMaxPhases);
  return folder_.phases.whole(folder_.phases.target_of(table, timing, "signalphaseid"), "signalphasenum", 1,
                              kMaxPhases);
}

const Row* GmnsPlans::plan_of(const Row& timing, const std::string& node) const {
  for (const Row* plan : folder_.plans.with(folder_.timings.id(timing, "timingplanid"))) {
    if (belongs_to({&folder_.plans, plan}, "nodeid", node) &&
        belongs_to({&folder_.plans, plan}, "controllerid", folder_.timings.id(timing, "controllerid")))
      return plan;
  }
  return nullptr;
}

std::string GmnsPlans::controller_of(const Row& timing, const std::string& node) const {
  const Row* plan = plan_of(timing, node);
  return plan == nullptr || folder_.timings.has("controllerid") ? folder_.timings.id(timing, "controllerid")
                                                                : folder_.plans.id(*plan, "controllerid");
}

std::optional<GmnsRecord> GmnsPlans::place_of(const Row& timing, const std::string& node) const {
  const GmnsTable& timings = folder_.timings;
  if (timings.has("ring")) return GmnsRecord{&timings, &timing};
  if (folder_.phases.has("ring") && folder_.phases.has("signalphaseid") && timings.has("signalphaseid"))
    return GmnsRecord{&folder_.phases, &folder_.phases.target_of(timings, timing, "signalphaseid")};
  const std::string number = phase_of({&timings, &timing});
  const std::string controller = controller_of(timing, node);
  for (const GmnsTable* table : std::array{&folder_.concurrency, &folder_.phases}) {
    if (!table->has("ring")) continue;
    for (const Row* row : table->has("nodeid") ? table->with("nodeid", node) : table->rows()) {
      if (belongs_to({table, row}, "controllerid", controller) && phase_of({table, row}) == number)
        return GmnsRecord{table, row};
    }
  }
  return std::nullopt;
}

/// One for each plan that times the service's phase.
std::vector<const Row*> GmnsPlans::timings_of(const Row& service, const std::string& node) const {
  const GmnsTable& timings = folder_.timings;
  if (services_.has("timingphaseid")) return {&timings.target_of(services_, service, "timingphaseid")};
  const bool by_id = services_.has("signalphaseid") && timings.has("signalphaseid");
  const bool by_node = timings.has("nodeid");
  const std::string id = services_.id(service, "signalphaseid");
  const std::string number = phase_of({&services_, &service});
  std::string controller = services_.id(service, "controllerid");
  if (controller.empty() && !id.empty() && !folder_.phases.with(id).empty())
    controller = folder_.phases.id(*folder_.phases.with(id).front(), "controllerid");
  std::vector<const Row*> found = by_node ? timings.with("nodeid", node)
                                  : by_id ? timings.with("signalphaseid", id)
                                          : timings.with("signalphasenum", number);
  std::erase_if(found, [&](const Row* timing) {
    const bool of_another_node = folder_.plans.has("nodeid") && !by_node && plan_of(*timing, node) == nullptr;
    const std::string its_controller = controller_of(*timing, node);
    return of_another_node || phase_of({&timings, timing}) != number ||
           (!controller.empty() && !its_controller.empty() && its_controller != controller);
  });
  return found;
}

std::vector<const Row*> GmnsPlans::services_at(const std::string& node) const {
  std::vector<const Row*> rows =
      crosswalks_.contains(node) ? crosswalks_.at(node) : std::vector<const Row*>();
  for (const Row* movement : folder_.movements.with(node)) {
    const std::string id = folder_.movements.id(*movement, "mvmtid");
    if (id.empty()) folder_.movements.refuse(*movement, "mvmtid", "every movement needs one");
    std::ranges::copy_if(services_.with("mvmtid", id), std::back_inserter(rows), [&](const Row* row) {
      return belongs_to({&services_, row}, "nodeid", node);
    });
  }
  std::ranges::sort(rows);
  return rows;
}

std::vector<GmnsPlan> GmnsPlans::at(const std::string& node) const {
  const GmnsTable& timings = folder_.timings;
  std::vector<GmnsPlan> plans;
  const auto add = [&](const Row* timing) -> GmnsPlan& {
    const std::string id = timings.id(*timing, "timingplanid");
    const auto known = std::ranges::find(plans, id, &GmnsPlan::id);
    if (known == plans.end() && plans.size() == kMostGmnsPlans)
      timings.refuse(*timing, "timingplanid",
                     fmt::format("a node may have at most {} plans", kMostGmnsPlans));
    GmnsPlan& plan = known == plans.end() ? plans.emplace_back(GmnsPlan{id}) : *known;
    plan.timings.push_back(timing);
    return plan;
  };
  for (const Row* service : services_at(node)) {
    for (const Row* timing : timings_of(*service, node))
      add(timing).services.push_back({{&services_, service}, timing});
  }
  // A phase that is timed at this node takes its time, even if it serves nothing.
  for (const Row* timing : timings.with("nodeid", node)) {
    if (std::ranges::count(plans, timings.id(*timing, "timingplanid"), &GmnsPlan::id) > 0) (void)add(timing);
  }
  for (GmnsPlan& plan : plans) {
    std::ranges::sort(plan.timings);
    plan.timings.erase(std::unique(plan.timings.begin(), plan.timings.end()), plan.timings.end());
  }
  std::ranges::sort(plans, {}, [](const GmnsPlan& plan) { return std::pair(plan.id.size(), plan.id); });
  return plans;
}

}  // namespace greenveil
