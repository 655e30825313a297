#pragma once

#include <string_view>

#include "greenveil/privacy/secure/crypto.hpp"

namespace greenveil {

/// A line of text, and then a line with its signature in hexadecimal. What is signed starts with a line that
/// names its `domain`, so that it can pass for nothing else.
struct SignedLine {
  std::string_view line;
  Signature signature{};

  /// A view into `message`. Throws InputError unless that has this form.
  [[nodiscard]] static SignedLine from(ByteView message);

  [[nodiscard]] bool is_from(const PublicKey& signer, std::string_view domain) const;
};

[[nodiscard]] Signature signature_of(std::string_view line, const SigningKey& signer,
                                     std::string_view domain);
[[nodiscard]] Bytes sign_line(std::string_view line, const SigningKey& signer, std::string_view domain);

}  // namespace greenveil
