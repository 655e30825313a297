#include "greenveil/field/ntcip/cabinet_link.hpp"

namespace greenveil {
namespace {

/// On a line that loses a fifth of its packets, a hold outlasts so many less than once in a million times.
constexpr int kClearingAttempts = 5;
constexpr unsigned long kPedOmitColumn = 3;

}  // namespace

CabinetStatus CabinetLink::status() {
  if (!poll_) poll_.emplace(client_, site_);
  const PolledStatus status = poll_->status_from(client_.get(poll_->names()));
  return static_cast<const CabinetStatus&>(status);
}

void CabinetLink::clear() {
  for (int attempt = 1;; ++attempt) {
    try {
      // The masks go first and alone, so that nothing else can keep a hold in place.
      client_.set_in_parts(writes_for({}, site_, {}));
      if (const std::optional<RareWrites> rest = commands_in_place(client_, site_))
        client_.set_in_parts(writes_for({}, site_, *rest));
      return;
    } catch (const SnmpFailure&) {
      if (attempt == kClearingAttempts) throw;
    }
  }
}

SnmpWrites writes_for(const Commands& commands, const Site& site, RareWrites rare) {
  SnmpWrites values;
  if (rare.pattern) values.emplace_back(pattern_selection(), commands.pattern);
  for (unsigned long group = 1; group <= phase_groups(site); ++group) {
    for (const unsigned long column : {2UL, kPedOmitColumn, 4UL, 5UL, 6UL}) {
      if (column != kPedOmitColumn || rare.ped_omits)
        values.emplace_back(ntcip::control(column, group),
                            commands.*kControlColumns[column - 2] >> 8 * (group - 1) & 0xFF);
    }
  }
  return values;
}

std::optional<RareWrites> commands_in_place(SnmpReader& cabinet, const Site& site) {
  std::vector<Oid> names;
  for (const auto& write : writes_for({}, site, {true, true})) names.push_back(write.first);
  const std::vector<SnmpValue> values = cabinet.get(names);
  RareWrites rare{.pattern = values.front() == SnmpValue(kFreePattern)};
  bool any = rare.pattern;
  for (size_t place = 1; place < names.size(); ++place) {
    const long* mask = std::get_if<long>(&values[place]);
    if (mask == nullptr || *mask == 0) continue;
    any = true;
    rare.ped_omits |= names[place] == ntcip::control(kPedOmitColumn, names[place].back());
  }
  return any ? std::optional(rare) : std::nullopt;
}

}  // namespace greenveil
