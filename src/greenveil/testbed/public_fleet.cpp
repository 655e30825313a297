#include "greenveil/testbed/public_fleet.hpp"

#include "greenveil/field/vehicle/public_vehicle_role.hpp"

namespace greenveil {

PublicFleet::Member::Member(const BrokerAccess& access, double now_s)
    : unit(priority_unit_for(access.keys, now_s)), link(access, true) {}

/// SUMO's ids may hold anything, so the vehicles are numbered.
BrokerAccess PublicFleet::enrol(PublicRole role) {
  const std::string name = public_role_names()[static_cast<size_t>(role)] + "-" + std::to_string(++enrolled_);
  BrokerAccess access = deployment_.access(name);
  deployment_.authority().issue(
      {.party = Party::kPublicVehicle, .out = access.keys, .public_vehicle = {"road", name, role}});
  return access;
}

void PublicFleet::observe(const std::map<std::string, std::pair<PublicRole, PublicFix>>& fixes,
                          double now_s) {
  std::erase_if(members_, [&](const auto& entry) { return !fixes.contains(entry.first); });
  for (const auto& [id, reading] : fixes) {
    if (!members_.contains(id)) members_.try_emplace(id, enrol(reading.first), now_s);
    members_.at(id).unit.observe(reading.second, now_s);
  }
}

void PublicFleet::step(double now_s) {
  for (auto& [id, member] : members_) {
    for (const Publication& message : member.link.poll(now_s)) member.unit.receive(message);
    const std::optional<PriorityUnit::Answer>& answer = member.unit.answer();
    if (answer && answer->status == RequestStatus::kGranted && !std::exchange(member.was_granted, true))
      ++granted_;
    if (!member.link.connected()) continue;
    const std::vector<Publication> requests = member.unit.outgoing(now_s);
    member.link.subscribe_only(member.unit.topics());
    for (const Publication& request : requests) {
      if (losses_.unit() >= loss) member.link.publish(request);
    }
  }
}

std::vector<BrokerLink*> PublicFleet::links() {
  std::vector<BrokerLink*> all;
  all.reserve(members_.size());
  for (auto& [id, member] : members_) all.push_back(&member.link);
  return all;
}

}  // namespace greenveil
