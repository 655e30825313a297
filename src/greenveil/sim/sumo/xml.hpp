#pragma once

#include <filesystem>
#include <pugixml.hpp>
#include <string>

namespace greenveil {

/// Reads an XML file, gzipped or not. Throws InputError naming the file, the line and the cause.
[[nodiscard]] pugi::xml_document read_xml(const std::filesystem::path& path, size_t max_bytes);

[[nodiscard]] std::string text_of(const pugi::xml_node& element);

/// Adds the attribute if the element lacks it.
void set_attribute(pugi::xml_node element, const char* name, const std::string& value);

}  // namespace greenveil
