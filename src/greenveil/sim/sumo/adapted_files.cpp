#include "greenveil/sim/sumo/adapted_files.hpp"

#include <sstream>

#include "greenveil/base/files.hpp"
#include "greenveil/sim/sumo/file_names.hpp"
#include "greenveil/sim/sumo/options.hpp"
#include "greenveil/sim/sumo/scenario_xml.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

/// Whether it is a parameter that keeps some vehicles out of the trip file.
bool withholds_trips(const pugi::xml_node& element) {
  if (std::string_view(element.name()) != "param") return false;
  const std::string_view key = element.attribute("key").value();
  const std::string value = element.attribute("value").value();
  return (key == "has.tripinfo.device" && !is_switched_on(value)) ||
         (key == "device.tripinfo.probability" && parse_number(value).value_or(1) < 1);
}

/// Names are relative to the file that gives them, and its copy lies elsewhere.
void anchor_names(const pugi::xml_node& element, const fs::path& folder) {
  const auto anchor = [&](pugi::xml_attribute name) {
    if (*name.value() != '\0') name.set_value(located_from(folder, name.value()).c_str());
  };
  for (const char* attribute : {"file", "dest", "href", "output", "imgFile"})
    anchor(element.attribute(attribute));
  if (std::string_view(element.attribute("key").value()) == "file") anchor(element.attribute("value"));
}

}  // namespace

AdaptedFiles::AdaptedFiles(const std::vector<fs::path>& files, fs::path folder) : folder_(std::move(folder)) {
  for_each_element(files, [&](const pugi::xml_node& element) {
    classes_.look_at(element);
    thins_trips_ = thins_trips_ || withholds_trips(element);
  });
}

bool AdaptedFiles::adapt(pugi::xml_node element, const fs::path& file) {
  if (withholds_trips(element)) return element.attribute("value").set_value("1");
  if (std::string_view(element.name()) != "include") return classes_.adapt(element);
  const fs::path included = included_by(file, element);
  const fs::path loaded = file_for(included);
  return loaded != included && element.attribute("href").set_value(loaded.c_str());
}

fs::path AdaptedFiles::file_for(const fs::path& file) {
  if (!classes_.any() && !thins_trips_) return file;
  std::error_code ignored;
  const auto [entry, is_new] = copies_.try_emplace(fs::canonical(file, ignored));
  fs::path& copy = entry->second;
  if (!is_new) return copy.empty() ? file : copy;
  const fs::path own_folder = fs::absolute(folder_ / std::to_string(copies_.size()));
  const std::optional<ScenarioXml> xml = read_scenario_xml(file);
  if (!xml) return file;
  bool changed = false;
  for (const pugi::xml_node& element : xml->elements()) changed = adapt(element, file) || changed;
  if (!changed) return file;

  for (const pugi::xml_node& element : xml->elements())
    anchor_names(element, fs::absolute(file).parent_path());
  const bool wide = xml->encoding != pugi::encoding_utf8 && xml->encoding != pugi::encoding_latin1;
  const unsigned mark = wide ? pugi::format_write_bom : 0;
  std::ostringstream text;
  xml->document.save(text, "", pugi::format_raw | pugi::format_no_declaration | mark, xml->encoding);
  fs::create_directories(own_folder);
  copy = own_folder / (file.extension() == ".gz" ? file.stem() : file.filename());
  write_atomically(copy, text.str());
  return copy;
}

}  // namespace greenveil
