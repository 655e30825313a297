#include "greenveil/privacy/servers.hpp"

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

Json list_of(const std::vector<PublicKey>& keys) {
  Json list = Json::array();
  for (const PublicKey& key : keys) list.push_back(to_hex(key));
  return list;
}

std::vector<PublicKey> keys_in(const Json& json, const char* name) {
  const Json list = json.value(name, Json());
  if (!list.is_array() || list.size() > kMostServerKeys)
    reject("{} must be a list of at most {} keys", name, kMostServerKeys);
  std::vector<PublicKey> keys;
  for (const Json& key : list) keys.push_back(public_key_from(key, fmt::format("one of the {}", name)));
  return keys;
}

}  // namespace

bool Servers::update(const Servers& other) {
  if (other.edition <= edition) return false;
  *this = other;
  return true;
}

Json to_json(const Servers& servers) {
  return {{"edition", servers.edition},
          {"centres", list_of(servers.centres)},
          {"helpers", list_of(servers.helpers)}};
}

Servers servers_from(const Json& json) {
  if (!json.is_object() || !json.contains("edition")) return {};
  if (!json["edition"].is_number_unsigned()) reject("edition is not a whole number");
  Servers servers{json["edition"]};
  servers.centres = keys_in(json, "centres");
  servers.helpers = keys_in(json, "helpers");
  return servers;
}

PublicKey public_key_from(const Json& json, std::string_view what) {
  PublicKey key{};
  if (!json.is_string() || !from_hex(json.get<std::string>(), key)) reject("{} is not a public key", what);
  return key;
}

}  // namespace greenveil
