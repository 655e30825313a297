#include "greenveil/sim/sumo/scenario_xml.hpp"

#include <set>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/sim/sumo/file_names.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

/// A document takes several times its file's size in memory, where SUMO reads routes a piece at a time.
constexpr size_t kMaxExaminedBytes = 1024 * kMebibyte;

void visit_file(const fs::path& file, const std::function<void(const pugi::xml_node&)>& visit,
                std::set<fs::path>& seen) {
  std::error_code ignored;
  if (!seen.insert(fs::canonical(file, ignored)).second) return;
  const std::optional<ScenarioXml> xml = read_scenario_xml(file);
  if (!xml) return;
  for (const pugi::xml_node& element : xml->elements()) {
    visit(element);
    if (std::string_view(element.name()) == "include") visit_file(included_by(file, element), visit, seen);
  }
}

}  // namespace

std::vector<pugi::xml_node> ScenarioXml::elements() const {
  struct Collector : pugi::xml_tree_walker {
    bool for_each(pugi::xml_node& node) override {
      if (node.type() == pugi::node_element) elements.push_back(node);
      return true;
    }
    std::vector<pugi::xml_node> elements;
  } collector;
  document.root().traverse(collector);
  return std::move(collector.elements);
}

std::optional<ScenarioXml> read_scenario_xml(const fs::path& file) {
  std::error_code ignored;
  if (!fs::is_regular_file(file, ignored)) return std::nullopt;
  try {
    const std::string bytes = read_bytes(file, kMaxExaminedBytes);
    ScenarioXml xml;
    const pugi::xml_parse_result result =
        xml.document.load_buffer(bytes.data(), bytes.size(), pugi::parse_full | pugi::parse_ws_pcdata);
    xml.encoding = result.encoding;
    return result ? std::optional(std::move(xml)) : std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

fs::path included_by(const fs::path& file, const pugi::xml_node& include) {
  return located_from(file.parent_path(), include.attribute("href").value());
}

void for_each_element(const std::vector<fs::path>& files,
                      const std::function<void(const pugi::xml_node&)>& visit) {
  std::set<fs::path> seen;
  for (const fs::path& file : files) visit_file(file, visit, seen);
}

}  // namespace greenveil
