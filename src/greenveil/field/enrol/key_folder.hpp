#pragma once

#include <filesystem>

#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/servers.hpp"
#include "greenveil/vehicle/priority/public_credential.hpp"

// The files of each party's folder. Readers throw InputError, and refuse a secret that others may read.

namespace greenveil {

constexpr const char* kAuthorityCertificate = "ca.pem";
constexpr const char* kCertificate = "tls.pem";
constexpr const char* kCertificateKey = "tls.key";
constexpr const char* kSigningSeed = "signing.key";
constexpr const char* kAnchors = "anchors.json";
constexpr const char* kRevocationList = "crl.pem";
constexpr const char* kPublicCredential = "credential.json";  ///< In a public vehicle's alone.

/// In the authority's alone.
constexpr const char* kRootKey = "ca.key";
constexpr const char* kFleetCertificate = "vehicles.pem";
constexpr const char* kFleetKey = "vehicles.key";

/// Makes it, private to its owner, if it is not there. Refuses an authority's.
void prepare_party_folder(const std::filesystem::path& folder);

void write_seed(const std::filesystem::path& file, const KeySeed& seed);
[[nodiscard]] KeySeed read_seed(const std::filesystem::path& file);

/// The anchors' `centre` becomes the first of the servers' centres, or zeros.
void write_anchors(const std::filesystem::path& folder, const TrustAnchors& anchors, const Servers& servers);
[[nodiscard]] TrustAnchors read_anchors(const std::filesystem::path& folder);
[[nodiscard]] Servers read_servers(const std::filesystem::path& folder);

[[nodiscard]] bool is_public_vehicles_folder(const std::filesystem::path& folder);
void write_public_credential(const std::filesystem::path& folder, const PublicCredential& credential);
[[nodiscard]] PublicCredential read_public_credential(const std::filesystem::path& folder);

}  // namespace greenveil
