#pragma once

#include <string>
#include <vector>

// X.509 certificates on P-256 keys, made by OpenSSL, as PEM text.

namespace greenveil {

struct Certified {
  std::string certificate;
  std::string key;
};

[[nodiscard]] Certified make_authority_certificate(double days);

/// For a server if `hosts` names any, otherwise for a client. With negative `days` it has already expired.
[[nodiscard]] Certified make_certificate(const Certified& authority, const std::string& name, double days,
                                         const std::vector<std::string>& hosts = {});

}  // namespace greenveil
