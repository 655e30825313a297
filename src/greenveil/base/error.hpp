#pragma once

#include <fmt/core.h>

#include <stdexcept>
#include <string_view>
#include <utility>

namespace greenveil {

/// Something the user gave is wrong. Commands exit with status 2.
class InputError : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

template <typename... Args>
[[noreturn]] void reject(fmt::format_string<Args...> format, Args&&... args) {
  throw InputError(fmt::format(format, std::forward<Args>(args)...));
}

/// Throws InputError unless low <= value <= high. NaN is in no range.
inline void require_range(std::string_view name, double value, double low, double high) {
  if (!(value >= low && value <= high)) reject("{} is {}, but must be from {} to {}", name, value, low, high);
}

}  // namespace greenveil
