#include "greenveil/formats/import/gmns.hpp"

#include <algorithm>
#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/default_plan.hpp"
#include "greenveil/formats/import/gmns_layout.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

/// One timing plan, as far as it serves one node.
struct NodePlan {
  std::string id;
  std::set<const Row*> phases;
  std::vector<const Row*> assignments;  ///< Rows of signal_phase_mvmt.csv.
};

class Gmns : public Source {
 public:
  Gmns(const std::filesystem::path& path, const std::string& code_page) : folder_{path, code_page} {
    for (const auto& [table, name] : {std::pair(&folder_.nodes, "node"), std::pair(&folder_.links, "link"),
                                      std::pair(&folder_.movements, "movement")}) {
      if (table->rows().empty())
        reject("{}: has no {}.csv with rows in it, which a GMNS folder needs", path.string(), name);
    }
    // A crosswalk belongs to the junction that its corners name as their parent.
    for (const Row* row : folder_.phase_movements.with("")) {
      for (const Row* link : folder_.links.with(folder_.phase_movements.id(*row, "linkid"))) {
        for (const Row* corner : folder_.nodes.with(folder_.links.id(*link, "fromnodeid")))
          crosswalks_[folder_.nodes.id(*corner, "parentnodeid")].push_back(row);
      }
    }
  }

  [[nodiscard]] std::vector<Listed> list() const override {
    std::vector<Listed> junctions;
    for (const Row* node : folder_.nodes.rows()) {
      const std::string id = folder_.nodes.id(*node, "nodeid");
      if (folder_.movements.with(id).empty()) continue;
      std::vector<std::string> plans;
      for (const NodePlan& plan : plans_at(id)) plans.push_back(plan.id);
      junctions.push_back(
          {id, name_of(*node), plans.empty() ? "no timing plan" : "plans " + join(plans, ", ")});
    }
    return junctions;
  }

  [[nodiscard]] std::vector<Imported> read(const ImportOptions& options) const override {
    if (options.ids.size() > 1)
      reject("{}: a GMNS folder gives one junction at a time", folder_.path.string());
    const std::string& id = options.ids.front();
    Imported imported{{id, name_of(*folder_.nodes.with(id).front())}};
    imported.site.keeps_left = options.keeps_left;
    const std::map<std::string, size_t> places = read_gmns_layout(folder_, imported);
    const std::vector<NodePlan> plans = plans_at(id);
    const auto chosen =
        options.plan ? std::ranges::find(plans, id_of(*options.plan), &NodePlan::id) : plans.begin();
    if (chosen == plans.end() && options.plan)
      reject("{}: junction {} has no plan {}; --list shows them", folder_.path.string(), id, *options.plan);
    if (chosen == plans.end()) return {imported};
    if (plans.size() > 1 && !options.plan)
      imported.remarks.assume("of {} timing plans the first, {}, is used; --plan picks another", plans.size(),
                              chosen->id);

    std::vector<Site> others;
    for (const NodePlan& plan : plans) {
      Imported other = imported;
      read_plan(plan, places, other);
      others.push_back(std::move(other.site));
    }
    read_plan(*chosen, places, imported);
    borrow_from(others, imported);
    read_coordination(*chosen, imported);
    return {imported};
  }

 private:
  [[nodiscard]] std::string name_of(const Row& node) const {
    std::vector<std::string> roads;
    for (const Row* row : folder_.movements.with(folder_.nodes.id(node, "nodeid"))) {
      for (const Row* link : folder_.links.with(folder_.movements.id(*row, "iblinkid"))) {
        const std::string& road = folder_.links.text(*link, "name");
        if (!road.empty() && roads.size() < kMaxLegs && std::ranges::count(roads, road) == 0)
          roads.push_back(road);
      }
    }
    const std::string& name = folder_.nodes.text(node, "name");
    return name.empty() ? join(roads, " & ") : name;
  }

  [[nodiscard]] std::vector<NodePlan> plans_at(const std::string& node) const {
    constexpr size_t kMostPlans = 256;
    std::vector<const Row*> rows =
        crosswalks_.contains(node) ? crosswalks_.at(node) : std::vector<const Row*>();
    for (const Row* movement : folder_.movements.with(node)) {
      const std::string id = folder_.movements.id(*movement, "mvmtid");
      if (id.empty()) folder_.movements.refuse(*movement, "mvmtid", "every movement needs one");
      std::ranges::copy(folder_.phase_movements.with(id), std::back_inserter(rows));
    }
    std::ranges::sort(rows);
    std::vector<NodePlan> plans;
    for (const Row* row : rows) {
      const Row& phase = folder_.phases.target_of(folder_.phase_movements, *row, "timingphaseid");
      const std::string id = folder_.phases.id(phase, "timingplanid");
      const auto known = std::ranges::find(plans, id, &NodePlan::id);
      NodePlan& plan = known == plans.end() ? plans.emplace_back(NodePlan{id}) : *known;
      plan.phases.insert(&phase);
      plan.assignments.push_back(row);
      if (plans.size() > kMostPlans)
        folder_.phases.refuse(phase, "timingplanid",
                              fmt::format("a node may have at most {} plans", kMostPlans));
    }
    std::ranges::sort(plans, {}, [](const NodePlan& plan) { return std::pair(plan.id.size(), plan.id); });
    return plans;
  }

  [[nodiscard]] PhaseTiming phase_from(const Row& row, double speed_kmh, Remarks& remarks) const {
    const GmnsTable& table = folder_.phases;
    PhaseTiming phase{table.whole(row, "signalphasenum", 1, kMaxPhases),
                      table.whole(row, "barrier", 1, kMaxPhases), table.whole(row, "ring", 1, kMaxRings)};
    const std::optional<double> min_s = table.number(row, "mingreen", 1, 255);
    const std::optional<double> max_s = table.number(row, "maxgreen", 1, 600);
    const std::optional<double> clearance_s = table.number(row, "clearance", 1, 25.5);
    phase.min_green_s = min_s.value_or(std::min(kAssumedMinGreenS, max_s.value_or(kAssumedMinGreenS)));
    phase.green_s = phase.max_green_s = max_s.value_or(min_s.value_or(30));
    phase.yellow_s = std::min(yellow_for_speed_s(speed_kmh), clearance_s.value_or(HUGE_VAL));
    phase.red_clearance_s = clearance_s ? to_tenths(*clearance_s - phase.yellow_s) : kAssumedRedClearanceS;
    if (!min_s) remarks.assume("phase {} has a minimum green of {:g} s", phase.number, phase.min_green_s);
    if (!min_s && !max_s) remarks.assume("phase {} has a green of {:g} s", phase.number, phase.green_s);
    if (!clearance_s)
      remarks.assume("phase {} has {:g} s of red clearance", phase.number, phase.red_clearance_s);
    phase.passage_s = table.number(row, "extension", 0, 25.5).value_or(phase.passage_s);
    phase.walk_s = table.number(row, "walktime", 0, 255).value_or(0);
    phase.ped_clearance_s = table.number(row, "pedclearance", 0, 255).value_or(0);
    phase.ped_recall = phase.walk_s > 0 && phase.min_green_s >= phase.walk_s + phase.ped_clearance_s;
    return phase;
  }

  void read_plan(const NodePlan& plan, const std::map<std::string, size_t>& places,
                 Imported& imported) const {
    Site& site = imported.site;
    double speed_kmh = 0;
    for (const Leg& leg : site.legs) speed_kmh = std::max(speed_kmh, leg.speed_kmh);
    std::vector<const Row*> rows(plan.phases.begin(), plan.phases.end());
    std::ranges::stable_sort(
        rows, {}, [&](const Row* row) { return folder_.phases.whole(*row, "position", 0, 99, 0); });
    for (const Row* row : rows) {
      const PhaseTiming phase = phase_from(*row, speed_kmh, imported.remarks);
      if (site.phase(phase.number) != nullptr)
        folder_.phases.refuse(*row, "signalphasenum", "the plan already has that phase at this node");
      site.phases.push_back(phase);
      site.actuated |= phase.min_green_s < phase.max_green_s;
    }
    std::ranges::stable_sort(site.phases, {},
                             [](const PhaseTiming& phase) { return std::pair(phase.barrier, phase.ring); });
    imported.remarks.assume("a clearance is up to {:g} s of yellow, by the speed, and the rest red",
                            yellow_for_speed_s(speed_kmh));

    const GmnsTable& table = folder_.phase_movements;
    for (const Row* row : plan.assignments) {
      const auto place = places.find(table.id(*row, "mvmtid"));
      if (place == places.end()) continue;
      Movement& movement = site.movements[place->second];
      const int number = folder_.phases.whole(folder_.phases.target_of(table, *row, "timingphaseid"),
                                              "signalphasenum", 1, kMaxPhases);
      const std::string protection = key_of(table.text(*row, "protection"));
      if (protection == "rtor") {
        movement.right_on_red = true;
      } else if (protection.empty() || protection == "protected" || protection.starts_with("permi")) {
        (protection.starts_with("permi") ? movement.permitted_phases : movement.phases).push_back(number);
      } else {
        table.refuse(*row, "protection", "must be protected, permitted or rtor");
      }
    }
  }

  /// A fixed plan says nothing of how short or long a green may be, and one plan's rings may be mistyped.
  static void borrow_from(const std::vector<Site>& plans, Imported& imported) {
    Site& site = imported.site;
    const auto fits = [&](const Site& other) {
      return other.phases.size() == site.phases.size() &&
             std::ranges::all_of(
                 other.phases, [&](const PhaseTiming& phase) { return site.phase(phase.number) != nullptr; });
    };
    const auto sound =
        std::ranges::find_if(plans, [&](const Site& other) { return fits(other) && !find_clash(other); });
    if (find_clash(site) && sound != plans.end()) {
      std::vector<PhaseTiming> phases;
      for (const PhaseTiming& model : sound->phases) {
        PhaseTiming& phase = phases.emplace_back(*site.phase(model.number));
        phase.barrier = model.barrier;
        phase.ring = model.ring;
      }
      site.phases = phases;
      imported.remarks.warn(
          "this plan's rings would give crossing movements green together, so they are taken from another "
          "plan");
    }
    if (site.actuated) return;
    for (PhaseTiming& phase : site.phases) {
      for (const Site& other : plans) {
        const PhaseTiming* same = other.phase(phase.number);
        if (same != nullptr) phase.min_green_s = std::min(phase.min_green_s, same->min_green_s);
        if (same != nullptr) phase.max_green_s = std::max(phase.max_green_s, same->max_green_s);
      }
    }
    imported.remarks.assume(
        "the plan is fixed, so each green may range only over what the node's plans give it");
  }

  void read_coordination(const NodePlan& plan, Imported& imported) const {
    Site& site = imported.site;
    const GmnsTable& table = folder_.coordination;
    const double own_cycle_s = to_tenths(cycle_s(junction_of(site), &Phase::own_green_s));
    for (const Row* row : folder_.plans.with(plan.id)) {
      const std::optional<double> cycle = folder_.plans.number(*row, "cyclelength", 0, 1000);
      if (cycle > 0 && std::abs(*cycle - own_cycle_s) > 0.25)
        imported.remarks.warn("its phases add up to {:g} s, but its cycle length is {:g} s", own_cycle_s,
                              *cycle);
      for (const Row* entry : table.with(plan.id)) {
        if (table.id(*entry, "controllerid") != folder_.plans.id(*row, "controllerid")) continue;
        const int number = table.whole(*entry, "coordphase", 0, kMaxPhases, 0);
        for (PhaseTiming& phase : site.phases) phase.coordinated = phase.number == number;
        site.offset_s = offset_for(site, table.number(*entry, "offset", -1000, 1000).value_or(0));
      }
    }
  }

  GmnsFolder folder_;
  std::map<std::string, std::vector<const Row*>> crosswalks_;  ///< By node.
};

}  // namespace

std::unique_ptr<Source> open_gmns(const std::filesystem::path& folder, const std::string& code_page) {
  return std::make_unique<Gmns>(folder, code_page);
}

}  // namespace greenveil
