#pragma once

#include <string>
#include <string_view>

namespace greenveil {

struct Address {
  std::string host = "127.0.0.1";
  int port = 0;

  [[nodiscard]] bool is_ipv6() const { return host.find(':') != std::string::npos; }
  [[nodiscard]] std::string text() const;
};

/// From HOST:PORT, [IPV6]:PORT, or a PORT alone for loopback. Throws InputError naming the setting.
[[nodiscard]] Address address_from(std::string_view setting, std::string_view text);

}  // namespace greenveil
