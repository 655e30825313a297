#pragma once

#include <map>
#include <string>

#include "greenveil/privacy/servers.hpp"

namespace greenveil {

/// The latest that a vehicle has had from its authority: who the servers are, and the edition of each
/// junction's geometry. It only moves forward, and is stored, so replaying older words gains nothing.
class Directory {
 public:
  /// `stored` is the vehicle's stored text, or empty. What it holds of another authority is passed over.
  /// Throws InputError if it cannot be read.
  Directory(const PublicKey& authority, const Servers& in_key_folder, const std::string& stored);

  /// Takes in what came with a junction's geometry. Returns whether that is later than any before, and throws
  /// BadMessage if it is earlier.
  bool note(const std::string& junction, const Servers& named);

  /// Returns whether it is later than any before.
  bool note(const Servers& named);

  [[nodiscard]] const Servers& servers() const { return servers_; }
  [[nodiscard]] bool ever_named_a_helper() const { return ever_named_a_helper_; }

  /// The key `authority`, to be added to the stored object.
  [[nodiscard]] Json to_json() const;

 private:
  PublicKey authority_;
  Servers servers_;
  bool ever_named_a_helper_ = false;
  std::map<std::string, uint64_t> editions_;
};

}  // namespace greenveil
