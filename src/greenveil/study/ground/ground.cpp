#include "greenveil/study/ground/ground.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/formats/import/import.hpp"
#include "greenveil/formats/junction_file.hpp"
#include "greenveil/study/ground/generator.hpp"
#include "greenveil/study/ground/layout.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

std::string write_sites(const std::vector<Site>& sites, const fs::path& folder, const std::string& name) {
  const fs::path file = folder / (name + ".toml");
  std::vector<std::string> parts;
  for (const Site& site : sites) {
    parts.push_back(sites.size() == 1 ? name + ".toml" : fmt::format("{}.{}.toml", name, site.id));
    write_atomically(folder / parts.back(), junction_file_text(site));
  }
  if (sites.size() > 1) write_atomically(file, corridor_file_text(parts));
  return file;
}

void let_drift(std::vector<Site>& sites, double drift, Random random) {
  for (Site& site : sites) {
    for (Movement& movement : site.movements) {
      const double factor = between(1 - drift, 1 + drift, random);
      for (double& volume_vph : movement.volumes_vph) volume_vph = std::round(volume_vph * factor);
    }
  }
}

}  // namespace

std::vector<GroundScenario> lay_out_ground(const GroundDesign& design, const fs::path& folder,
                                           std::vector<std::string>& left_out) {
  create_output_directory(folder);
  std::vector<GroundScenario> ground;
  for (size_t number = 0; number < design.generated; ++number) {
    auto [name, sites] = generate_scenario(design.seed, number);
    if (design.drift > 0) let_drift(sites, design.drift, Random(design.seed, "drift of " + name));
    add_users(sites, design.users, design.seed, name);
    ground.push_back({sites.size() == 1 ? "generated junctions" : "generated networks", name,
                      write_sites(sites, folder, fmt::format("set-{}-{}", design.seed, name))});
  }
  for (size_t file = 0; file < design.imports.size(); ++file) {
    const fs::path& path = design.imports[file];
    const std::unique_ptr<Source> source = open_source(path);
    for (const Listed& listed : source->list()) {
      try {
        const Site site = import_from(*source, path, {.ids = {listed.id}, .nodes_apart = true}).front().site;
        ground.push_back({"imported junctions", fmt::format("{} {}", path.stem().string(), site.id),
                          write_sites({site}, folder, fmt::format("import-{}-{}", file + 1, site.id))});
      } catch (const InputError& error) {
        left_out.emplace_back(error.what());
      }
    }
  }
  for (const std::string& scenario : design.given) {
    const fs::path path = fs::absolute(scenario);
    ground.push_back({"given scenarios", path.parent_path().filename() / path.stem(), scenario});
  }
  if (design.built_in) {
    for (const char* name : {"high", "low", "unbalanced"}) ground.push_back({"built in", name, name});
  }
  return ground;
}

}  // namespace greenveil
