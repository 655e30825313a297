#include "greenveil/field/ntcip/phase_table.hpp"

#include <algorithm>

#include "greenveil/field/ntcip/snmp_client.hpp"

namespace greenveil {
namespace {

constexpr long kMostPhasesRead = 64;

Oid econolite_object(const Oid& suffix) {
  Oid name = {1, 3, 6, 1, 4, 1, 1206, 3, 5, 2, 1};
  for (const unsigned long arc : suffix) name.push_back(arc);
  return name;
}

/// An Econolite's standard table shows its timing plan 1, whichever is active.
Oid name_of(PhaseColumn column, unsigned long phase, unsigned long timing_plan) {
  static const std::map<PhaseColumn, unsigned long> kEconoliteColumns = {
      {kWalk, 3}, {kPedClear, 6}, {kMinGreen, 9}, {kMaximum1, 15}, {kYellowChange, 18}, {kRedClear, 19}};
  const auto own = kEconoliteColumns.find(column);
  return timing_plan > 1 && own != kEconoliteColumns.end()
             ? econolite_object({2, 1, own->second, timing_plan, phase})
             : ntcip::phase(column, phase);
}

void read_columns(SnmpReader& cabinet, const std::vector<PhaseColumn>& columns, PhaseTable& table) {
  std::vector<Oid> names;
  for (const CabinetPhase& phase : table.in_use) {
    for (const PhaseColumn column : columns)
      names.push_back(name_of(column, phase.number, table.timing_plan));
  }
  if (names.empty()) return;
  const std::vector<SnmpValue> values = cabinet.get(names);
  for (size_t place = 0; place < names.size(); ++place)
    table.in_use[place / columns.size()].cells[columns[place % columns.size()]] = {names[place],
                                                                                   values.at(place)};
}

}  // namespace

long CabinetPhase::operator[](PhaseColumn column) const {
  const auto& [name, value] = cells.at(column);
  return number_in(value, name);
}

std::optional<long> CabinetPhase::find(PhaseColumn column) const {
  return integer_in(cells.at(column).second);
}

std::vector<int> CabinetPhase::concurrency() const { return phases_of(cells.at(kConcurrency).second); }

std::vector<int> phases_of(const SnmpValue& octets) {
  std::vector<int> phases;
  if (const auto* text = std::get_if<std::string>(&octets)) {
    for (const char octet : *text) phases.push_back(static_cast<unsigned char>(octet));
  }
  return phases;
}

PhaseTable read_phase_table(SnmpReader& cabinet, const std::vector<PhaseColumn>& columns) {
  const std::vector<SnmpValue> unit = cabinet.get({ntcip::max_phases(), econolite_object({22, 0})});
  PhaseTable table{.rows = std::clamp(number_in(unit.at(0), ntcip::max_phases()), 0L, kMostPhasesRead),
                   .timing_plan = std::clamp(integer_in(unit.at(1)).value_or(1), 1L, 255L)};
  for (int number = 1; number <= table.rows; ++number) table.in_use.push_back({.number = number});
  read_columns(cabinet, {kOptions, kRing}, table);
  std::erase_if(table.in_use, [](const CabinetPhase& phase) {
    return (phase.find(kOptions).value_or(0) & kEnabledOption) == 0 || phase[kRing] == 0;
  });
  read_columns(cabinet, columns, table);
  return table;
}

}  // namespace greenveil
