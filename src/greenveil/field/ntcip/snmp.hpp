#pragma once

#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace greenveil {

using Oid = std::vector<unsigned long>;

/// Nothing, an integer, an octet string or an object's name.
using SnmpValue = std::variant<std::monostate, long, std::string, Oid>;

/// An agent's objects, however they are fetched.
class SnmpReader {
 public:
  virtual ~SnmpReader() = default;

  /// A value for each name. An object that the agent lacks gives nothing.
  [[nodiscard]] virtual std::vector<SnmpValue> get(const std::vector<Oid>& names) = 0;
};

/// Throws InputError naming the setting.
[[nodiscard]] Oid oid_from(std::string_view setting, std::string_view text);
[[nodiscard]] std::string dotted(const Oid& oid);

/// Readies Net-SNMP so that it reads no MIB or configuration, stores nothing and prints nothing.
void start_snmp();

}  // namespace greenveil
