#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

struct sqlite3;

namespace greenveil {

/// A read or a write failed, as on a full disk. A write that fails leaves nothing behind.
class StoreFailure : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// An SQLite file, private to its owner, whose commits survive a power cut.
class Database {
 public:
  using Value = std::variant<int64_t, double, std::string>;
  using Values = std::vector<Value>;

  struct Schema {
    const char* name;
    int application_id;
    std::vector<const char*> versions;  ///< The statements that lead to each version from the one before.
  };

  enum class Access { kRead, kWrite };

  /// For writing, it is created or migrated as needed. Throws InputError if it is something else, or newer.
  Database(const std::filesystem::path& path, const Schema& schema, Access access);

  /// Below the schema's latest only if it was opened for reading.
  [[nodiscard]] size_t version();

  /// Values are bound to the question marks. Returns the number of rows changed.
  size_t run(const char* statement, const Values& values = {},
             const std::function<void(const Values&)>& each_row = {});

  /// The first row, or an empty one.
  [[nodiscard]] Values first_row(const char* statement, const Values& values = {});

  /// All of it or none.
  void transaction(const std::function<void()>& work);

  /// Erases what rows held before they were last changed, which the write-ahead log otherwise keeps. It
  /// neither waits nor throws: while another connection is reading, some may stay.
  void erase_history();

 private:
  void adopt(const Schema& schema, Access access);
  [[noreturn]] void fail() const;

  std::filesystem::path path_;
  std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
};

}  // namespace greenveil
