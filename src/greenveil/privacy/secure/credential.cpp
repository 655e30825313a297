#include "greenveil/privacy/secure/credential.hpp"

#include <algorithm>

namespace greenveil {
namespace {

constexpr size_t kMostRemembered = 4096;

Bytes statement_of(const PublicKey& key, uint32_t slot) {
  return Writer().put("greenveil credential 1").put(key).put(slot).take();
}

}  // namespace

Credential issue_credential(const SigningKey& authority, const PublicKey& key, uint32_t slot) {
  return {key, slot, authority.sign(statement_of(key, slot))};
}

Pseudonym enrol_locally(const SigningKey& authority, uint32_t slot, Random& random) {
  BoxKey key(draw_key_seed(random));
  const Credential credential = issue_credential(authority, key.public_key(), slot);
  return {std::move(key), credential};
}

void Trust::check(const Credential& credential, uint32_t slot) {
  expect(credential.slot == slot, "a credential for another time");
  check_signature(authority_, statement_of(credential.key, slot), credential.signature);
}

void Trust::check_from_centre(ByteView message, const Signature& signature) {
  const auto signer = std::ranges::find_if(
      centres_, [&](const PublicKey& centre) { return holds(centre, message, signature); });
  expect(signer != centres_.end(), "wrongly signed");
  std::iter_swap(signer, centres_.begin());
}

void Trust::check_signature(const PublicKey& signer, ByteView message, const Signature& signature) {
  expect(holds(signer, message, signature), "wrongly signed");
}

bool Trust::holds(const PublicKey& signer, ByteView message, const Signature& signature) {
  const Digest claim = digest_of(Writer().put(signer).put(signature).append(message).bytes());
  if (held_.contains(claim)) return true;
  if (!signature_holds(signer, message, signature)) return false;
  if (held_.size() >= kMostRemembered) held_.clear();
  held_.insert(claim);
  return true;
}

}  // namespace greenveil
