#pragma once

#include <cstddef>
#include <set>
#include <string>
#include <utility>

namespace greenveil {

/// Adds up what SUMO reports only step by step.
class EventCounter {
 public:
  /// Call after every step.
  void update();

  [[nodiscard]] size_t arrivals() const { return arrivals_; }
  [[nodiscard]] size_t teleports() const { return teleports_; }
  [[nodiscard]] size_t collisions() const { return collisions_; }

 private:
  size_t arrivals_ = 0;
  size_t teleports_ = 0;
  size_t collisions_ = 0;
  std::set<std::pair<std::string, std::string>> colliding_;
};

}  // namespace greenveil
