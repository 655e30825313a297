#pragma once

#include <optional>

#include "greenveil/field/service/database.hpp"
#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {

/// The vehicles that may enrol, each with the first slot that it has not been given. No pseudonym is kept.
class Registry {
 public:
  explicit Registry(const std::filesystem::path& file);

  /// Both throw InputError if the name is taken, or unknown.
  void add(const std::string& name, const PublicKey& identity);
  void revoke(const std::string& name);

  /// None for a vehicle that is unknown or revoked.
  [[nodiscard]] std::optional<uint32_t> next_slot(const PublicKey& identity);
  void set_next_slot(const PublicKey& identity, uint32_t slot);

  void transaction(const std::function<void()>& work) { database_.transaction(work); }

 private:
  Database database_;
};

}  // namespace greenveil
