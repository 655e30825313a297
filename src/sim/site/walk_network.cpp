#include "greenveil/sim/site/walk_network.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/site_junction.hpp"
#include "greenveil/sim/site/gap_loops.hpp"
#include "greenveil/sim/site/pedestrians.hpp"
#include "greenveil/sim/site/walk_program.hpp"

namespace greenveil {
namespace {

/// SUMO's drivers slow for a turn that yields until they can see. A kerb is in sight long before the line.
constexpr const char* kKerbInSight = R"( visibility="100")";

/// Whether it passes over a crosswalk, and has no vehicles to yield to in its greens.
bool yields_only_to_pedestrians(const Site& site, size_t movement) {
  if (std::ranges::none_of(crosswalks_of(site), [&](const Crosswalk& crosswalk) {
        return passes_over(site.movements[movement], crosswalk);
      }))
    return false;
  Site cars_alone = site;
  drop_pedestrians(cars_alone);
  const std::vector<SiteLink> links = links_of(site);
  const size_t link = std::ranges::find(links, movement, &SiteLink::movement) - links.begin();
  return link == links.size() ||
         std::ranges::none_of(ring_phases_of(cars_alone),
                              [&](const RingPhase& phase) { return phase.state[link] == 'g'; });
}

/// The last piece of a turn yields to pedestrians alone, and netconvert gives it no visibility.
void let_turns_see_the_kerb(const Site& site, std::string& xml) {
  const std::string opening = fmt::format(R"(<connection from=":{}_)", site.id);
  for (size_t start = xml.find(opening); start != std::string::npos; start = xml.find(opening, start + 1)) {
    const size_t end = xml.find("/>", start);
    const std::string rest = xml.substr(start + opening.size(), end - start - opening.size());
    const bool is_its_own = rest.find_first_not_of("0123456789") == rest.find('"');
    if (is_its_own && rest.ends_with(R"(state="m")") && rest.find(" via=") == std::string::npos)
      xml.insert(end, kKerbInSight);
  }
}

}  // namespace

std::string sight_attribute(const Site& site, size_t movement) {
  return yields_only_to_pedestrians(site, movement) ? kKerbInSight : "";
}

void add_walks(const Corridor& corridor, std::string& xml) {
  add_buttons(corridor, xml);
  constexpr std::string_view kEnd = "</tlLogic>";
  for (size_t number = 0; number < corridor.sites().size(); ++number) {
    const Site& site = corridor.sites()[number];
    if (crosswalks_of(site).empty()) continue;
    xml.insert(xml.rfind("</net>"), gap_loops_xml(corridor, number));
    let_turns_see_the_kerb(site, xml);
    const size_t start = xml.find(fmt::format(R"(<tlLogic id="{}")", site.id));
    xml.replace(start, xml.find(kEnd, start) + kEnd.size() - start, present_program_xml(site));
  }
}

}  // namespace greenveil
