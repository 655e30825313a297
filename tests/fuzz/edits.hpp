#pragma once

#include <cstdlib>
#include <functional>

#include "greenveil/privacy/secure/wire.hpp"

namespace greenveil::test {

/// Every three bytes of `edits` give a place and its new value.
inline Bytes changed(ByteView valid, const Bytes& edits) {
  Bytes bytes(valid.begin(), valid.end());
  for (size_t at = 0; at + 2 < edits.size(); at += 3)
    bytes[(edits[at] + 256 * edits[at + 1]) % bytes.size()] = edits[at + 2];
  return bytes;
}

/// Decodes and encodes again.
using Respell = std::function<Bytes(ByteView)>;

/// Whatever a decoder accepts has exactly one spelling.
inline void check_one_spelling(const Respell& respell, const Bytes& bytes) {
  try {
    if (respell(bytes) != bytes) std::abort();
  } catch (const BadMessage&) {
    return;
  }
}

}  // namespace greenveil::test
