#include "greenveil/field/enrol/key_folder.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr std::string_view kSeedPrefix = "greenveil-seed-1 ";
constexpr int kAnchorsVersion = 1;

}  // namespace

void write_seed(const std::filesystem::path& file, const KeySeed& seed) {
  write_privately(file, fmt::format("{}{}\n", kSeedPrefix, to_hex(seed.bytes)));
}

KeySeed read_seed(const std::filesystem::path& file) {
  require_private(file);
  std::string text = read_text(file);
  KeySeed seed;
  const bool whole = text.starts_with(kSeedPrefix) &&
                     from_hex(trim(std::string_view(text).substr(kSeedPrefix.size())), seed.bytes);
  wipe({reinterpret_cast<uint8_t*>(text.data()), text.size()});
  if (!whole) reject("{}: not a Greenveil key of version 1", file.string());
  return seed;
}

void write_anchors(const std::filesystem::path& folder, const TrustAnchors& anchors) {
  write_atomically(folder / kAnchors, to_text({{"format_version", kAnchorsVersion},
                                               {"authority", to_hex(anchors.authority)},
                                               {"enrolment", to_hex(anchors.enrolment)},
                                               {"centre", to_hex(anchors.centre)}}) +
                                          "\n");
}

TrustAnchors read_anchors(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / kAnchors;
  Json json = read_json(file);
  if (!json.is_object() || json["format_version"] != kAnchorsVersion)
    reject("{}: not Greenveil's public keys, of version {}", file.string(), kAnchorsVersion);
  const auto key = [&](const char* name) {
    PublicKey bytes{};
    if (!json[name].is_string() || !from_hex(json[name].get<std::string>(), bytes))
      reject("{}: {} is not a public key", file.string(), name);
    return bytes;
  };
  return {key("authority"), key("enrolment"), key("centre")};
}

}  // namespace greenveil
