#include "greenveil/field/ntcip/differences.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {
namespace {

constexpr long kMostPhasesRead = 64;

/// Those of the site alone, since a cabinet may list phases that are not in use.
std::vector<int> phases_listed(const Site& site, const SnmpValue& octets) {
  std::vector<int> phases;
  if (const auto* text = std::get_if<std::string>(&octets)) phases.assign(text->begin(), text->end());
  std::erase_if(phases, [&](int phase) { return site.phase(phase) == nullptr; });
  return phases;
}

void compare_phase(SnmpReader& cabinet, const Site& site, int number, std::vector<std::string>& differences) {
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
  std::vector<Oid> names;
  names.reserve(kCompared.size() + 1);
  for (const Timing& timing : kCompared) names.push_back(ntcip::phase(timing.column, number));
  names.push_back(ntcip::phase(kConcurrency, number));
  const std::vector<SnmpValue> values = cabinet.get(names);
  const std::map<unsigned long, SnmpValue> expected = phase_row(site, number);
  for (size_t place = 0; place < kCompared.size(); ++place) {
    const auto& [column, key, unit] = kCompared[place];
    const auto in_cabinet = static_cast<double>(number_in(values[place], names[place]));
    const auto in_file = static_cast<double>(std::get<long>(expected.at(column)));
    if (in_cabinet != in_file)
      differences.push_back(fmt::format("phase {}: {} is {:g} in the cabinet and {:g} in the file", number,
                                        key, unit * in_cabinet, unit * in_file));
  }
  std::vector<int> in_cabinet = phases_listed(site, values.back());
  std::ranges::sort(in_cabinet);
  const std::vector<int> in_file = phases_listed(site, expected.at(kConcurrency));
  if (in_cabinet != in_file) {
    differences.push_back(fmt::format("phase {} runs with [{}] in the cabinet and [{}] in the file", number,
                                      fmt::join(in_cabinet, ", "), fmt::join(in_file, ", ")));
  }
}

void compare_sequence(SnmpReader& cabinet, const Site& site, int ring,
                      std::vector<std::string>& differences) {
  const std::vector<int> in_file = phases_listed(site, sequence_of(site, ring));
  if (in_file.empty()) return;
  const SnmpValue octets = cabinet.get({ntcip::sequence(site.cabinet.sequence, ring)}).front();
  // Not every make has this table.
  if (std::holds_alternative<std::monostate>(octets)) return;
  std::vector<int> in_cabinet = phases_listed(site, octets);
  std::rotate(in_cabinet.begin(), std::ranges::find(in_cabinet, in_file.front()), in_cabinet.end());
  if (in_cabinet != in_file) {
    differences.push_back(fmt::format("ring {} runs [{}] in the cabinet and [{}] in the file", ring,
                                      fmt::join(in_cabinet, ", "), fmt::join(in_file, ", ")));
  }
}

}  // namespace

std::vector<std::string> differences_between(SnmpReader& cabinet, const Site& site) {
  std::vector<std::string> differences;
  const long phases = number_in(cabinet.get({ntcip::max_phases()}).front(), ntcip::max_phases());
  std::vector<SnmpValue> options;
  for (long first = 1; first <= std::min(phases, kMostPhasesRead); first += kMaxPhases) {
    std::vector<Oid> names;
    for (long number = first; number < first + kMaxPhases && number <= phases; ++number)
      names.push_back(ntcip::phase(kOptions, number));
    std::ranges::move(cabinet.get(names), std::back_inserter(options));
  }
  options.resize(std::max<size_t>(options.size(), kMaxPhases));
  for (int number = 1; number <= std::ssize(options); ++number) {
    const long* bits = std::get_if<long>(&options[number - 1]);
    const bool enabled = bits != nullptr && (*bits & kEnabledOption) != 0;
    if (enabled != (site.phase(number) != nullptr)) {
      differences.push_back(
          fmt::format("phase {} is in use in the {} alone", number, enabled ? "cabinet" : "file"));
    } else if (enabled) {
      compare_phase(cabinet, site, number, differences);
    }
  }
  for (int ring = 1; std::cmp_less_equal(ring, kMaxRings); ++ring)
    compare_sequence(cabinet, site, ring, differences);
  return differences;
}

}  // namespace greenveil
