#pragma once

#include <string>
#include <vector>

// X.509 certificates on P-256 keys, made by OpenSSL, as PEM text.

namespace greenveil {

constexpr double kCertificateDayS = 86'400;

struct Certified {
  std::string certificate;
  std::string key;
};

[[nodiscard]] std::string make_tls_key();

/// Throws InputError if the key is damaged.
[[nodiscard]] std::string public_half(const std::string& tls_key);

[[nodiscard]] Certified make_authority_certificate(double days);

/// For a server if `hosts` names any, otherwise for a client. With negative `days` it has already expired.
/// Throws InputError unless `public_key` is on P-256.
[[nodiscard]] std::string make_certificate(const Certified& authority, const std::string& public_key,
                                           const std::string& name, double days,
                                           const std::vector<std::string>& hosts = {});

struct CertificateFacts {
  std::string serial;  ///< In hexadecimal.
  std::string name;
  std::string public_key;
};

/// Throws InputError unless the authority issued it.
[[nodiscard]] CertificateFacts facts_of(const std::string& certificate, const Certified& authority);

[[nodiscard]] std::string make_revocation_list(const Certified& authority,
                                               const std::vector<std::string>& serials, double days);

}  // namespace greenveil
