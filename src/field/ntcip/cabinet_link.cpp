#include "greenveil/field/ntcip/cabinet_link.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

namespace greenveil {
namespace {

constexpr long kMostPhasesRead = 64;

long number_in(const SnmpValue& value, const Oid& name) {
  if (!std::holds_alternative<long>(value))
    throw SnmpFailure("the cabinet has no integer at " + dotted(name));
  return std::get<long>(value);
}

/// Those of the site alone, since a cabinet may list phases that are not in use.
std::vector<int> phases_listed(const Site& site, const SnmpValue& octets) {
  std::vector<int> phases;
  if (const auto* text = std::get_if<std::string>(&octets)) phases.assign(text->begin(), text->end());
  std::erase_if(phases, [&](int phase) { return site.phase(phase) == nullptr; });
  return phases;
}

}  // namespace

CabinetLink::CabinetLink(const Site& site, const Address& address, const SnmpAccess& access)
    : site_(site), client_(address, access), unit_objects_(unit_objects(site)) {}

CabinetStatus CabinetLink::status() {
  // Only the columns that are used, so that the answer fits the 484 bytes that every agent must manage.
  constexpr std::array<unsigned long, 5> kRead = {3, 4, 9, 10, 11};
  std::vector<Oid> names;
  for (const auto& object : unit_objects_) names.push_back(object.first);
  for (unsigned long group = 1; group <= phase_groups(site_); ++group) {
    for (const unsigned long column : kRead) names.push_back(ntcip::status(column, group));
  }
  const std::vector<SnmpValue> values = client_.get(names);
  CabinetStatus status;
  for (size_t place = 0; place < names.size(); ++place) {
    const long value = number_in(values[place], names[place]);
    if (place < unit_objects_.size()) {
      status.*unit_objects_[place].second = value;
    } else {
      const unsigned long column = names[place][names[place].size() - 2];
      status.*kStatusColumns[column - 2] |= static_cast<PhaseMask>(value & 0xFF)
                                            << 8 * (names[place].back() - 1);
    }
  }
  return status;
}

void CabinetLink::command(const Commands& commands) {
  constexpr std::array<unsigned long, 4> kWritten = {2, 4, 5, 6};
  std::vector<std::pair<Oid, long>> values;
  for (unsigned long group = 1; group <= phase_groups(site_); ++group) {
    for (const unsigned long column : kWritten)
      values.emplace_back(ntcip::control(column, group),
                          commands.*kControlColumns[column - 2] >> 8 * (group - 1) & 0xFF);
  }
  client_.set(values);
}

std::vector<std::string> CabinetLink::differences() {
  std::vector<std::string> differences;
  const long phases = number_in(client_.get({ntcip::max_phases()}).front(), ntcip::max_phases());
  std::vector<SnmpValue> options;
  for (long first = 1; first <= std::min(phases, kMostPhasesRead); first += kMaxPhases) {
    std::vector<Oid> names;
    for (long number = first; number < first + kMaxPhases && number <= phases; ++number)
      names.push_back(ntcip::phase(kOptions, number));
    std::ranges::move(client_.get(names), std::back_inserter(options));
  }
  options.resize(std::max<size_t>(options.size(), kMaxPhases));
  for (int number = 1; number <= std::ssize(options); ++number) {
    const long* bits = std::get_if<long>(&options[number - 1]);
    const bool enabled = bits != nullptr && (*bits & kEnabledOption) != 0;
    if (enabled != (site_.phase(number) != nullptr)) {
      differences.push_back(
          fmt::format("phase {} is in use in the {} alone", number, enabled ? "cabinet" : "file"));
    } else if (enabled) {
      compare_phase(number, differences);
    }
  }
  for (int ring = 1; std::cmp_less_equal(ring, kMaxRings); ++ring) compare_sequence(ring, differences);
  return differences;
}

void CabinetLink::compare_phase(int number, std::vector<std::string>& differences) {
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
  const std::vector<SnmpValue> values = client_.get(names);
  const std::map<unsigned long, SnmpValue> expected = phase_row(site_, number);
  for (size_t place = 0; place < kCompared.size(); ++place) {
    const auto& [column, key, unit] = kCompared[place];
    const auto in_cabinet = static_cast<double>(number_in(values[place], names[place]));
    const auto in_file = static_cast<double>(std::get<long>(expected.at(column)));
    if (in_cabinet != in_file)
      differences.push_back(fmt::format("phase {}: {} is {:g} in the cabinet and {:g} in the file", number,
                                        key, unit * in_cabinet, unit * in_file));
  }
  std::vector<int> in_cabinet = phases_listed(site_, values.back());
  std::ranges::sort(in_cabinet);
  const std::vector<int> in_file = phases_listed(site_, expected.at(kConcurrency));
  if (in_cabinet != in_file) {
    differences.push_back(fmt::format("phase {} runs with [{}] in the cabinet and [{}] in the file", number,
                                      fmt::join(in_cabinet, ", "), fmt::join(in_file, ", ")));
  }
}

void CabinetLink::compare_sequence(int ring, std::vector<std::string>& differences) {
  const std::vector<int> in_file = phases_listed(site_, sequence_of(site_, ring));
  if (in_file.empty()) return;
  const SnmpValue octets = client_.get({ntcip::sequence(site_.cabinet.sequence, ring)}).front();
  // Not every make has this table.
  if (std::holds_alternative<std::monostate>(octets)) return;
  std::vector<int> in_cabinet = phases_listed(site_, octets);
  std::rotate(in_cabinet.begin(), std::ranges::find(in_cabinet, in_file.front()), in_cabinet.end());
  if (in_cabinet != in_file) {
    differences.push_back(fmt::format("ring {} runs [{}] in the cabinet and [{}] in the file", ring,
                                      fmt::join(in_cabinet, ", "), fmt::join(in_file, ", ")));
  }
}

}  // namespace greenveil
