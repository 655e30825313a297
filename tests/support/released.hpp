#pragma once

#include "greenveil/base/files.hpp"
#include "greenveil/base/json.hpp"

namespace greenveil::test {

inline std::filesystem::path released(const std::string& name) {
  return std::filesystem::path(PROJECT_DIR "/tests/released/4cfa6d9") / name;
}

/// Leaves a key folder's public keys as release 4cfa6d9 wrote them.
inline void put_anchors_in_released_layout(const std::filesystem::path& folder) {
  const Json present = read_json(folder / "anchors.json");
  Json anchors = read_json(released("anchors.json"));
  for (const char* key : {"authority", "enrolment", "centre"}) anchors.at(key) = present.at(key);
  write_atomically(folder / "anchors.json", to_text(anchors));
}

/// That release's authority kept the data centre's key, and no record of certificates.
inline void put_authority_in_released_layout(const std::filesystem::path& authority,
                                             const std::filesystem::path& datacentre) {
  put_anchors_in_released_layout(authority);
  write_privately(authority / "centre.key", read_text(datacentre / "signing.key"));
  write_privately(authority / "registry.db", read_bytes(released("registry.db"), kMebibyte));
}

}  // namespace greenveil::test
