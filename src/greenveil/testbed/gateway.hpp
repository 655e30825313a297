#pragma once

#include <map>
#include <memory>
#include <string>

#include "greenveil/testbed/deployment.hpp"
#include "greenveil/vehicle/on_board_unit.hpp"

namespace greenveil {

/// Many on-board units in one process. Each enrols and takes part by itself, but they share one connection to
/// the broker and their checks of signatures, and keep their budgets in memory.
class Gateway {
 public:
  /// The deployment must outlive it.
  Gateway(Deployment& deployment, const VehiclePolicy& policy, uint64_t seed);

  OnBoardUnit& add(const std::string& name);
  void remove(const std::string& name) { units_.erase(name); }
  [[nodiscard]] OnBoardUnit& unit(const std::string& name) { return *units_.at(name); }

  void step(double now_s);

  [[nodiscard]] BrokerLink& link() { return link_; }

  /// The chance that a message to or from a vehicle is lost.
  double loss = 0;

  /// Sees each message that comes from the broker or goes to it.
  std::function<void(const Publication&)> tap;

 private:
  [[nodiscard]] bool is_lost() { return loss > 0 && losses_.unit() < loss; }

  Deployment& deployment_;
  VehiclePolicy policy_;
  uint64_t seed_;
  TrustAnchors anchors_;
  std::shared_ptr<Trust> trust_;
  BrokerLink link_;
  Random losses_;
  std::map<std::string, Bytes>
      geometry_;  ///< The broker sends it once for the connection, not for each unit.
  std::map<std::string, std::unique_ptr<OnBoardUnit>> units_;
};

}  // namespace greenveil
