#pragma once

#include <pugixml.hpp>
#include <set>
#include <string>
#include <unordered_set>
#include <vector>

namespace greenveil {

/// The vehicle classes of a scenario that the linked SUMO does not know, and so would stop at.
class NewerClasses {
 public:
  /// Give it every element of the scenario before any is adapted.
  void look_at(const pugi::xml_node& element);

  [[nodiscard]] bool any() const { return !unknown_.empty(); }

  /// Rewrites or removes the element, so that it says the same of the known classes and nothing of the
  /// others. Returns whether it had to.
  bool adapt(pugi::xml_node element) const;

  [[nodiscard]] std::vector<std::string> notes() const;

 private:
  bool adapt_list(pugi::xml_attribute list) const;

  std::unordered_set<std::string> lists_seen_;
  std::set<std::string> unknown_;
  std::set<std::string> driven_;  ///< Those of them that a vehicle type has.
};

}  // namespace greenveil
