#include "greenveil/field/service/address.hpp"

#include <algorithm>
#include <cctype>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {

std::string Address::text() const {
  return is_ipv6() ? fmt::format("[{}]:{}", host, port) : fmt::format("{}:{}", host, port);
}

Address address_from(std::string_view setting, std::string_view text) {
  const size_t colon = text.rfind(':');
  std::string_view host = colon == std::string_view::npos ? "" : text.substr(0, colon);
  const std::string_view port = text.substr(colon + 1);
  const bool bracketed = host.size() > 2 && host.front() == '[' && host.back() == ']';
  if (bracketed) host = host.substr(1, host.size() - 2);
  const auto allowed = [&](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '.' || letter == '-' || (bracketed && letter == ':');
  };
  if (!std::ranges::all_of(host, allowed) || !parse_number(port))
    reject("{} is '{}', but must be HOST:PORT", setting, text);
  Address address{
      .port = static_cast<int>(count_in_range(fmt::format("the port of {}", setting), port, 0, 65535))};
  if (!host.empty()) address.host = host;
  return address;
}

}  // namespace greenveil
