#pragma once

#include <map>
#include <string>
#include <utility>

#include "greenveil/testbed/deployment.hpp"
#include "greenveil/vehicle/priority/priority_unit.hpp"

namespace greenveil {

/// A road's public vehicles in one process. Each is issued a key folder, and has a connection of its own.
class PublicFleet {
 public:
  /// The deployment must outlive it.
  PublicFleet(Deployment& deployment, uint64_t seed)
      : deployment_(deployment), losses_(seed, "priority loss") {}

  /// Of all that are on the road. Those that were before, and are not now, are dropped.
  void observe(const std::map<std::string, std::pair<PublicRole, PublicFix>>& fixes, double now_s);

  void step(double now_s);

  /// Good until the next `observe`.
  [[nodiscard]] std::vector<BrokerLink*> links();

  [[nodiscard]] size_t enrolled() const { return enrolled_; }
  /// How many have been told at some junction that their request was granted.
  [[nodiscard]] size_t granted() const { return granted_; }

  /// The chance that a request is lost.
  double loss = 0;

 private:
  struct Member {
    Member(const BrokerAccess& access, double now_s);

    PriorityUnit unit;
    BrokerLink link;
    bool was_granted = false;
  };

  [[nodiscard]] BrokerAccess enrol(PublicRole role);

  Deployment& deployment_;
  Random losses_;
  std::map<std::string, Member> members_;
  size_t enrolled_ = 0;
  size_t granted_ = 0;
};

}  // namespace greenveil
