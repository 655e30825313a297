#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/privacy/secure/crypto.hpp"

// Each party makes its own keys, and the authority signs their public halves.

namespace greenveil {

enum class Party { kBroker, kDatacentre, kHelper, kControl, kVehicle, kPublicVehicle };

/// In the order of the enumerators.
[[nodiscard]] const std::vector<std::string>& party_names();

constexpr const char* kKeyRequest = "request.json";

/// All that the authority needs to see of a party's keys.
struct KeyRequest {
  Party party = Party::kBroker;
  std::optional<std::string> tls_key;  ///< Private vehicles have none of their own.
  std::optional<PublicKey> signing_key;
};

struct OwnKeys {
  Party party = Party::kBroker;
  std::optional<std::string> tls_key;
  std::optional<KeySeed> signing_seed;

  /// New ones, but for a server's or a public vehicle's signing key that is in the folder already: that is on
  /// record.
  [[nodiscard]] static OwnKeys for_folder(const std::filesystem::path& folder, Party party);

  [[nodiscard]] KeyRequest request() const;
  void write(const std::filesystem::path& folder) const;
};

/// Makes whichever keys the folder lacks, and writes their request beside them. Throws InputError.
void request_keys(const std::filesystem::path& folder, Party party);

/// Throws InputError naming the file.
[[nodiscard]] KeyRequest read_key_request(const std::filesystem::path& file);

}  // namespace greenveil
