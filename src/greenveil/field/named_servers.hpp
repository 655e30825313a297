#pragma once

#include <filesystem>

#include "greenveil/privacy/servers.hpp"

namespace greenveil {

/// A server's knowledge of who the servers are: from its key folder, and then from what the authority
/// publishes.
class NamedServers {
 public:
  /// Throws InputError.
  explicit NamedServers(std::filesystem::path key_folder);

  /// The folder's signing key. Throws InputError, saying `whose` it should be, unless it is in that list.
  [[nodiscard]] SigningKey own_key(std::vector<PublicKey> Servers::*list, std::string_view whose) const;

  /// Returns whether it brought a later edition. Throws BadMessage unless the authority signed it.
  bool hear(ByteView message);

  [[nodiscard]] const PublicKey& authority() const { return authority_; }
  [[nodiscard]] const Servers& servers() const { return servers_; }

 private:
  std::filesystem::path folder_;
  PublicKey authority_;
  Servers servers_;
};

}  // namespace greenveil
