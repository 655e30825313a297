#pragma once

#include <string>

#include "greenveil/base/error.hpp"
#include "greenveil/base/json.hpp"

// For the readers of priority's messages. They throw InputError naming the field, but never its value.

namespace greenveil {

[[nodiscard]] inline const Json& field_of(const Json& object, const char* key) {
  if (!object.is_object() || !object.contains(key)) reject("{} is missing", key);
  return object[key];
}

[[nodiscard]] inline uint64_t whole_field(const Json& object, const char* key, uint64_t low, uint64_t high) {
  const Json& value = field_of(object, key);
  if (!value.is_number_integer() || value.get<double>() < static_cast<double>(low) ||
      value.get<double>() > static_cast<double>(high))
    reject("{} must be a whole number from {} to {}", key, low, high);
  return value.get<uint64_t>();
}

[[nodiscard]] inline std::string text_field(const Json& object, const char* key) {
  const Json& value = field_of(object, key);
  if (!value.is_string()) reject("{} must be text", key);
  return value.get<std::string>();
}

inline void require_format_version(const Json& object, int version) {
  if (field_of(object, "format_version") != version) reject("format_version must be {}", version);
}

}  // namespace greenveil
