#include "greenveil/sim/sumo/xml.hpp"

#include <algorithm>
#include <sstream>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"

namespace greenveil {

pugi::xml_document read_xml(const std::filesystem::path& path, size_t max_bytes) {
  const std::string bytes = read_bytes(path, max_bytes);
  pugi::xml_document document;
  const pugi::xml_parse_result result = document.load_buffer(bytes.data(), bytes.size());
  if (!result) {
    const auto line = 1 + std::ranges::count(std::string_view(bytes).substr(0, result.offset), '\n');
    reject("{}: line {}: not well-formed XML, or cut off ({})", path.string(), line, result.description());
  }
  return document;
}

std::string text_of(const pugi::xml_node& element) {
  std::ostringstream text;
  element.print(text, "  ");
  return text.str();
}

void set_attribute(pugi::xml_node element, const char* name, const std::string& value) {
  (element.attribute(name) ? element.attribute(name) : element.append_attribute(name))
      .set_value(value.c_str());
}

}  // namespace greenveil
