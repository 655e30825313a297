#include "greenveil/sim/site/walk_network.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <pugixml.hpp>

#include "greenveil/base/text.hpp"
#include "greenveil/signal/site/crosswalks.hpp"
#include "greenveil/signal/site/present_plan.hpp"
#include "greenveil/signal/site/sides.hpp"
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

/// For each of the site's vehicle links, its row in the junction's table of who yields to whom.
std::vector<size_t> rows_of(const Site& site, const pugi::xml_document& network) {
  std::vector<size_t> rows(links_of(site).size());
  for (const pugi::xml_node connection : network.document_element().children("connection")) {
    const size_t link = connection.attribute("linkIndex").as_uint();
    if (connection.attribute("tl").value() != site.id || link >= rows.size()) continue;
    // A way through is named after the row of its edge's first lane, and then its own lane.
    const std::vector<std::string> parts = split(connection.attribute("via").value(), "_");
    rows[link] = std::stoul(parts.at(parts.size() - 2)) + std::stoul(parts.back());
  }
  return rows;
}

/// A right on red yields to the opposing left, and a permitted left to that right. Once the right yields to
/// pedestrians, both can be minor at once, and SUMO refuses any further program in which each waits for the
/// other. So only one does: the right on red, which must anyway, or else the left. Where traffic keeps left,
/// the sides swap.
void settle_mutual_yields(const Site& site, const std::vector<size_t>& rows, std::string& xml) {
  const size_t junction = xml.find(fmt::format(R"(<junction id="{}")", site.id));
  const auto yields = [&](size_t link, size_t to) -> char& {
    const size_t row = xml.find(fmt::format(R"(<request index="{}")", rows[link]), junction);
    const size_t opening = xml.find('"', xml.find("response=", row));
    return xml.at(xml.find('"', opening + 1) - 1 - rows[to]);
  };
  const std::vector<SiteLink> links = links_of(site);
  const auto precedence = [&](size_t link) {
    const Movement& movement = site.movements[links[link].movement];
    return std::tuple(!movement.right_on_red, as_if_keeping_right(movement.turn, site.keeps_left), link);
  };
  for (const PlanStage& stage : present_plan(site)) {
    const auto is_minor = [&](size_t link) { return stage.state[link] == 'g' || stage.state[link] == 's'; };
    for (size_t first = 0; first < links.size(); ++first) {
      for (size_t second = 0; second < links.size(); ++second) {
        if (is_minor(first) && is_minor(second) && precedence(first) > precedence(second) &&
            yields(second, first) == '1')
          yields(first, second) = '0';
      }
    }
  }
}

}  // namespace

std::string sight_attribute(const Site& site, size_t movement) {
  return yields_only_to_pedestrians(site, movement) ? kKerbInSight : "";
}

void add_walks(const Corridor& corridor, std::string& xml) {
  add_buttons(corridor, xml);
  pugi::xml_document network;
  constexpr std::string_view kEnd = "</tlLogic>";
  for (size_t number = 0; number < corridor.sites().size(); ++number) {
    const Site& site = corridor.sites()[number];
    if (crosswalks_of(site).empty()) continue;
    xml.insert(xml.rfind("</net>"), gap_loops_xml(corridor, number));
    if (!network.first_child()) network.load_buffer(xml.data(), xml.size());
    settle_mutual_yields(site, rows_of(site, network), xml);
    let_turns_see_the_kerb(site, xml);
    const size_t start = xml.find(fmt::format(R"(<tlLogic id="{}")", site.id));
    xml.replace(start, xml.find(kEnd, start) + kEnd.size() - start, present_program_xml(site));
  }
}

}  // namespace greenveil
