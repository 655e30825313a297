#include "greenveil/field/enrol/registry.hpp"

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

const Database::Schema kSchema = {
    "vehicle registry",
    0x47565652,
    {"CREATE TABLE vehicles (name TEXT PRIMARY KEY, identity TEXT NOT NULL UNIQUE,"
     " next_slot INTEGER NOT NULL DEFAULT 0, revoked INTEGER NOT NULL DEFAULT 0)",
     "CREATE TABLE certificates (serial TEXT PRIMARY KEY, name TEXT NOT NULL, tls_key TEXT, signing_key TEXT,"
     " revoked INTEGER NOT NULL DEFAULT 0);"
     "CREATE TABLE edition (latest INTEGER NOT NULL); INSERT INTO edition VALUES (0)"}};

std::string hex_or_empty(const std::optional<PublicKey>& key) { return key ? to_hex(*key) : ""; }

}  // namespace

Registry::Registry(const std::filesystem::path& file) : database_(file, kSchema, Database::Access::kWrite) {}

void Registry::add(const std::string& name, const PublicKey& identity) {
  if (!database_
           .first_row("SELECT 1 FROM vehicles WHERE identity = ? AND (revoked OR name != ?)",
                      {to_hex(identity), name})
           .empty())
    reject("that key is another vehicle's, or has been revoked");
  // A revoked vehicle may have a new key, but keeps its place in time.
  const size_t added = database_.run(
      "INSERT INTO vehicles (name, identity) VALUES (?1, ?2)"
      " ON CONFLICT (name) DO UPDATE SET identity = ?2, revoked = 0 WHERE revoked",
      {name, to_hex(identity)});
  if (added == 0) reject("a vehicle named '{}' is already enrolled; revoke it first", name);
}

void Registry::revoke(const std::string& name) {
  if (database_.run("UPDATE vehicles SET revoked = 1 WHERE name = ?", {name}) == 0)
    reject("no vehicle is named '{}'; for a service or a public vehicle, use --revoke-certificate", name);
}

std::optional<uint32_t> Registry::next_slot(const PublicKey& identity) {
  const Database::Values row = database_.first_row(
      "SELECT next_slot FROM vehicles WHERE identity = ? AND NOT revoked", {to_hex(identity)});
  return row.empty() ? std::nullopt : std::optional(static_cast<uint32_t>(std::get<int64_t>(row.front())));
}

void Registry::set_next_slot(const PublicKey& identity, uint32_t slot) {
  database_.run("UPDATE vehicles SET next_slot = ? WHERE identity = ?", {int64_t{slot}, to_hex(identity)});
}

void Registry::record(const CertificateFacts& certificate, const std::optional<PublicKey>& signing_key) {
  database_.run("INSERT OR IGNORE INTO certificates VALUES (?, ?, nullif(?, ''), nullif(?, ''), 0)",
                {certificate.serial, certificate.name, certificate.public_key, hex_or_empty(signing_key)});
}

bool Registry::has_certificates(const std::string& name) {
  return !database_.first_row("SELECT 1 FROM certificates WHERE name = ?", {name}).empty();
}

void Registry::require_own_key(const std::string& name, const PublicKey& signing_key) {
  const std::string key = to_hex(signing_key);
  if (!database_.first_row("SELECT 1 FROM vehicles WHERE identity = ?", {key}).empty())
    reject("that key is a private vehicle's; make new keys in an empty folder");
  const Database::Values other =
      database_.first_row("SELECT name FROM certificates WHERE signing_key = ? AND name != ?", {key, name});
  if (!other.empty())
    reject("that key was issued to {}; make new keys in an empty folder",
           std::get<std::string>(other.front()));
  if (!database_
           .first_row("SELECT 1 FROM certificates WHERE name = ? AND signing_key != ? AND NOT revoked",
                      {name, key})
           .empty())
    reject("{0} has another key folder; renew that, or first use --revoke-certificate {0}", name);
}

bool Registry::is_public_vehicles(const PublicKey& signing_key) {
  return !database_
              .first_row("SELECT 1 FROM certificates WHERE signing_key = ? AND name GLOB 'p-*'",
                         {to_hex(signing_key)})
              .empty();
}

std::vector<PublicKey> Registry::revoked_public_vehicles(size_t most) {
  std::vector<PublicKey> keys;
  database_.run(
      "SELECT signing_key FROM certificates WHERE revoked AND name GLOB 'p-*' AND signing_key IS NOT NULL"
      " GROUP BY signing_key ORDER BY max(rowid) DESC LIMIT ?",
      {static_cast<int64_t>(most)}, [&](const Database::Values& row) {
        if (PublicKey key{}; from_hex(std::get<std::string>(row.front()), key)) keys.push_back(key);
      });
  return keys;
}

bool Registry::lacks_early_certificates() {
  return !database_.first_row("SELECT 1 FROM certificates WHERE serial = ''").empty();
}

size_t Registry::revoke_certificate(const CertificateFacts& certificate) {
  // One from before there was a record takes the signing key of the entry that stands for those.
  database_.run(
      "INSERT OR IGNORE INTO certificates VALUES (?1, ?2, ?3,"
      " (SELECT signing_key FROM certificates WHERE serial = '' AND name = ?2), 0)",
      {certificate.serial, certificate.name, certificate.public_key});
  return revoke_where("serial", certificate.serial);
}

size_t Registry::revoke_certificates(const std::string& name) { return revoke_where("name", name); }

size_t Registry::revoke_where(const char* column, const std::string& value) {
  const size_t before = revoked_serials().size();
  const std::string statement = fmt::format(
      "UPDATE certificates SET revoked = 1 WHERE {0} = ?1"
      " OR tls_key IN (SELECT tls_key FROM certificates WHERE {0} = ?1)"
      " OR signing_key IN (SELECT signing_key FROM certificates WHERE {0} = ?1)",
      column);
  database_.run(statement.c_str(), {value});
  return revoked_serials().size() - before;
}

bool Registry::is_revoked(const std::string& tls_key, const std::optional<PublicKey>& signing_key) {
  return !database_
              .first_row("SELECT 1 FROM certificates WHERE revoked AND (tls_key = ? OR signing_key = ?)",
                         {tls_key, hex_or_empty(signing_key)})
              .empty();
}

std::vector<std::string> Registry::revoked_serials() {
  std::vector<std::string> serials;
  database_.run("SELECT serial FROM certificates WHERE revoked AND serial != ''", {},
                [&](const Database::Values& row) { serials.push_back(std::get<std::string>(row.front())); });
  return serials;
}

uint64_t Registry::next_edition() {
  return std::get<int64_t>(
      database_.first_row("UPDATE edition SET latest = max(latest + 1, unixepoch()) RETURNING latest")
          .front());
}

}  // namespace greenveil
