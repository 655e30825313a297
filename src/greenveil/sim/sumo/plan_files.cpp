#include "greenveil/sim/sumo/plan_files.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/sim/sumo/command.hpp"
#include "greenveil/sim/sumo/xml.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr int kDeepestInclude = 16;

void note_program(const pugi::xml_node& logic, PlanFiles& files) {
  std::string& known = files.programs[{logic.attribute("id").value(), logic.attribute("programID").value()}];
  if (logic.child("phase") || known.empty()) {
    known = text_of(logic);
    return;
  }
  // An element with no phases only amends the program of the same name.
  pugi::xml_document amended;
  amended.load_string(known.c_str());
  if (logic.attribute("offset"))
    set_attribute(amended.first_child(), "offset", logic.attribute("offset").value());
  for (const pugi::xml_node parameter : logic.children("param")) amended.first_child().append_copy(parameter);
  known = text_of(amended.first_child());
}

void read_additional(const fs::path& file, int depth, PlanFiles& files) {
  static const std::set<std::string_view> kOfSignals = {"tlLogic", "WAUT", "wautJunction"};
  static const std::set<std::string_view> kDetectors = {"inductionLoop", "e1Detector", "laneAreaDetector",
                                                        "e2Detector"};
  if (file.filename().string().find(".rou.") != std::string::npos) return;
  if (depth > kDeepestInclude)
    reject("{}: files include each other more than {} deep", file.string(), kDeepestInclude);
  const pugi::xml_document document = read_xml(file, kMaxNetworkBytes);
  for (const pugi::xml_node node : document.document_element().children()) {
    const std::string_view name = node.name();
    if (name == "include")
      read_additional(file.parent_path() / node.attribute("href").value(), depth + 1, files);
    if (name == "tlLogic") note_program(node, files);
    if (name == "wautJunction") files.timetabled.insert(node.attribute("junctionID").value());
    if (kDetectors.contains(name)) set_attribute(node, "file", "NUL");
    if (kOfSignals.contains(name) || kDetectors.contains(name)) files.additions += text_of(node);
  }
}

}  // namespace

PlanFiles read_plan_files(const fs::path& network, const std::vector<fs::path>& additional) {
  PlanFiles files;
  const pugi::xml_document document = read_xml(network, kMaxNetworkBytes);
  for (const pugi::xml_node logic : document.document_element().children("tlLogic"))
    note_program(logic, files);
  for (const fs::path& file : additional) read_additional(file, 0, files);
  files.additions = "<additional>\n" + files.additions + "</additional>\n";
  return files;
}

}  // namespace greenveil
