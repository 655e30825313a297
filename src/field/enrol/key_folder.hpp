#pragma once

#include <filesystem>

#include "greenveil/privacy/secure/enrolment.hpp"

// What the authority gives each party. Readers throw InputError, and refuse a secret that others may read.

namespace greenveil {

constexpr const char* kAuthorityCertificate = "ca.pem";
constexpr const char* kCertificate = "tls.pem";
constexpr const char* kCertificateKey = "tls.key";
constexpr const char* kSigningSeed = "signing.key";
constexpr const char* kAnchors = "anchors.json";

void write_seed(const std::filesystem::path& file, const KeySeed& seed);
[[nodiscard]] KeySeed read_seed(const std::filesystem::path& file);

void write_anchors(const std::filesystem::path& folder, const TrustAnchors& anchors);
[[nodiscard]] TrustAnchors read_anchors(const std::filesystem::path& folder);

}  // namespace greenveil
