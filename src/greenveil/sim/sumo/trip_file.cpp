#include "greenveil/sim/sumo/trip_file.hpp"

#include <fmt/core.h>

#include <cmath>
#include <fstream>
#include <pugixml.hpp>

#include "greenveil/base/text.hpp"
#include "greenveil/sim/sumo/times.hpp"

namespace greenveil {
namespace {

double seconds_of(const pugi::xml_node& element, const char* name) {
  const std::string_view text = element.attribute(name).value();
  if (const std::optional<double> seconds = parse_sumo_time(text)) return *seconds;
  throw std::runtime_error(fmt::format("SUMO's trip file has {}=\"{}\", which is not a time", name, text));
}

/// What has not happened has a time of -1 or, for a person's stop, of -0.
bool has_happened(const pugi::xml_node& element, const char* name) {
  return !std::signbit(seconds_of(element, name));
}

VehicleTrip vehicle_trip_of(const pugi::xml_node& element, double end_s) {
  const double depart_s = has_happened(element, "depart") ? seconds_of(element, "depart") : end_s;
  const double depart_delay_s = seconds_of(element, "departDelay");
  const std::string_view fate = element.attribute("vaporized").value();
  return {element.attribute("id").value(),
          element.attribute("vType").value(),
          depart_s - depart_delay_s,
          seconds_of(element, "timeLoss") + depart_delay_s,
          element.attribute("waitingCount").as_double(),
          has_happened(element, "arrival"),
          fate == "teleport",
          fate == "collision"};
}

void add_stage(const pugi::xml_node& element, PersonTrip& person) {
  const std::string_view kind = element.name();
  if (kind != "walk" && kind != "ride" && kind != "stop") return;
  const bool finished = has_happened(element, "arrival");
  person.finished = person.finished && finished;
  if (kind == "stop" || !has_happened(element, "depart")) return;
  person.stages.push_back({element.attribute("vehicle").value(), seconds_of(element, "duration"),
                           finished ? seconds_of(element, "timeLoss") : 0,
                           element.attribute("maxSpeed").as_double(), finished});
}

}  // namespace

TripFile read_trip_file(const std::filesystem::path& file, double end_s) {
  TripFile trips;
  std::ifstream stream(file);
  pugi::xml_document document;
  const auto element_of = [&](std::string_view tag) {
    const std::string closed =
        tag.ends_with("/>") ? std::string(tag) : fmt::format("{}/>", tag.substr(0, tag.size() - 1));
    document.load_buffer(closed.data(), closed.size());
    return document.first_child();
  };
  bool whole = false;
  bool in_person = false;
  for (std::string line; std::getline(stream, line);) {
    const std::string_view text = trim(line);
    whole = whole || text == "</tripinfos>" || (text.starts_with("<tripinfos") && text.ends_with("/>"));
    if (!text.ends_with('>')) continue;
    if (text.starts_with("<tripinfo ")) {
      trips.vehicles.push_back(vehicle_trip_of(element_of(text), end_s));
    } else if (text.starts_with("<personinfo ") && !text.ends_with("/>")) {
      const pugi::xml_node person = element_of(text);
      in_person = has_happened(person, "depart");
      if (in_person) trips.persons.push_back({person.attribute("id").value(), seconds_of(person, "depart")});
    } else if (text == "</personinfo>") {
      in_person = false;
    } else if (in_person) {
      add_stage(element_of(text), trips.persons.back());
    }
  }
  if (!whole) throw std::runtime_error("SUMO's trip file is cut off: is the disk full?");
  return trips;
}

}  // namespace greenveil
