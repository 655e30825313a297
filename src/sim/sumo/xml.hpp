#pragma once

#include <filesystem>
#include <pugixml.hpp>

namespace greenveil {

/// Reads an XML file, gzipped or not. Throws InputError naming the file, the line and the cause.
[[nodiscard]] pugi::xml_document read_xml(const std::filesystem::path& path, size_t max_bytes);

}  // namespace greenveil
