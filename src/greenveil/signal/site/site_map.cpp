#include "greenveil/signal/site/site_map.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/signal/site/sides.hpp"
#include "greenveil/signal/site/site_junction.hpp"

namespace greenveil {
namespace {

const std::string& name_of(Turn turn) { return turn_names()[static_cast<size_t>(turn)]; }

Turn turn_named(const std::string& name) {
  return static_cast<Turn>(choice_among("turn", name, turn_names()));
}

}  // namespace

std::optional<uint16_t> link_for(const SiteMap::Approach& approach, std::optional<Turn> turn) {
  const auto bend = [&](const auto& entry) {
    return std::pair(std::abs(static_cast<int>(entry.first) - static_cast<int>(Turn::kThrough)),
                     as_if_keeping_right(entry.first, approach.keeps_left));
  };
  const auto found = turn ? approach.links.find(*turn) : std::ranges::min_element(approach.links, {}, bend);
  return found == approach.links.end() ? std::nullopt : std::optional(found->second);
}

SiteMap map_of(const Site& site) {
  SiteMap map{site.id, site.centre, site.coordinates, site.zone_m};
  for (size_t number = 0; number < site.legs.size(); ++number) {
    const Leg& leg = site.legs[number];
    map.approaches.push_back({leg.bearing_deg, site.stop_line_m(number), site.reach_m(number),
                              kLaneWidthM * static_cast<double>(site.entry_lanes(number)),
                              leg.speed_kmh / 3.6});
    map.approaches.back().keeps_left = site.keeps_left;
  }
  const std::vector<SiteLink> links = links_of(site);
  for (size_t link = 0; link < links.size(); ++link) {
    const Movement& movement = site.movements[links[link].movement];
    SiteMap::Approach& approach = map.approaches[movement.from];
    if (!approach.links.emplace(movement.turn, static_cast<uint16_t>(link)).second) continue;
    approach.movements.emplace(movement.turn, movement.name);
    if (movement.right_on_red) approach.turns_on_red.push_back(movement.turn);
  }
  std::erase_if(map.approaches, [](const SiteMap::Approach& approach) { return approach.width_m == 0; });
  return map;
}

Json to_json(const SiteMap& map) {
  Json json = {{"format_version", kSiteMapVersion},
               {"id", map.id},
               {"x_m", map.centre.x_m},
               {"y_m", map.centre.y_m},
               {"zone_m", map.zone_m},
               {"approaches", Json::array()}};
  if (map.coordinates)
    json.update({{"latitude", map.coordinates->latitude}, {"longitude", map.coordinates->longitude}});
  for (const SiteMap::Approach& approach : map.approaches) {
    Json links = Json::object();
    for (const auto& [turn, link] : approach.links) links[name_of(turn)] = link;
    json["approaches"].push_back({{"bearing_deg", approach.bearing_deg},
                                  {"stop_line_m", approach.stop_line_m},
                                  {"length_m", approach.length_m},
                                  {"width_m", approach.width_m},
                                  {"speed_mps", approach.speed_mps},
                                  {"links", links}});
    for (const auto& [turn, name] : approach.movements)
      json["approaches"].back()["movements"][name_of(turn)] = name;
    for (const Turn turn : approach.turns_on_red)
      json["approaches"].back()["turns_on_red"].push_back(name_of(turn));
    for (const SiteMap::Piece& piece : approach.course) {
      json["approaches"].back()["course"].push_back({{"start_m", {piece.start.x_m, piece.start.y_m}},
                                                     {"end_m", {piece.end.x_m, piece.end.y_m}},
                                                     {"to_line_m", piece.to_line_m},
                                                     {"width_m", piece.width_m}});
      json["format_version"] = kSiteMapWithCoursesVersion;
    }
    if (approach.keeps_left) json["approaches"].back()["keeps_left"] = true;
  }
  if (std::ranges::any_of(map.approaches, &SiteMap::Approach::keeps_left))
    json["format_version"] = kSiteMapKeepingLeftVersion;
  return json;
}

SiteMap site_map_from(const Json& json) {
  const Json& version = json.at("format_version");
  if (version != kSiteMapVersion && version != kSiteMapWithCoursesVersion &&
      version != kSiteMapKeepingLeftVersion)
    reject("a junction's geometry is of an unknown version");
  SiteMap map{json.at("id"), {json.at("x_m"), json.at("y_m")}, std::nullopt, json.at("zone_m")};
  if (json.contains("latitude")) map.coordinates = Coordinates{json.at("latitude"), json.at("longitude")};
  for (const Json& entry : json.at("approaches")) {
    SiteMap::Approach& approach = map.approaches.emplace_back(
        SiteMap::Approach{entry.at("bearing_deg"), entry.at("stop_line_m"), entry.at("length_m"),
                          entry.at("width_m"), entry.at("speed_mps")});
    approach.keeps_left = entry.value("keeps_left", false);
    for (const Json& piece : entry.value("course", Json::array())) {
      const auto point = [&](const char* key) { return Point{piece.at(key).at(0), piece.at(key).at(1)}; };
      approach.course.push_back(
          {point("start_m"), point("end_m"), piece.at("to_line_m"), piece.at("width_m")});
    }
    for (const auto& [turn, link] : entry.at("links").items()) approach.links[turn_named(turn)] = link;
    const Json movements = entry.value("movements", Json::object());
    for (const auto& [turn, name] : movements.items()) approach.movements[turn_named(turn)] = name;
    for (const Json& turn : entry.value("turns_on_red", Json::array()))
      approach.turns_on_red.push_back(turn_named(turn));
  }
  return map;
}

}  // namespace greenveil
