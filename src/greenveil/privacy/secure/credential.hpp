#pragma once

#include <cstdint>
#include <set>
#include <vector>

#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {

/// The enrolment authority's word that `key` belongs to one real vehicle during one time slot.
struct Credential {
  PublicKey key{};
  uint32_t slot = 0;
  Signature signature{};
};

[[nodiscard]] Credential issue_credential(const SigningKey& authority, const PublicKey& key, uint32_t slot);

/// A vehicle's identity in a round.
struct Pseudonym {
  BoxKey key;
  Credential credential;
};

/// A new key with its credential, for where the authority is in the same process.
[[nodiscard]] Pseudonym enrol_locally(const SigningKey& authority, uint32_t slot, Random& random);

/// The two public keys that every party is given beforehand. Its checks throw BadMessage.
/// It remembers signatures that held, so simulated vehicles can share one and skip each other's work.
class Trust {
 public:
  Trust(const PublicKey& authority, const PublicKey& centre) : authority_(authority), centres_{centre} {}

  /// In place of the data centre's key that it was made with.
  void name_centres(std::vector<PublicKey> centres) { centres_ = std::move(centres); }

  void check(const Credential& credential, uint32_t slot);
  void check_from_centre(ByteView message, const Signature& signature);
  void check_signature(const PublicKey& signer, ByteView message, const Signature& signature);

 private:
  [[nodiscard]] bool holds(const PublicKey& signer, ByteView message, const Signature& signature);

  PublicKey authority_;
  std::vector<PublicKey> centres_;  ///< The last to have signed comes first.
  std::set<Digest> held_;
};

}  // namespace greenveil
