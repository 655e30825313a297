#pragma once

#include <vector>

#include "greenveil/base/json.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {

constexpr size_t kMostServerKeys = 256;

/// The signing keys of the data centres and the helpers, as the authority names them in key folders and in
/// each junction's signed geometry.
struct Servers {
  uint64_t edition = 0;  ///< Rises with all that the authority says. 0 if it does not number its word.
  std::vector<PublicKey> centres;
  std::vector<PublicKey> helpers;

  /// Takes the other's place if that is the later word. Returns whether it did.
  bool update(const Servers& other);

  bool operator==(const Servers&) const = default;
};

/// The keys `edition`, `centres` and `helpers`, to be added to a larger object.
[[nodiscard]] Json to_json(const Servers& servers);

/// Of edition 0, and empty, if the object has no such keys. Throws InputError if they are malformed.
[[nodiscard]] Servers servers_from(const Json& json);

/// Throws InputError naming `what` unless it is a key in hexadecimal.
[[nodiscard]] PublicKey public_key_from(const Json& json, std::string_view what);

}  // namespace greenveil
