#include "greenveil/formats/import/utdf.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/utdf_layout.hpp"
#include "greenveil/formats/import/utdf_timing.hpp"

namespace greenveil {
namespace {

constexpr UtdfUnits kFeetAndMph{0.3048, 1.609344};
constexpr size_t kMostNodesBetween = 50;
constexpr double kStraightOnDeg = 50;

class Utdf : public Source {
 public:
  explicit Utdf(Table table)
      : file_(std::move(table)), metric_(file_.of("network", "").whole("metric", "data", 0, 1)) {
    for (const std::string& node : file_.nodes_in("phases")) controllers_[node] = node;
    for (const std::string& node : file_.nodes_in("timeplans")) {
      controllers_[node] = node;
      for (int number = 0; number < 8; ++number) {
        const std::string other = id_of(file_.of("timeplans", node).text("node" + std::to_string(number)));
        if (!other.empty() && other != "0" && controllers_.emplace(other, node).second)
          shared_.insert({node, other});
      }
    }
  }

  [[nodiscard]] std::vector<Listed> list() const override {
    std::vector<Listed> junctions;
    for (const std::string& node : file_.nodes_in("lanes")) {
      const UtdfFile::Records lanes = file_.of("lanes", node);
      double volume_vph = 0;
      // One junction's bad cell must not hide the others.
      for (const std::string& column : lanes.columns()) {
        const std::string& cell = lanes.text("volume", column);
        if (!cell.empty() && label_from(column)) volume_vph += parse_number(cell).value_or(0);
      }
      const std::string& cycle =
          controllers_.contains(node) ? file_.of("timeplans", controllers_.at(node)).text("cyclelength") : "";
      const std::optional<double> cycle_s = parse_number(replace_all(cycle, ",", "."));
      junctions.push_back({node, name_of(node),
                           fmt::format("{:g} veh/h, {}", volume_vph,
                                       cycle_s                       ? fmt::format("cycle {:g} s", *cycle_s)
                                       : controllers_.contains(node) ? "timed"
                                                                     : "no timing plan")});
    }
    return junctions;
  }

  [[nodiscard]] std::vector<Imported> read(const ImportOptions& options) const override {
    std::vector<Imported> junctions;
    junctions.reserve(options.ids.size());
    for (const std::string& id : options.ids) junctions.push_back(read_one(id, options.keeps_left));
    join_up(junctions);
    return junctions;
  }

 private:
  [[nodiscard]] UtdfUnits units() const { return metric_ == 1 ? UtdfUnits{} : kFeetAndMph; }

  [[nodiscard]] std::string name_of(const std::string& node) const {
    const UtdfFile::Records links = file_.of("links", node);
    std::vector<std::string> roads;
    for (const std::string& column : links.columns()) {
      const std::string& road = links.text("name", column);
      if (!road.empty() && heading_from(column) && std::ranges::count(roads, road) == 0)
        roads.push_back(road);
    }
    return join(roads, " & ");
  }

  [[nodiscard]] Imported read_one(const std::string& node, bool keeps_left) const {
    Imported imported{{node, name_of(node)}};
    imported.site.keeps_left = keeps_left;
    const std::string version = id_of(file_.of("network", "").text("utdfversion"));
    if (!version.empty() && version != "8")
      imported.remarks.warn("the file is of UTDF version {:.10}, and is read as version 8", version);
    if (!metric_) imported.remarks.assume("the file does not say Metric, so it is in feet and mph");
    read_utdf_layout(file_, units(), imported);
    try {
      if (controllers_.contains(node)) read_utdf_timing(file_, controllers_.at(node), imported);
    } catch (const InputError& error) {
      if (std::string_view(error.what()).starts_with(file_.name())) throw;
      reject("{}: junction {}: {}", file_.name(), node, error.what());
    }
    if (shared_.contains(node)) {
      imported.remarks.warn(
          "its controller ({}) runs more than one node; each becomes a signal of its own, with the same plan",
          controllers_.at(node));
    }
    return imported;
  }

  /// The next node along the road that reaches `node` from `before`.
  [[nodiscard]] std::optional<std::string> straight_on(const std::string& before,
                                                       const std::string& node) const {
    const UtdfFile::Records links = file_.of("links", node);
    const std::optional<Point> from = position_of(file_, before, units());
    const std::optional<Point> here = position_of(file_, node, units());
    std::map<double, std::string> by_turn;
    for (const std::string& column : links.columns()) {
      const std::string other = heading_from(column) ? id_of(links.text("upid", column)) : "";
      const std::optional<Point> there = position_of(file_, other, units());
      if (from && here && there && other != before)
        by_turn[degrees_apart(bearing_deg(*from, *here), bearing_deg(*here, *there))] = other;
    }
    if (by_turn.empty() || (by_turn.size() > 1 && by_turn.begin()->first > kStraightOnDeg))
      return std::nullopt;
    return by_turn.begin()->second;
  }

  /// Turns a leg's far node into the chosen junction that its road leads to, or into nothing.
  void follow_road(Imported& junction, Leg& leg, const std::set<std::string>& chosen) const {
    std::vector<std::string> passed;
    std::string before = junction.site.id;
    std::optional<std::string> node = std::exchange(leg.neighbour, "");
    for (size_t count = 0; node && !chosen.contains(*node) && count < kMostNodesBetween; ++count) {
      if (!file_.of("lanes", *node).empty()) passed.push_back(*node);
      std::optional<std::string> next = straight_on(before, *node);
      before = *std::exchange(node, std::move(next));
    }
    if (!node || !chosen.contains(*node) || *node == junction.site.id) return;
    leg.neighbour = *node;
    if (!passed.empty())
      junction.remarks.warn("the road to junction {} runs through {}, which is left out", *node,
                            join(passed, ", "));
  }

  void join_up(std::vector<Imported>& junctions) const {
    std::set<std::string> chosen;
    for (const Imported& junction : junctions) chosen.insert(junction.site.id);
    std::multiset<std::pair<std::string, std::string>> roads;
    for (Imported& junction : junctions) {
      for (Leg& leg : junction.site.legs) {
        follow_road(junction, leg, chosen);
        roads.emplace(junction.site.id, leg.neighbour);
      }
    }
    std::set<std::string> reached = {junctions.front().site.id};
    for (size_t pass = 0; pass < junctions.size(); ++pass) {
      for (Imported& junction : junctions) {
        const std::string& id = junction.site.id;
        for (Leg& leg : junction.site.legs) {
          if (roads.count({id, leg.neighbour}) != 1 || roads.count({leg.neighbour, id}) != 1)
            leg.neighbour.clear();
          if (reached.contains(leg.neighbour)) reached.insert(id);
        }
      }
    }
    for (const std::string& id : chosen) {
      if (!reached.contains(id))
        reject("{}: no straight road joins junction {} to junction {}; add the ids where it turns",
               file_.name(), id, junctions.front().site.id);
    }
  }

  UtdfFile file_;
  std::optional<int> metric_;
  std::map<std::string, std::string> controllers_;  ///< By node.
  std::set<std::string> shared_;                    ///< Nodes whose controller runs another.
};

}  // namespace

std::unique_ptr<Source> open_utdf(Table table) { return std::make_unique<Utdf>(std::move(table)); }

}  // namespace greenveil
