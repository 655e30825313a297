#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "greenveil/base/text.hpp"

namespace greenveil {

/// A value in a user's TOML file. Each accessor throws InputError naming the file, the line and the key.
class TomlValue {
 public:
  enum class Kind { kScalar, kList, kTable };

  /// In lower case.
  [[nodiscard]] const std::string& key() const { return key_; }

  [[nodiscard]] const std::string& text() const;
  [[nodiscard]] double number(double low, double high) const;
  [[nodiscard]] uint64_t count(uint64_t low, uint64_t high) const;
  [[nodiscard]] bool flag() const;

  /// Its place among `choices`, in any letter case.
  [[nodiscard]] size_t choice(const std::vector<std::string>& choices) const;

  /// A single value counts as a list of one.
  [[nodiscard]] std::vector<TomlValue> items() const;
  [[nodiscard]] std::vector<std::string> texts() const;

  [[nodiscard]] const std::vector<TomlValue>& entries() const;
  [[nodiscard]] const TomlValue* find(const std::string& key) const;
  [[nodiscard]] const TomlValue& operator[](const std::string& key) const;

  /// Refuses any other key, since a misspelt one would otherwise pass unnoticed.
  void allow_only(const std::vector<std::string>& keys) const;

  [[noreturn]] void refuse(const std::string& cause) const;

  /// Adds this value's place to any InputError from `check`.
  void blame(const std::function<void()>& check) const;

 private:
  friend struct TomlReader;

  std::string place_;
  std::string key_;
  Kind kind_ = Kind::kScalar;
  std::string text_;
  std::vector<TomlValue> children_;
};

/// Refuses a file whose `format_version`, if it has one, is above `newest_version`.
[[nodiscard]] TomlValue read_toml(const std::filesystem::path& path, int newest_version,
                                  const std::string& code_page = kUsualCodePage);

/// `text` as a TOML string, quotes included.
[[nodiscard]] std::string toml_string(const std::string& text);

}  // namespace greenveil
