#include "greenveil/vehicle/priority/signed_line.hpp"

#include "greenveil/base/error.hpp"

namespace greenveil {
namespace {

Bytes two_lines(std::string_view first, std::string_view second) {
  return Writer().append(bytes_of(first)).put('\n').append(bytes_of(second)).take();
}

}  // namespace

SignedLine SignedLine::from(ByteView message) {
  const std::string_view text = text_of(message);
  const size_t end = text.find('\n');
  SignedLine parts{text.substr(0, end)};
  if (end == std::string_view::npos || !from_hex(text.substr(end + 1), parts.signature))
    reject("its second line must be a signature");
  return parts;
}

bool SignedLine::is_from(const PublicKey& signer, std::string_view domain) const {
  return signature_holds(signer, two_lines(domain, line), signature);
}

Signature signature_of(std::string_view line, const SigningKey& signer, std::string_view domain) {
  return signer.sign(two_lines(domain, line));
}

Bytes sign_line(std::string_view line, const SigningKey& signer, std::string_view domain) {
  return two_lines(line, to_hex(signature_of(line, signer, domain)));
}

}  // namespace greenveil
