#include "greenveil/formats/import/utdf_writer.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/formats/cell_edits.hpp"
#include "greenveil/formats/import/labels.hpp"
#include "greenveil/formats/import/short_splits.hpp"
#include "greenveil/formats/import/utdf_folder.hpp"
#include "greenveil/formats/import/utdf_new_times.hpp"
#include "greenveil/signal/site/crosswalks.hpp"

namespace greenveil {
namespace {

/// Every byte is a character in it, and timings are ASCII, so the true code page need not be known.
constexpr const char* kAnyCodePage = "ISO-8859-1";

Table table_in(const std::string& name, std::string_view bytes) {
  const std::optional<std::string> text = decode_text(bytes, kAnyCodePage);
  if (!text) reject("{}: not a text file; --utdf takes the UTDF file that Synchro exports", name);
  return {name, *text};
}

/// A site's controller, as a file has it.
struct ControllerInFile {
  std::string id;
  std::vector<std::string> nodes;
  UtdfTiming timing;
};

ControllerInFile controller_of(const UtdfFile& file, const Site& site,
                               const std::optional<std::string>& plan_id) {
  const std::map<std::string, std::string> controllers = controllers_by_node(file);
  const auto found = controllers.find(id_of(site.id));
  if (found == controllers.end()) reject("it has no timing plan for junction {}", site.id);
  ControllerInFile controller{found->second, nodes_run_by(file, controllers, found->second)};
  Remarks unsaid;
  controller.timing = read_utdf_timing(file, controller.id, controller.nodes, plan_id, unsaid);
  return controller;
}

/// How the plan that `import` would make differs from the site's. Empty if it does not.
std::string plan_difference(const UtdfTiming& timing, const Site& site) {
  Site read;
  Remarks unsaid;
  apply_timing(timing, read, unsaid);
  mend_short_splits(read, unsaid);
  const auto place = [](const PhaseTiming& phase) {
    return std::tuple(phase.number, phase.barrier, phase.ring);
  };
  if (!std::ranges::equal(read.phases, site.phases, {}, place, place))
    return fmt::format("junction {} has other phases in it, or another order", site.id);
  for (size_t index = 0; index < site.phases.size(); ++index) {
    for (const auto& [what, member] :
         {std::pair("green", &PhaseTiming::green_s), std::pair("yellow", &PhaseTiming::yellow_s),
          std::pair("red clearance", &PhaseTiming::red_clearance_s)}) {
      if (std::abs(read.phases[index].*member - site.phases[index].*member) > kSameTimeS)
        return fmt::format("phase {} of junction {} has a {} of {:g} s in it, not {:g} s",
                           site.phases[index].number, site.id, what, read.phases[index].*member,
                           site.phases[index].*member);
    }
  }
  const bool runs_free = read.actuated && std::ranges::none_of(read.phases, &PhaseTiming::coordinated);
  if (!runs_free && !is_same_moment(read.offset_s, site.offset_s, cycle_length_s(site.phases)))
    return fmt::format("junction {} enters its first barrier at {:g} s in it, not {:g} s", site.id,
                       read.offset_s, site.offset_s);
  return "";
}

/// A movement with lanes and a phase that the site does not have, or has in another phase. Empty if none.
std::string layout_difference(const UtdfFile& file, const ControllerInFile& controller, const Site& site) {
  for (const std::string& node : controller.nodes) {
    const UtdfFile::Records lanes = file.of("lanes", node);
    for (const std::string& column : lanes.columns()) {
      const std::optional<Label> label = label_from(column);
      if (!label || !(lanes.whole("lanes", column, 0, kMaxLanes) > 0)) continue;
      const int phase = lanes.whole("phase1", column, -1, kMaxPhases).value_or(0);
      const auto is_it = [&](const Movement& movement) {
        if (site.joined) return std::ranges::count(split(movement.name, "-"), node + "." + label->name()) > 0;
        return movement.name == label->name() && (site.phase(phase) == nullptr || moves_in(movement, phase));
      };
      if (phase > 0 && std::ranges::none_of(site.movements, is_it))
        return fmt::format("its node {} has {} in phase {}, and the junction file does not", node,
                           label->name(), phase);
    }
  }
  return "";
}

std::string file_name_of(const std::filesystem::path& path) {
  // What was packed is written unpacked.
  return (path.extension() == ".gz" ? path.stem() : path.filename()).string();
}

}  // namespace

UtdfWriter::UtdfWriter(const std::filesystem::path& path, std::vector<Site> sites,
                       const std::optional<std::string>& plan_id)
    : sites_(std::move(sites)) {
  std::vector<Table> tables;
  if (std::optional<SeparateUtdf> set = find_separate_utdf(path, kAnyCodePage)) {
    tables = std::move(set->tables);
    for (const Table& table : tables) bytes_[table.name()] = read_bytes(table.name(), kMaxTextFileBytes);
    if (set->volumes) bytes_[set->volumes->string()] = read_bytes(*set->volumes, kMaxTextFileBytes);
  } else {
    tables.push_back(table_in(path.string(), bytes_[path.string()] = read_bytes(path, kMaxTextFileBytes)));
    if (!UtdfFile::recognises(tables.front())) reject("{}: not a Synchro UTDF file", path.string());
  }
  file_ = std::make_unique<UtdfFile>(path.string(), std::move(tables));
  try {
    choose_plan(plan_id);
    for (const Site& site : sites_) require_the_origin(site);
  } catch (const InputError& error) {
    reject("{} cannot take the new plans: {}", path.string(), error.what());
  }
}

void UtdfWriter::choose_plan(const std::optional<std::string>& given) {
  plan_id_ = given;
  if (given || sites_.empty()) return;
  std::vector<std::string> plans = file_->of("timing", id_of(sites_.front().id)).names();
  if (plans.size() < 2) return;
  std::erase_if(plans, [&](const std::string& plan) {
    return std::ranges::any_of(sites_, [&](const Site& site) {
      const UtdfFile::Records rows = file_->of("timing", id_of(site.id));
      return (!rows.empty() && !rows.has(plan)) ||
             !plan_difference(controller_of(*file_, site, plan).timing, site).empty();
    });
  });
  if (plans.size() > 1) reject("its plans {} are alike; --plan says which to change", join(plans, " and "));
  if (!plans.empty()) plan_id_ = plans.front();
}

void UtdfWriter::require_the_origin(const Site& site) const {
  const ControllerInFile controller = controller_of(*file_, site, plan_id_);
  if (controller.nodes.size() > 1 && !site.joined) {
    reject("one controller runs its nodes {}, which were imported as separate signals and are timed apart",
           join(controller.nodes, " and "));
  }
  std::string difference = plan_difference(controller.timing, site);
  if (difference.empty()) difference = layout_difference(*file_, controller, site);
  if (!difference.empty())
    reject("it is not the file that was imported, or one has changed since: {}", difference);
  if (!controller.timing.rings.exact)
    reject("junction {} has a third ring that does not change with the first two", site.id);
  if (!controller.timing.plan.moment) reject("the Referenced To of junction {} is not from 0 to 4", site.id);
}

std::map<std::string, std::string> UtdfWriter::files_with(const std::vector<Site>& retimed) const {
  std::map<const Table*, std::vector<CellEdit>> edits;
  for (size_t index = 0; index < sites_.size(); ++index) {
    if (retimed.at(index) == sites_[index]) continue;
    const ControllerInFile controller = controller_of(*file_, sites_[index], plan_id_);
    for (const UtdfChange& change : new_times(*file_, controller.id, controller.timing, retimed[index]))
      edits[change.cell.table].push_back({change.cell.row, change.cell.column, change.value});
  }
  std::map<std::string, std::string> files;
  for (const auto& [path, bytes] : bytes_) files[file_name_of(path)] = bytes;
  std::vector<Table> tables;
  tables.reserve(file_->tables().size());
  for (const Table& table : file_->tables()) {
    std::string& bytes = files.at(file_name_of(table.name()));
    bytes = with_cells_changed(bytes, table, edits[&table]);
    tables.push_back(table_in(table.name(), bytes));
  }
  const UtdfFile written(file_->name(), std::move(tables));
  for (const Site& site : retimed) {
    const std::string difference = plan_difference(controller_of(written, site, plan_id_).timing, site);
    if (!difference.empty()) {
      reject(
          "{} cannot take the new plans, for a missing record or a minimum green of its own: read back, {}",
          file_->name(), difference);
    }
  }
  return files;
}

}  // namespace greenveil
