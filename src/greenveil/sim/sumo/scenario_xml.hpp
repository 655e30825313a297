#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <pugixml.hpp>
#include <vector>

namespace greenveil {

/// One of a scenario's files, with its comments and its lines as they are.
struct ScenarioXml {
  pugi::xml_document document;
  pugi::xml_encoding encoding = pugi::encoding_auto;

  /// Every element, each before those inside it.
  [[nodiscard]] std::vector<pugi::xml_node> elements() const;
};

/// None if it is missing, broken, a pipe, or over 1 GiB: SUMO either reads it or says what is wrong.
[[nodiscard]] std::optional<ScenarioXml> read_scenario_xml(const std::filesystem::path& file);

/// The file that an `include` element of `file` names.
[[nodiscard]] std::filesystem::path included_by(const std::filesystem::path& file,
                                                const pugi::xml_node& include);

/// Visits the elements of the files and of all that they include, each file once.
void for_each_element(const std::vector<std::filesystem::path>& files,
                      const std::function<void(const pugi::xml_node&)>& visit);

}  // namespace greenveil
