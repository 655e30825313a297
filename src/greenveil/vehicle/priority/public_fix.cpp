#include "greenveil/vehicle/priority/public_fix.hpp"

#include "greenveil/vehicle/priority/json_fields.hpp"

namespace greenveil {
namespace {

constexpr double kFurthestStopM = 1e6;
constexpr double kLongestDwellS = 86'400;

double amount_in(const Json& json, const char* key, double most) {
  const Json& value = field_of(json, key);
  if (!value.is_number() || value < 0 || value > most) reject("{} must be a number from 0 to {}", key, most);
  return value;
}

}  // namespace

PublicFix public_fix_from(std::string_view line) {
  PublicFix given{fix_from(line)};
  const Json json = parse_message(line);
  const auto has = [&](const char* key) { return json.contains(key) && !json[key].is_null(); };
  if (has("stop_ahead_m") || has("dwell_s"))
    given.stop = {amount_in(json, "stop_ahead_m", kFurthestStopM),
                  amount_in(json, "dwell_s", kLongestDwellS)};
  if (has("priority")) {
    if (!json["priority"].is_boolean()) reject("priority must be true or false");
    given.wants_priority = json["priority"];
  }
  return given;
}

Json to_json(const Fix& fix) {
  Json json = fix.coordinates
                  ? Json{{"latitude", fix.coordinates->latitude}, {"longitude", fix.coordinates->longitude}}
                  : Json{{"x_m", fix.point.x_m}, {"y_m", fix.point.y_m}};
  json["speed_mps"] = fix.speed_mps;
  if (fix.heading_deg) json["heading_deg"] = *fix.heading_deg;
  if (fix.turn) json["turn"] = turn_names()[static_cast<size_t>(*fix.turn)];
  if (fix.parked) json["parked"] = true;
  return json;
}

Json to_json(const PublicFix& given) {
  Json json = to_json(given.fix);
  if (given.stop) json.update({{"stop_ahead_m", given.stop->ahead_m}, {"dwell_s", given.stop->dwell_s}});
  if (!given.wants_priority) json["priority"] = false;
  return json;
}

}  // namespace greenveil
