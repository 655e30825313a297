#pragma once

#include "greenveil/field/service/database.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {

/// From a column that holds `to_hex` of them. Throws BadMessage if it does not.
[[nodiscard]] inline Bytes stored_bytes(const Database::Value& value) {
  const std::string* text = std::get_if<std::string>(&value);
  Bytes bytes(text != nullptr ? text->size() / 2 : 0);
  expect(text != nullptr && from_hex(*text, bytes), "not in hexadecimal");
  return bytes;
}

}  // namespace greenveil
