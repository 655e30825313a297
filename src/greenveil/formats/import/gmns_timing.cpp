#include "greenveil/formats/import/gmns_timing.hpp"

#include <algorithm>

#include "greenveil/formats/import/default_plan.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/signal/cycle_layout.hpp"
#include "greenveil/signal/site/conflicts.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

/// NEMA's rings hold phases 1 to 4 and 5 to 8, with a barrier after each pair.
constexpr int kLastNemaPhase = 8;

class GmnsTimingReader {
 public:
  GmnsTimingReader(const GmnsFolder& folder, const GmnsPlans& index,
                   const std::map<std::string, size_t>& places, std::string node)
      : folder_(folder), index_(index), places_(places), node_(std::move(node)) {}

  [[nodiscard]] PhaseTiming placed_phase(const Row& row, Remarks& remarks) const {
    const int number = index_.number_of(row);
    if (const std::optional<GmnsRecord> place = index_.place_of(row, node_)) {
      return {number, place->table->whole(*place->row, "barrier", 1, kMaxPhases),
              place->table->whole(*place->row, "ring", 1, kMaxRings)};
    }
    const PhaseTiming phase{number, number > kLastNemaPhase ? number : (number - 1) / 2 % 2 + 1,
                            number > kLastNemaPhase ? 1 : (number - 1) / 4 + 1};
    remarks.warn(
        "no table gives phase {} a ring and a barrier, so by its number it is in ring {} and barrier {}",
        number, phase.ring, phase.barrier);
    return phase;
  }

  /// By position, and then as the table of rings lists them, or with none by number.
  [[nodiscard]] std::pair<int, size_t> order_of(const Row& row) const {
    const std::optional<GmnsRecord> place = index_.place_of(row, node_);
    if (!place) return {0, static_cast<size_t>(index_.number_of(row))};
    return {place->table->whole(*place->row, "position", 0, 99, 0), place->row->line};
  }

  [[nodiscard]] PhaseTiming phase_from(const Row& row, double speed_kmh, Remarks& remarks) const {
    const GmnsTable& table = folder_.timings;
    PhaseTiming phase = placed_phase(row, remarks);
    const std::optional<double> min_s = table.unless_zero(row, "mingreen", 1, 255);
    const std::optional<double> max_s = table.number(row, "maxgreen", 1, 600);
    const std::optional<double> clearance_s = table.unless_zero(row, "clearance", 1, 25.5);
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

  void read_plan(const GmnsPlan& plan, Imported& imported) const {
    Site& site = imported.site;
    double speed_kmh = 0;
    for (const Leg& leg : site.legs) speed_kmh = std::max(speed_kmh, leg.speed_kmh);
    std::vector<const Row*> rows = plan.timings;
    std::ranges::stable_sort(rows, {}, [&](const Row* row) { return order_of(*row); });
    if (std::ranges::all_of(rows, [&](const Row* row) { return order_of(*row).first == 0; }))
      imported.remarks.assume("no phase has a position, so each ring serves its phases as they are listed");
    for (const Row* row : rows) {
      const PhaseTiming phase = phase_from(*row, speed_kmh, imported.remarks);
      if (site.phase(phase.number) != nullptr)
        folder_.timings.refuse(*row,
                               folder_.timings.has("signalphasenum") ? "signalphasenum" : "signalphaseid",
                               "the plan already has that phase at this node");
      site.phases.push_back(phase);
      site.actuated |= phase.min_green_s < phase.max_green_s;
    }
    std::ranges::stable_sort(site.phases, {},
                             [](const PhaseTiming& phase) { return std::pair(phase.barrier, phase.ring); });
    imported.remarks.assume("a clearance is up to {:g} s of yellow, by the speed, and the rest red",
                            yellow_for_speed_s(speed_kmh));

    for (const GmnsPlan::Service& service : plan.services) {
      const GmnsTable& table = *service.record.table;
      const Row* row = service.record.row;
      const auto place = places_.find(table.id(*row, "mvmtid"));
      if (place == places_.end()) continue;
      Movement& movement = site.movements[place->second];
      const int number = index_.number_of(*service.timing);
      const std::string protection = key_of(table.text(*row, "protection"));
      if (protection == "rtor" || protection == "ltor") {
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

  void read_coordination(const GmnsPlan& plan, Imported& imported) const {
    const Row* row = index_.plan_of(*plan.timings.front(), node_);
    if (row != nullptr) {
      const double own_cycle_s = to_tenths(cycle_s(junction_of(imported.site), &Phase::own_green_s));
      const double given_s = folder_.plans.number(*row, "cyclelength", 0, 1000).value_or(0);
      if (given_s > 0 && std::abs(given_s - own_cycle_s) > 0.25)
        imported.remarks.warn("its phases add up to {:g} s, but its cycle length is {:g} s", own_cycle_s,
                              given_s);
    }
    const std::string controller = row != nullptr ? folder_.plans.id(*row, "controllerid") : "";
    const GmnsTable& table = folder_.coordination;
    const std::vector<const Row*>& entries = table.with(plan.id);
    const auto own = std::ranges::find_if(entries, [&](const Row* entry) {
      return controller.empty() || !table.has("controllerid")
                 ? entries.size() == 1
                 : table.id(*entry, "controllerid") == controller;
    });
    if (own != entries.end()) return read_offset({&table, *own}, imported);
    if (!entries.empty())
      imported.remarks.warn("no row of {} is plainly this plan's controller's, so none is used",
                            table.name());
    // Earlier versions of GMNS keep it with the plan.
    if (row != nullptr) return read_offset({&folder_.plans, row}, imported);
    imported.remarks.assume("the plan has no row in {}, so its offset is 0", folder_.plans.name());
  }

 private:
  /// From the start of the phase's green to the moment that the offset is to.
  static double reference_s(GmnsRecord record, const Site& site, const PhaseTiming& phase) {
    const std::string moment = key_of(record.table->text(*record.row, "coordrefto"));
    const bool ends = moment.starts_with("end");
    if (moment.empty() || (moment.ends_with("green") && !ends)) return 0;
    // The last phase of a ring stays green until the other ring is ready for the barrier.
    const CycleLayout cycle = cycle_with(junction_of(site), &Phase::own_green_s);
    const double start_s = cycle.green_starts_s[&phase - site.phases.data()];
    double end_s = cycle.cycle_s;
    for (size_t other = 0; other < site.phases.size(); ++other) {
      const PhaseTiming& next = site.phases[other];
      if (next.barrier > phase.barrier || (next.ring == phase.ring && &next > &phase))
        end_s = std::min(end_s, cycle.green_starts_s[other]);
    }
    const double red_s = end_s - start_s - phase.red_clearance_s;
    if (moment.ends_with(ends ? "green" : "yellow")) return red_s - phase.yellow_s;
    if (moment.ends_with(ends ? "yellow" : "red")) return red_s;
    record.table->refuse(*record.row, "coordrefto",
                         "must be begin_of_green, begin_of_yellow or begin_of_red");
  }

  static void read_offset(GmnsRecord record, Imported& imported) {
    Site& site = imported.site;
    const int number = record.table->whole(*record.row, "coordphase", 0, kMaxPhases, 0);
    const std::optional<double> offset_s = record.table->number(*record.row, "offset", -1000, 1000);
    if (!offset_s) imported.remarks.assume("the plan gives no offset, so that is 0");
    for (PhaseTiming& phase : site.phases) phase.coordinated = phase.number == number;
    const PhaseTiming* phase = site.phase(number);
    if (phase == nullptr && (number > 0 || offset_s.value_or(0) != 0))
      imported.remarks.warn(
          "the plan names none of its phases as coord_phase, so its offset is to its first barrier");
    site.offset_s =
        offset_for(site, offset_s.value_or(0) - (phase != nullptr ? reference_s(record, site, *phase) : 0));
  }

  const GmnsFolder& folder_;
  const GmnsPlans& index_;
  const std::map<std::string, size_t>& places_;
  std::string node_;
};

}  // namespace

void read_gmns_timing(const GmnsFolder& folder, const GmnsPlans& index, const std::vector<GmnsPlan>& plans,
                      const GmnsPlan& chosen, const std::map<std::string, size_t>& places,
                      Imported& imported) {
  const GmnsTimingReader reader(folder, index, places, imported.site.id);
  std::vector<Site> others;
  others.reserve(plans.size());
  for (const GmnsPlan& plan : plans) {
    Imported other = imported;
    reader.read_plan(plan, other);
    others.push_back(std::move(other.site));
  }
  reader.read_plan(chosen, imported);
  GmnsTimingReader::borrow_from(others, imported);
  reader.read_coordination(chosen, imported);
}

}  // namespace greenveil
