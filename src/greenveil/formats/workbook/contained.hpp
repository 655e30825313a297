#pragma once

#include <functional>
#include <string>

#include "greenveil/base/files.hpp"

namespace greenveil {

struct Allowance {
  size_t memory_bytes = 0;  ///< Beyond what this process has.
  unsigned processor_s = 0;
};

/// What `work` returns, from a child process. Throws InputError if it throws, crashes or exceeds its
/// allowance.
[[nodiscard]] std::string run_contained(const Allowance& allowance, const std::function<std::string()>& work);

}  // namespace greenveil
