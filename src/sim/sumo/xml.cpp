#include "greenveil/sim/sumo/xml.hpp"

#include <algorithm>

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

}  // namespace greenveil
