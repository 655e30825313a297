#include "greenveil/formats/import/utdf_roads.hpp"

#include <algorithm>
#include <map>
#include <set>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/formats/import/labels.hpp"

namespace greenveil {
namespace {

constexpr size_t kMostNodesBetween = 50;
constexpr double kStraightOnDeg = 50;

/// A link, looking out from one of its nodes.
struct UtdfLink {
  double bearing_deg = 0;
  std::optional<double> length_m;
};

class UtdfRoads {
 public:
  UtdfRoads(const UtdfFile& file, UtdfUnits units, std::vector<Imported>& junctions)
      : file_(file), units_(units), junctions_(junctions) {
    for (const Imported& junction : junctions) chosen_.insert(junction.site.id);
  }

  void join_up() {
    std::multiset<std::pair<std::string, std::string>> roads;
    for (Imported& junction : junctions_) {
      for (Leg& leg : junction.site.legs) {
        follow_road(junction, leg);
        roads.emplace(junction.site.id, leg.neighbour);
      }
    }
    for (Imported& junction : junctions_) {
      const std::string& id = junction.site.id;
      for (Leg& leg : junction.site.legs) {
        if (roads.count({id, leg.neighbour}) != 1 || roads.count({leg.neighbour, id}) != 1)
          leg.neighbour.clear();
      }
    }
    place_junctions();
  }

 private:
  /// By far node. Where there are no positions, a link lies along the compass direction of its column.
  [[nodiscard]] std::map<std::string, UtdfLink> links_at(const std::string& node) const {
    std::map<std::string, UtdfLink> found;
    const std::optional<Point> here = position_of(file_, node, units_);
    const auto add = [&](const UtdfFile::Records& records, const char* record, const std::string& column,
                         int heading) {
      const std::string other = id_of(records.text(record, column));
      if (other.empty()) return;
      const std::optional<Point> there = position_of(file_, other, units_);
      const double bearing =
          here && there && *here != *there ? bearing_deg(*here, *there) : Label{heading}.entry_deg();
      UtdfLink& link = found.emplace(other, UtdfLink{bearing}).first->second;
      const std::optional<double> length = records.number("distance", column, 0, 50'000 / units_.metres);
      if (length > 0 && !link.length_m) link.length_m = *length * units_.metres;
    };
    const UtdfFile::Records links = file_.of("links", node);
    const UtdfFile::Records lanes = file_.of("lanes", node);
    for (const std::string& column : links.columns()) {
      if (const std::optional<int> heading = heading_from(column)) add(links, "upid", column, *heading);
    }
    for (const std::string& column : lanes.columns()) {
      if (const std::optional<Label> label = label_from(column)) add(lanes, "upnode", column, label->heading);
    }
    return found;
  }

  /// From `before` to `node`, as either end describes it.
  [[nodiscard]] UtdfLink link_between(const std::string& before, const std::string& node,
                                      UtdfLink link) const {
    const std::map<std::string, UtdfLink> back = links_at(node);
    if (back.contains(before) && back.at(before).length_m) link.length_m = back.at(before).length_m;
    return link;
  }

  /// The next node, and the link to it, of a road that reaches `node` from `before`.
  [[nodiscard]] std::optional<std::pair<std::string, UtdfLink>> straight_on(const std::string& before,
                                                                            const std::string& node,
                                                                            double travel_deg) const {
    std::map<std::string, UtdfLink> links = links_at(node);
    if (const auto back = links.extract(before)) travel_deg = back.mapped().bearing_deg + 180;
    const auto turn_deg = [&](const auto& link) {
      return degrees_apart(travel_deg, link.second.bearing_deg);
    };
    const auto best = std::ranges::min_element(links, {}, turn_deg);
    if (links.empty() || (links.size() > 1 && turn_deg(*best) > kStraightOnDeg)) return std::nullopt;
    return *best;
  }

  void follow_road(Imported& junction, Leg& leg) {
    std::vector<std::string> passed;
    std::string before = junction.site.id;
    std::string node = std::exchange(leg.neighbour, "");
    UtdfLink link{leg.bearing_deg, leg.length_m};
    Point step;
    for (size_t count = 0; !node.empty() && count <= kMostNodesBetween && chosen_.size() > 1; ++count) {
      link = link_between(before, node, link);
      step = moved(step, link.bearing_deg, link.length_m.value_or(Leg().length_m));
      if (chosen_.contains(node)) break;
      if (!file_.of("lanes", node).empty()) passed.push_back(node);
      const auto next = straight_on(before, node, link.bearing_deg);
      if (!next) return;
      before = std::exchange(node, next->first);
      link = next->second;
    }
    if (!chosen_.contains(node) || node == junction.site.id) return;
    leg.neighbour = node;
    steps_[{junction.site.id, node}] = step;
    if (!passed.empty())
      junction.remarks.warn("the road to junction {} runs through {}, which is left out", node,
                            join(passed, ", "));
  }

  void place_junctions() {
    const auto has_position = [&](const Imported& junction) {
      return position_of(file_, junction.site.id, units_).has_value();
    };
    const auto first = std::ranges::find_if(junctions_, has_position);
    std::vector<const Site*> reached = {&(first == junctions_.end() ? junctions_.front() : *first).site};
    for (size_t index = 0; index < reached.size(); ++index) {
      const Site& from = *reached[index];
      for (Imported& junction : junctions_) {
        Site& site = junction.site;
        if (std::ranges::count(reached, &site) > 0 ||
            std::ranges::count(from.legs, site.id, &Leg::neighbour) == 0)
          continue;
        reached.push_back(&site);
        if (has_position(junction) && site.centre != from.centre) continue;
        const Point step = steps_.at({from.id, site.id});
        // Adding zero turns -0 into 0.
        site.centre = {to_tenths(from.centre.x_m + step.x_m) + 0.0,
                       to_tenths(from.centre.y_m + step.y_m) + 0.0};
        junction.remarks.assume(
            "the links' directions and distances place it {:g} m from junction {}, at {:.0f} degrees",
            to_tenths(distance_m({}, step)), from.id, bearing_deg(from.centre, site.centre));
      }
    }
    for (const Imported& junction : junctions_) {
      if (std::ranges::count(reached, &junction.site) == 0)
        reject("{}: no straight road joins junction {} to junction {}; add the ids where it turns",
               file_.name(), junction.site.id, reached.front()->id);
    }
  }

  const UtdfFile& file_;
  UtdfUnits units_;
  std::vector<Imported>& junctions_;
  std::set<std::string> chosen_;
  std::map<std::pair<std::string, std::string>, Point> steps_;  ///< From one junction to the next.
};

}  // namespace

void join_by_roads(const UtdfFile& file, UtdfUnits units, std::vector<Imported>& junctions) {
  UtdfRoads(file, units, junctions).join_up();
}

}  // namespace greenveil
