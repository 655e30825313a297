#include "greenveil/field/service/database.hpp"

#include <fcntl.h>
#include <sqlite3.h>

#include <cstring>

#include "greenveil/base/descriptor.hpp"
#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

constexpr int kBusyWaitMs = 2000;

void bind_value(sqlite3_stmt* statement, int place, const Database::Value& value) {
  if (const auto* text = std::get_if<std::string>(&value))
    sqlite3_bind_text(statement, place, text->data(), static_cast<int>(text->size()), SQLITE_STATIC);
  if (const auto* whole = std::get_if<int64_t>(&value)) sqlite3_bind_int64(statement, place, *whole);
  if (const auto* real = std::get_if<double>(&value)) sqlite3_bind_double(statement, place, *real);
}

Database::Values row_of(sqlite3_stmt* statement) {
  Database::Values row;
  for (int column = 0; column < sqlite3_column_count(statement); ++column) {
    const int type = sqlite3_column_type(statement, column);
    if (type == SQLITE_TEXT) {
      row.emplace_back(std::string(reinterpret_cast<const char*>(sqlite3_column_text(statement, column))));
    } else if (type == SQLITE_FLOAT) {
      row.emplace_back(sqlite3_column_double(statement, column));
    } else {
      row.emplace_back(static_cast<int64_t>(sqlite3_column_int64(statement, column)));
    }
  }
  return row;
}

}  // namespace

Database::Database(const std::filesystem::path& path, const Schema& schema, Access access)
    : path_(path), handle_(nullptr, sqlite3_close_v2) {
  // Closing any descriptor of a file drops the process's locks on it, so an existing one is left to SQLite.
  if (access == Access::kWrite)
    (void)Descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  sqlite3* handle = nullptr;
  const int status =
      sqlite3_open_v2(std::filesystem::absolute(path).c_str(), &handle,
                      access == Access::kWrite ? SQLITE_OPEN_READWRITE : SQLITE_OPEN_READONLY, nullptr);
  handle_.reset(handle);
  if (status != SQLITE_OK) reject("{}: {}", path.string(), std::strerror(sqlite3_system_errno(handle)));
  sqlite3_busy_timeout(handle, kBusyWaitMs);
  adopt(schema, access);
}

void Database::adopt(const Schema& schema, Access access) {
  const auto number = [&](const char* statement) { return std::get<int64_t>(first_row(statement).front()); };
  const bool readable =
      sqlite3_exec(handle_.get(), "PRAGMA schema_version", nullptr, nullptr, nullptr) != SQLITE_NOTADB;
  const bool is_new =
      readable && access == Access::kWrite && number("SELECT count(*) FROM sqlite_schema") == 0;
  if (!is_new && (!readable || number("PRAGMA application_id") != schema.application_id))
    reject("{}: not a Greenveil {}", path_.string(), schema.name);
  if (version() > schema.versions.size())
    reject("{}: its schema is version {}, but this release reads up to {}", path_.string(), version(),
           schema.versions.size());
  if (access == Access::kRead) return;
  run("PRAGMA journal_mode = WAL");
  run("PRAGMA synchronous = FULL");
  run("PRAGMA secure_delete = ON");
  if (version() == schema.versions.size()) return;
  // The version is read again under the lock, in case another process has just done this.
  transaction([&] {
    for (size_t next = version(); next < schema.versions.size(); ++next) {
      const std::string script = fmt::format("{}; PRAGMA application_id = {}; PRAGMA user_version = {}",
                                             schema.versions[next], schema.application_id, next + 1);
      if (sqlite3_exec(handle_.get(), script.c_str(), nullptr, nullptr, nullptr) != SQLITE_OK) fail();
    }
  });
}

size_t Database::version() { return std::get<int64_t>(first_row("PRAGMA user_version").front()); }

size_t Database::run(const char* statement, const Values& values,
                     const std::function<void(const Values&)>& each_row) {
  sqlite3_stmt* prepared = nullptr;
  if (sqlite3_prepare_v2(handle_.get(), statement, -1, &prepared, nullptr) != SQLITE_OK) fail();
  const std::unique_ptr<sqlite3_stmt, decltype(&sqlite3_finalize)> guard(prepared, sqlite3_finalize);
  for (size_t place = 0; place < values.size(); ++place)
    bind_value(prepared, static_cast<int>(place + 1), values[place]);
  for (int status = 0; (status = sqlite3_step(prepared)) != SQLITE_DONE;) {
    if (status != SQLITE_ROW) fail();
    if (each_row) each_row(row_of(prepared));
  }
  return sqlite3_changes(handle_.get());
}

Database::Values Database::first_row(const char* statement, const Values& values) {
  Values first;
  run(statement, values, [&](const Values& row) {
    if (first.empty()) first = row;
  });
  return first;
}

void Database::transaction(const std::function<void()>& work) {
  run("BEGIN IMMEDIATE");
  try {
    work();
    run("COMMIT");
  } catch (...) {
    sqlite3_exec(handle_.get(), "ROLLBACK", nullptr, nullptr, nullptr);
    throw;
  }
}

void Database::erase_history() {
  sqlite3_busy_timeout(handle_.get(), 0);
  sqlite3_wal_checkpoint_v2(handle_.get(), nullptr, SQLITE_CHECKPOINT_TRUNCATE, nullptr, nullptr);
  sqlite3_busy_timeout(handle_.get(), kBusyWaitMs);
}

void Database::fail() const {
  throw StoreFailure(fmt::format("{}: {}", path_.string(), sqlite3_errmsg(handle_.get())));
}

}  // namespace greenveil
