#include "greenveil/field/named_servers.hpp"

#include <algorithm>

#include "greenveil/base/error.hpp"
#include "greenveil/field/enrol/key_folder.hpp"

namespace greenveil {

NamedServers::NamedServers(std::filesystem::path key_folder)
    : folder_(std::move(key_folder)),
      authority_(read_anchors(folder_).authority),
      servers_(read_servers(folder_)) {}

SigningKey NamedServers::own_key(std::vector<PublicKey> Servers::*list, std::string_view whose) const {
  SigningKey key(read_seed(folder_ / kSigningSeed));
  if (std::ranges::count(servers_.*list, key.public_key()) == 0)
    reject("{}: not {} keys", folder_.string(), whose);
  return key;
}

bool NamedServers::hear(ByteView message) {
  try {
    return servers_.update(servers_from(parse_message(open_geometry(message, authority_))));
  } catch (const InputError& error) {
    throw BadMessage(error.what());
  }
}

}  // namespace greenveil
