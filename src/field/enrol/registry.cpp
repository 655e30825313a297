#include "greenveil/field/enrol/registry.hpp"

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

const Database::Schema kSchema = {"vehicle registry",
                                  0x47565652,
                                  {"CREATE TABLE vehicles (name TEXT PRIMARY KEY, identity TEXT NOT NULL "
                                   "UNIQUE, next_slot INTEGER NOT NULL DEFAULT 0,"
                                   " revoked INTEGER NOT NULL DEFAULT 0)"}};

}  // namespace

Registry::Registry(const std::filesystem::path& file) : database_(file, kSchema, Database::Access::kWrite) {}

void Registry::add(const std::string& name, const PublicKey& identity) {
  // A revoked vehicle may have a new key, but keeps its place in time.
  const size_t added = database_.run(
      "INSERT INTO vehicles (name, identity) VALUES (?1, ?2)"
      " ON CONFLICT (name) DO UPDATE SET identity = ?2, revoked = 0 WHERE revoked",
      {name, to_hex(identity)});
  if (added == 0) reject("a vehicle named '{}' is already enrolled; revoke it first", name);
}

void Registry::revoke(const std::string& name) {
  if (database_.run("UPDATE vehicles SET revoked = 1 WHERE name = ?", {name}) == 0)
    reject("no vehicle is named '{}'", name);
}

std::optional<uint32_t> Registry::next_slot(const PublicKey& identity) {
  const Database::Values row = database_.first_row(
      "SELECT next_slot FROM vehicles WHERE identity = ? AND NOT revoked", {to_hex(identity)});
  return row.empty() ? std::nullopt : std::optional(static_cast<uint32_t>(std::get<int64_t>(row.front())));
}

void Registry::set_next_slot(const PublicKey& identity, uint32_t slot) {
  database_.run("UPDATE vehicles SET next_slot = ? WHERE identity = ?", {int64_t{slot}, to_hex(identity)});
}

}  // namespace greenveil
