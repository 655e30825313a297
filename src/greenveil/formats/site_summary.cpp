#include "greenveil/formats/site_summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "greenveil/signal/site/sides.hpp"

namespace greenveil {
namespace {

std::string peak_caption(size_t first, size_t span, size_t periods, double period_s) {
  const double minutes = static_cast<double>(span) * period_s / 60;
  if (span == periods)
    return minutes == 60 ? "veh/h over its one hour" : fmt::format("veh/h over its {:g} minutes", minutes);
  const std::string stretch = minutes == 60 ? "peak hour" : fmt::format("peak {:g} minutes", minutes);
  const std::string which = span == 1 ? fmt::format("period {}", first + 1)
                                      : fmt::format("periods {} to {}", first + 1, first + span);
  return fmt::format("veh/h in the {}, which is {} of {}, each {:g} minutes long", stretch, which, periods,
                     period_s / 60);
}

}  // namespace

PeakVolumes peak_volumes_of(const Site& site) {
  const size_t periods = site.movements.empty() ? 0 : site.movements.front().volumes_vph.size();
  if (periods == 0) return {{}, "no volumes are given"};
  const size_t span = std::clamp<size_t>(std::lround(3600 / site.period_s), 1, periods);
  const auto sum_from = [&](const Movement& movement, size_t first) {
    const auto start = movement.volumes_vph.begin() + static_cast<std::ptrdiff_t>(first);
    return std::accumulate(start, start + static_cast<std::ptrdiff_t>(span), 0.0);
  };
  std::vector<double> totals(periods - span + 1);
  for (size_t first = 0; first < totals.size(); ++first) {
    for (const Movement& movement : site.movements) totals[first] += sum_from(movement, first);
  }
  const size_t first = std::ranges::max_element(totals) - totals.begin();
  PeakVolumes peak{{},
                   fmt::format("{:.0f} {}", totals[first] / static_cast<double>(span),
                               peak_caption(first, span, periods, site.period_s))};
  peak.volumes_vph.reserve(site.movements.size());
  for (const Movement& movement : site.movements)
    peak.volumes_vph.push_back(sum_from(movement, first) / static_cast<double>(span));
  return peak;
}

std::vector<size_t> legs_clockwise(const Site& site) {
  std::vector<size_t> legs(site.legs.size());
  std::iota(legs.begin(), legs.end(), 0);
  std::ranges::sort(legs, {}, [&](size_t leg) { return site.legs[leg].bearing_deg; });
  return legs;
}

std::vector<size_t> movements_from(const Site& site, size_t leg) {
  std::vector<size_t> places;
  for (size_t place = 0; place < site.movements.size(); ++place) {
    if (site.movements[place].from == leg) places.push_back(place);
  }
  std::ranges::sort(places, {},
                    [&](size_t place) { return place_from_the_left(site, site.movements[place].turn); });
  return places;
}

Rows legs_table(const Site& site, const PeakVolumes& peak) {
  Rows rows = {{"Leg", "Bearing", "Road", "Lanes in", "Lanes out", "Traffic from it, veh/h"}};
  for (const size_t number : legs_clockwise(site)) {
    const Leg& leg = site.legs[number];
    std::vector<std::string> volumes;
    for (const size_t place : movements_from(site, number)) {
      volumes.push_back(site.movements[place].name +
                        (peak.volumes_vph.empty() ? "" : fmt::format(" {:.0f}", peak.volumes_vph[place])));
    }
    rows.push_back({leg.name, fmt::format("{:g}", leg.bearing_deg),
                    printable(fmt::format("{:.40}", leg.road)), std::to_string(site.entry_lanes(number)),
                    std::to_string(leg.exit_lanes), join(volumes, ", ")});
  }
  return rows;
}

}  // namespace greenveil
