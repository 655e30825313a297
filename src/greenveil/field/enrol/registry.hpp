#pragma once

#include <optional>

#include "greenveil/field/enrol/certificates.hpp"
#include "greenveil/field/service/database.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {

/// The vehicles that may enrol, each with the first slot that it has not been given, and the certificates
/// of services and public vehicles. No pseudonym is kept.
class Registry {
 public:
  explicit Registry(const std::filesystem::path& file);

  /// Both throw InputError if the name is taken, or unknown.
  void add(const std::string& name, const PublicKey& identity);
  void revoke(const std::string& name);

  /// None for a vehicle that is unknown or revoked.
  [[nodiscard]] std::optional<uint32_t> next_slot(const PublicKey& identity);
  void set_next_slot(const PublicKey& identity, uint32_t slot);

  void record(const CertificateFacts& certificate, const std::optional<PublicKey>& signing_key);
  [[nodiscard]] bool has_certificates(const std::string& name);

  /// Throws InputError unless the key is that certificate name's alone, and the name that key's.
  void require_own_key(const std::string& name, const PublicKey& signing_key);
  [[nodiscard]] bool is_public_vehicles(const PublicKey& signing_key);

  /// The last issued first, and at most `most`.
  [[nodiscard]] std::vector<PublicKey> revoked_public_vehicles(size_t most);

  /// Whether it was migrated from version 1, whose certificates are not on record.
  [[nodiscard]] bool lacks_early_certificates();

  /// Both also revoke whatever shares a key with those, and return how many certificates are newly revoked.
  size_t revoke_certificate(const CertificateFacts& certificate);
  size_t revoke_certificates(const std::string& name);

  /// Whether a revoked certificate went with either key.
  [[nodiscard]] bool is_revoked(const std::string& tls_key, const std::optional<PublicKey>& signing_key);
  [[nodiscard]] std::vector<std::string> revoked_serials();

  /// Above every earlier one. It is at least the Unix time, so it still rises after a restored backup.
  [[nodiscard]] uint64_t next_edition();

  void transaction(const std::function<void()>& work) { database_.transaction(work); }

 private:
  size_t revoke_where(const char* column, const std::string& value);

  Database database_;
};

}  // namespace greenveil
