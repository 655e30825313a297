#include "greenveil/sim/sumo/trips.hpp"

#include <fmt/core.h>

#include <array>
#include <fstream>
#include <pugixml.hpp>

#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

/// Seconds, or [days:]hours:minutes:seconds under --human-readable-time.
double seconds_of(const pugi::xml_node& trip, const char* name) {
  std::string_view text = trip.attribute(name).value();
  if (const std::optional<double> plain = parse_number(text)) return *plain;
  const double sign = text.starts_with('-') ? -1 : 1;
  const std::vector<std::string> parts = split(text, "-:");
  constexpr std::array<double, 4> kUnitsS = {1, 60, 3600, 86400};
  if (parts.size() < 3 || parts.size() > kUnitsS.size()) {
    throw std::runtime_error(fmt::format("SUMO's trip file has {}=\"{}\", which is not a time", name, text));
  }
  double seconds = 0;
  for (size_t unit = 0; unit < parts.size(); ++unit) {
    seconds += kUnitsS[unit] * parse_number(parts[parts.size() - 1 - unit]).value();
  }
  return sign * seconds;
}

}  // namespace

TripFigures read_trips(const std::filesystem::path& file, const ScoredPeriod& period, double end_s) {
  TripFigures figures;
  std::ifstream stream(file);
  pugi::xml_document document;
  bool whole = false;
  for (std::string line; std::getline(stream, line);) {
    const std::string_view text = trim(line);
    whole = whole || text == "</tripinfos>" || (text.starts_with("<tripinfos") && text.ends_with("/>"));
    if (!text.starts_with("<tripinfo ")) continue;
    if (!text.ends_with("/>")) line += "</tripinfo>";
    document.load_buffer_inplace(line.data(), line.size());
    const pugi::xml_node trip = document.first_child();
    const double depart_s = seconds_of(trip, "depart");
    const double depart_delay_s = seconds_of(trip, "departDelay");
    if (!period.contains((depart_s < 0 ? end_s : depart_s) - depart_delay_s)) continue;
    ++figures.vehicles;
    figures.unfinished += static_cast<size_t>(seconds_of(trip, "arrival") < 0);
    figures.delay_s += seconds_of(trip, "timeLoss") + depart_delay_s;
    figures.stops += trip.attribute("waitingCount").as_double();
  }
  if (!whole) throw std::runtime_error("SUMO's trip file is cut off: is the disk full?");
  if (figures.vehicles > 0) {
    figures.delay_s /= static_cast<double>(figures.vehicles);
    figures.stops /= static_cast<double>(figures.vehicles);
  }
  return figures;
}

}  // namespace greenveil
