#include "greenveil/field/ntcip/cabinet_link.hpp"

#include <utility>

#include "greenveil/field/ntcip/differences.hpp"

namespace greenveil {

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

std::vector<std::string> CabinetLink::differences() { return differences_between(client_, site_); }

}  // namespace greenveil
