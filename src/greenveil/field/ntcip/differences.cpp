#include "greenveil/field/ntcip/differences.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "greenveil/field/ntcip/phase_table.hpp"
#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {
namespace {

constexpr unsigned long kMostListedObjects = 256;
constexpr unsigned long kListedObjectsReadAtOnce = 16;

/// Those of the site alone, since a cabinet may list phases that are not in use.
std::vector<int> of_the_site(const Site& site, std::vector<int> phases) {
  std::erase_if(phases, [&](int phase) { return site.phase(phase) == nullptr; });
  return phases;
}

void compare_phase(const CabinetPhase& phase, const Site& site, std::vector<std::string>& differences) {
  struct Timing {
    PhaseColumn column;
    const char* key;
    double unit;
  };
  constexpr std::array<Timing, 6> kCompared = {{{kMinGreen, "min_green_s", 1},
                                                {kYellowChange, "yellow_s", 0.1},
                                                {kRedClear, "red_clearance_s", 0.1},
                                                {kRing, "ring", 1},
                                                {kWalk, "walk_s", 1},
                                                {kPedClear, "ped_clearance_s", 1}}};
  const std::map<unsigned long, SnmpValue> expected = phase_row(site, phase.number);
  for (const auto& [column, key, unit] : kCompared) {
    const auto in_cabinet = static_cast<double>(phase[column]);
    const auto in_file = static_cast<double>(std::get<long>(expected.at(column)));
    if (in_cabinet != in_file)
      differences.push_back(fmt::format("phase {}: {} is {:g} in the cabinet and {:g} in the file",
                                        phase.number, key, unit * in_cabinet, unit * in_file));
  }
  std::vector<int> in_cabinet = of_the_site(site, phase.concurrency());
  std::ranges::sort(in_cabinet);
  const std::vector<int> in_file = phases_of(expected.at(kConcurrency));
  if (in_cabinet != in_file) {
    differences.push_back(fmt::format("phase {} runs with [{}] in the cabinet and [{}] in the file",
                                      phase.number, fmt::join(in_cabinet, ", "), fmt::join(in_file, ", ")));
  }
}

void compare_phases(SnmpReader& cabinet, const Site& site, std::vector<std::string>& differences) {
  const PhaseTable table =
      read_phase_table(cabinet, {kMinGreen, kYellowChange, kRedClear, kWalk, kPedClear, kConcurrency});
  for (int number = 1; number <= std::max<long>(table.rows, kMaxPhases); ++number) {
    const auto phase = std::ranges::find(table.in_use, number, &CabinetPhase::number);
    const bool in_use = phase != table.in_use.end();
    if (in_use != (site.phase(number) != nullptr)) {
      differences.push_back(
          fmt::format("phase {} is in use in the {} alone", number, in_use ? "cabinet" : "file"));
    } else if (in_use) {
      compare_phase(*phase, site, differences);
    }
  }
}

void compare_sequences(SnmpReader& cabinet, const Site& site, std::vector<std::string>& differences) {
  std::vector<Oid> names;
  for (size_t ring = 1; ring <= kMaxRings; ++ring)
    names.push_back(ntcip::sequence(site.cabinet.sequence, ring));
  const std::vector<SnmpValue> orders = cabinet.get(names);
  for (int ring = 1; std::cmp_less_equal(ring, kMaxRings); ++ring) {
    const std::vector<int> in_file = phases_of(sequence_of(site, ring));
    // Not every make has this table.
    if (in_file.empty() || std::holds_alternative<std::monostate>(orders.at(ring - 1))) continue;
    std::vector<int> in_cabinet = of_the_site(site, phases_of(orders[ring - 1]));
    std::rotate(in_cabinet.begin(), std::ranges::find(in_cabinet, in_file.front()), in_cabinet.end());
    if (in_cabinet != in_file) {
      differences.push_back(fmt::format("ring {} runs [{}] in the cabinet and [{}] in the file", ring,
                                        fmt::join(in_cabinet, ", "), fmt::join(in_file, ", ")));
    }
  }
}

void compare_loops(SnmpReader& cabinet, const Site& site, std::vector<std::string>& differences) {
  if (site.loops.empty()) return;
  std::vector<Oid> names;
  names.reserve(site.loops.size());
  for (const SiteLoop& loop : site.loops)
    names.push_back(ntcip::object({2, 2, 1, 4, static_cast<unsigned long>(loop.number)}));
  const std::vector<SnmpValue> called = cabinet.get(names);
  for (size_t place = 0; place < names.size(); ++place) {
    const SiteLoop& loop = site.loops[place];
    const std::optional<long> phase = integer_in(called.at(place));
    if (!phase) {
      differences.push_back(fmt::format("loop {} is not in the cabinet's detector table", loop.number));
    } else if (*phase != loop.phase) {
      differences.push_back(fmt::format("loop {} calls phase {} in the cabinet and {} in the file",
                                        loop.number, *phase, loop.phase));
    }
  }
}

/// Whether the user-defined backup timer, whose list may say how long it is, is restarted by those writes.
bool lists_any_of(SnmpReader& cabinet, const SnmpValue& length, const std::vector<Oid>& written) {
  const unsigned long rows =
      std::clamp<long>(integer_in(length).value_or(kMostListedObjects), 0, kMostListedObjects);
  for (unsigned long first = 1; first <= rows; first += kListedObjectsReadAtOnce) {
    std::vector<Oid> names;
    for (unsigned long row = first; row < first + kListedObjectsReadAtOnce && row <= rows; ++row)
      names.push_back(ntcip::object({3, 21, 1, 2, row}));
    const std::vector<SnmpValue> listed = cabinet.get(names);
    for (const SnmpValue& entry : listed) {
      const Oid* name = std::get_if<Oid>(&entry);
      if (name != nullptr && std::ranges::find(written, *name) != written.end()) return true;
    }
    if (std::holds_alternative<std::monostate>(listed.back())) break;
  }
  return false;
}

}  // namespace

std::vector<std::string> differences_between(SnmpReader& cabinet, const Site& site) {
  std::vector<std::string> differences;
  compare_phases(cabinet, site, differences);
  compare_sequences(cabinet, site, differences);
  compare_loops(cabinet, site, differences);
  return differences;
}

long backup_time_of(SnmpReader& cabinet, const Site& site, const std::vector<Oid>& written) {
  const Oid standard = oid_from("backup_time_oid", site.cabinet.backup_time_oid);
  const std::vector<SnmpValue> values =
      cabinet.get({standard, ntcip::object({3, 19, 0}), ntcip::object({3, 20, 0})});
  const long user_defined_s = integer_in(values.at(1)).value_or(0);
  if (user_defined_s == 0) return number_in(values[0], standard);
  // A timer that our writes do not restart may drop them at any moment, or has run out and never will.
  return lists_any_of(cabinet, values.at(2), written) ? user_defined_s : 0;
}

long backup_time_of(SnmpReader& cabinet, const Site& site) {
  std::vector<Oid> written = {ntcip::object({4, 14, 0})};
  for (unsigned long group = 1; group <= phase_groups(site); ++group) {
    for (const unsigned long column : {2, 4, 5, 6}) written.push_back(ntcip::control(column, group));
  }
  return backup_time_of(cabinet, site, written);
}

}  // namespace greenveil
