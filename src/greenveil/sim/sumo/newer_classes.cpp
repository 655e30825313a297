#include "greenveil/sim/sumo/newer_classes.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "greenveil/base/text.hpp"

// The library exports this, but its header is not installed.
bool canParseVehicleClasses(const std::string& classes);

namespace greenveil {
namespace {

constexpr std::array<std::string_view, 7> kClassLists = {
    "allow", "disallow", "changeLeft", "changeRight", "vClasses", "exceptions", "vClass"};

/// The class with no permission of its own. An empty list would mean every class.
constexpr const char* kNoClass = "ignoring";

/// The known class that moves most like it.
std::string stand_in_for(const std::string& newer) {
  if (newer == "scooter") return "bicycle";
  if (newer == "wheelchair") return "pedestrian";
  return newer == "subway" || newer == "cable_car" ? "rail_urban" : "custom2";
}

bool is_class_list(const pugi::xml_attribute& attribute) {
  return std::ranges::count(kClassLists, std::string_view(attribute.name())) > 0;
}

bool is_named(const pugi::xml_node& element, std::string_view name) { return element.name() == name; }

}  // namespace

void NewerClasses::look_at(const pugi::xml_node& element) {
  for (const pugi::xml_attribute attribute : element.attributes()) {
    if (!is_class_list(attribute) || !lists_seen_.insert(attribute.value()).second) continue;
    for (const std::string& name : split(attribute.value(), " ")) {
      if (!canParseVehicleClasses(name)) unknown_.insert(name);
    }
  }
  const std::string own_class = element.attribute("vClass").value();
  if (is_named(element, "vType") && unknown_.contains(own_class)) driven_.insert(own_class);
}

bool NewerClasses::adapt_list(pugi::xml_attribute list) const {
  const std::vector<std::string> named = split(list.value(), " ");
  std::vector<std::string> kept = named;
  if (std::erase_if(kept, [&](const std::string& name) { return unknown_.contains(name); }) == 0)
    return false;
  // Tracks that are for newer classes alone must still carry their vehicles.
  if (kept.empty() && std::string_view(list.name()) == "allow") {
    for (const std::string& name : named) {
      if (driven_.contains(name)) kept.push_back(stand_in_for(name));
    }
  }
  list.set_value(kept.empty() ? kNoClass : join(kept, " ").c_str());
  return true;
}

bool NewerClasses::adapt(pugi::xml_node element) const {
  pugi::xml_attribute own_class = element.attribute("vClass");
  if (is_named(element, "vType") && unknown_.contains(own_class.value())) {
    own_class.set_value(stand_in_for(own_class.value()).c_str());
    // Its shape may be as new as its class.
    element.remove_attribute("guiShape");
    return true;
  }
  bool changed = false;
  for (const pugi::xml_attribute attribute : element.attributes()) {
    if (is_class_list(attribute) && adapt_list(attribute)) changed = true;
  }
  // A closure that bars no class would close the road to all.
  const bool closes = is_named(element, "closingReroute") || is_named(element, "closingLaneReroute");
  const bool concerns_nobody =
      std::string_view(element.attribute(closes ? "disallow" : "vClass").value()) == kNoClass;
  if (changed && concerns_nobody && !element.first_child()) element.parent().remove_child(element);
  return changed;
}

std::vector<std::string> NewerClasses::notes() const {
  if (!any()) return {};
  std::vector<std::string> notes = {fmt::format(
      "this SUMO does not know the vehicle classes {}, so it ran on copies of the files without them",
      printable(join({unknown_.begin(), unknown_.end()}, ", ")))};
  for (const std::string& name : driven_)
    notes.push_back(fmt::format("vehicles of class {} ran as {}", printable(name), stand_in_for(name)));
  return notes;
}

}  // namespace greenveil
