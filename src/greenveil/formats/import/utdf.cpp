#include "greenveil/formats/import/utdf.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/formats/import/counts.hpp"
#include "greenveil/formats/import/joined_nodes.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/utdf_layout.hpp"
#include "greenveil/formats/import/utdf_roads.hpp"
#include "greenveil/formats/import/utdf_timing.hpp"
#include "greenveil/formats/import/utdf_unread.hpp"

namespace greenveil {
namespace {

constexpr UtdfUnits kFeetAndMph{0.3048, 1.609344};

class Utdf : public Source {
 public:
  Utdf(std::string name, SeparateUtdf files)
      : file_(std::move(name), std::move(files.tables)),
        volume_file_(std::move(files.volumes)),
        metric_(file_.of("network", "").whole("metric", "data", 0, 1)),
        controllers_(controllers_by_node(file_)) {}

  [[nodiscard]] std::vector<Listed> list() const override {
    std::vector<Listed> junctions;
    for (const std::string& node : file_.nodes_in("lanes"))
      junctions.push_back({node, name_of(node), traffic_at(node) + ", " + plan_at(node)});
    return junctions;
  }

  [[nodiscard]] std::vector<Imported> read(const ImportOptions& options) const override {
    std::optional<CountSheet> volumes;
    if (volume_file_ && !options.counts)
      volumes.emplace(Table::read(*volume_file_, options.code_page), options.reading);
    const auto read_node = [&](const std::string& node) {
      return read_one(node, options, volumes ? &*volumes : nullptr);
    };
    std::vector<Imported> junctions;
    for (const std::string& id : options.ids) {
      if (std::ranges::any_of(junctions, [&](const Imported& other) { return other.site.id == id; }))
        continue;
      junctions.push_back(read_node(id));
      const std::vector<std::string> ids = nodes_with(id);
      if (ids.size() < 2) continue;
      try {
        if (options.nodes_apart) reject("--nodes-apart is given");
        std::vector<Imported> nodes(ids.size());
        std::ranges::transform(ids, nodes.begin(), read_node);
        require_one_junction(nodes, units(options));
        junctions.pop_back();
        for (Imported& node : nodes) junctions.emplace_back(std::move(node)).site.joined = true;
      } catch (const InputError& error) {
        junctions.back().remarks.warn(
            "one controller runs nodes {}, but each becomes a signal of its own, which controllers and "
            "retime then "
            "time apart as no cabinet could: {}",
            join(ids, " and "), replace_all(error.what(), file_.name() + ": ", ""));
      }
    }
    join_by_roads(file_, units(options), junctions);
    return junctions;
  }

  void join_under_controllers(std::vector<Imported>& junctions) const override {
    std::map<std::string, std::vector<Imported>> by_junction;
    std::vector<std::string> order;
    for (Imported& junction : junctions) {
      const std::string id = junction.site.joined ? junction_id_of(junction.site.id) : junction.site.id;
      if (!by_junction.contains(id)) order.push_back(id);
      by_junction[id].push_back(std::move(junction));
    }
    junctions.clear();
    std::map<std::string, std::string> new_ids;
    for (const std::string& id : order) {
      std::vector<Imported>& nodes = by_junction.at(id);
      for (const Imported& node : nodes) new_ids[node.site.id] = id;
      try {
        junctions.push_back(nodes.size() == 1 ? std::move(nodes.front()) : join_nodes(id, std::move(nodes)));
      } catch (const InputError& error) {
        reject("{}: junction {}: {}; --nodes-apart makes each of its nodes a signal", file_.name(), id,
               error.what());
      }
    }
    rename_neighbours(junctions, new_ids);
  }

 private:
  [[nodiscard]] UtdfUnits units(const ImportOptions& options) const {
    bool metres = metric_ == 1;
    if (options.length_unit)
      metres = choice_among("length-unit of Synchro", *options.length_unit, {"ft", "m"}) == 1;
    bool kmh = metres;
    if (options.speed_unit)
      kmh = choice_among("speed-unit of Synchro", *options.speed_unit, {"mph", "kph"}) == 1;
    return {metres ? 1 : kFeetAndMph.metres, kmh ? 1 : kFeetAndMph.kmh};
  }

  void explain_units(const ImportOptions& options, Remarks& remarks) const {
    if (!metric_ && !options.length_unit) {
      remarks.assume(
          "the file does not say Metric, so it is in feet and {}; --length-unit m reads metres and km/h",
          units(options).kmh == 1 ? "km/h" : "mph");
    } else if (metric_ && (units(options).metres == 1) != (metric_ == 1)) {
      remarks.warn("--length-unit overrules the file's Metric");
    }
  }

  [[nodiscard]] std::string name_of(const std::string& node) const {
    const UtdfFile::Records links = file_.of("links", node);
    std::vector<std::string> roads;
    for (const std::string& column : links.columns()) {
      const std::string& road = links.text("name", column);
      if (!road.empty() && heading_from(column) && std::ranges::count(roads, road) == 0)
        roads.push_back(road);
    }
    return roads.empty() ? file_.of("nodes", node).text("", "intname") : join(roads, " & ");
  }

  // In these two, one junction's bad cell must not hide the others.
  [[nodiscard]] std::string traffic_at(const std::string& node) const {
    if (volume_file_) return "volumes in " + volume_file_->filename().string();
    const UtdfFile::Records lanes = file_.of("lanes", node);
    double volume_vph = 0;
    for (const std::string& column : lanes.columns()) {
      const std::string& cell = lanes.text("volume", column);
      if (!cell.empty() && label_from(column)) volume_vph += parse_number(cell).value_or(0);
    }
    return fmt::format("{:g} veh/h", volume_vph);
  }

  [[nodiscard]] std::string plan_at(const std::string& node) const {
    if (!controllers_.contains(node)) return "no timing plan";
    const std::string& controller = controllers_.at(node);
    const UtdfFile::Records rows = file_.of("timing", controller);
    const std::string& cycle = rows.empty() ? file_.of("timeplans", controller).text("cyclelength")
                                            : rows.text(rows.names().front(), "cl");
    const std::optional<double> cycle_s = parse_number(replace_all(cycle, ",", "."));
    return (cycle_s ? fmt::format("cycle {:g} s", *cycle_s) : "timed") +
           (controller == node ? "" : ", run by the controller of " + controller);
  }

  /// Those that its controller runs.
  [[nodiscard]] std::vector<std::string> nodes_with(const std::string& node) const {
    return controllers_.contains(node) ? nodes_run_by(file_, controllers_, controllers_.at(node))
                                       : std::vector{node};
  }

  [[nodiscard]] std::string junction_id_of(const std::string& node) const {
    const std::vector<std::string> nodes = nodes_with(node);
    return std::ranges::count(nodes, controllers_.at(node)) > 0 ? controllers_.at(node) : nodes.front();
  }

  void require_one_junction(std::vector<Imported> nodes, UtdfUnits units) const {
    if (nodes.front().site.phases.empty()) reject("it has no phases");
    join_by_roads(file_, units, nodes);
    const std::string id = junction_id_of(nodes.front().site.id);
    (void)join_nodes(id, std::move(nodes));
  }

  /// A corridor's plans go together, so the first of its first junction is that of all.
  [[nodiscard]] std::optional<std::string> plan_id(const ImportOptions& options) const {
    if (options.plan) return options.plan;
    const std::vector<std::string> plans = file_.of("timing", options.ids.front()).names();
    return plans.empty() ? std::nullopt : std::optional(plans.front());
  }

  [[nodiscard]] static std::optional<Counts> counts_at(const CountSheet& sheet, const ImportOptions& options,
                                                       Imported& imported) {
    const std::string name = std::filesystem::path(sheet.name()).filename().string();
    if (std::ranges::count(sheet.list(), imported.site.id, &Listed::id) == 0) {
      imported.remarks.warn("{} has no volumes for it", name);
      return std::nullopt;
    }
    imported.remarks.assume("its volumes are those of {}; --counts names others", name);
    return sheet.counts(imported.site.id, options, imported.remarks);
  }

  [[nodiscard]] Imported read_one(const std::string& node, const ImportOptions& options,
                                  const CountSheet* volumes) const {
    Imported imported{{node, name_of(node)}};
    imported.site.keeps_left = options.keeps_left;
    Remarks& remarks = imported.remarks;
    const std::string version = id_of(file_.of("network", "").text("utdfversion"));
    if (!version.empty() && version != "8")
      remarks.warn("the file is of UTDF version {:.10}, and is read as version 8", version);
    if (options.plan && file_.of("timing", node).empty())
      remarks.warn("--plan is not used, since only a TIMING file has plans to pick from");
    for (const auto& [section, name] :
         {std::pair("nodes", "LAYOUT"), std::pair("phases", "PHASING"), std::pair("timing", "TIMING")}) {
      if (file_.is_separate() && file_.has(section) && file_.of(section, node).empty())
        remarks.warn("the {} file has no row for it", name);
    }
    explain_units(options, remarks);
    const std::optional<Counts> counts =
        volumes == nullptr ? std::nullopt : counts_at(*volumes, options, imported);
    std::map<Label, double> counted_vph;
    if (counts) {
      for (const auto& [label, volumes_vph] : counts->volumes_vph)
        counted_vph[label] = std::ranges::max(volumes_vph);
    }
    read_utdf_layout(file_, units(options), counted_vph, imported);
    const std::string& controller = controllers_.contains(node) ? controllers_.at(node) : node;
    try {
      if (counts) lay_over(*counts, imported);
      const UtdfTiming timing =
          read_utdf_timing(file_, controller, nodes_with(node), plan_id(options), remarks);
      apply_timing(timing, imported.site, remarks);
      name_what_is_unread(file_, controller, timing.plan, imported);
    } catch (const InputError& error) {
      const auto names_it = [&](const Table& table) {
        return std::string_view(error.what()).starts_with(table.name());
      };
      if (std::ranges::any_of(file_.tables(), names_it)) throw;
      reject("{}: junction {}: {}", file_.name(), node, error.what());
    }
    return imported;
  }

  UtdfFile file_;
  std::optional<std::filesystem::path> volume_file_;
  std::optional<int> metric_;
  std::map<std::string, std::string> controllers_;  ///< By node.
};

}  // namespace

std::unique_ptr<Source> open_utdf(Table table) {
  std::string name = table.name();
  SeparateUtdf files;
  files.tables.push_back(std::move(table));
  return open_utdf(std::move(name), std::move(files));
}

std::unique_ptr<Source> open_utdf(std::string name, SeparateUtdf files) {
  return std::make_unique<Utdf>(std::move(name), std::move(files));
}

}  // namespace greenveil
