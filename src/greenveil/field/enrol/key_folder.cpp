#include "greenveil/field/enrol/key_folder.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/base/json.hpp"
#include "greenveil/base/text.hpp"

namespace greenveil {
namespace {

constexpr std::string_view kSeedPrefix = "greenveil-seed-1 ";
constexpr int kAnchorsVersion = 1;

std::pair<TrustAnchors, Servers> read_public_keys(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / kAnchors;
  Json json = read_json(file);
  try {
    if (!json.is_object() || json["format_version"] != kAnchorsVersion)
      reject("not Greenveil's public keys, of version {}", kAnchorsVersion);
    const auto key = [&](const char* name) { return public_key_from(json[name], name); };
    const TrustAnchors anchors{key("authority"), key("enrolment"), key("centre")};
    return {anchors, json.contains("edition") ? servers_from(json) : Servers{0, {anchors.centre}}};
  } catch (const InputError& error) {
    reject("{}: {}", file.string(), error.what());
  }
}

}  // namespace

void prepare_party_folder(const std::filesystem::path& folder) {
  if (std::filesystem::exists(folder / kRootKey)) reject("{}: is an authority's own folder", folder.string());
  const bool is_new = !std::filesystem::exists(folder);
  create_output_directory(folder);
  if (is_new) std::filesystem::permissions(folder, std::filesystem::perms::owner_all);
}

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

void write_anchors(const std::filesystem::path& folder, const TrustAnchors& anchors, const Servers& servers) {
  Json json = {{"format_version", kAnchorsVersion},
               {"authority", to_hex(anchors.authority)},
               {"enrolment", to_hex(anchors.enrolment)},
               {"centre", to_hex(servers.centres.empty() ? PublicKey{} : servers.centres.front())}};
  json.update(to_json(servers));
  write_atomically(folder / kAnchors, to_text(json) + "\n");
}

TrustAnchors read_anchors(const std::filesystem::path& folder) { return read_public_keys(folder).first; }

Servers read_servers(const std::filesystem::path& folder) { return read_public_keys(folder).second; }

bool is_public_vehicles_folder(const std::filesystem::path& folder) {
  return std::filesystem::exists(folder / kPublicCredential);
}

void write_public_credential(const std::filesystem::path& folder, const PublicCredential& credential) {
  write_atomically(folder / kPublicCredential, to_text(to_json(credential)) + "\n");
}

PublicCredential read_public_credential(const std::filesystem::path& folder) {
  const std::filesystem::path file = folder / kPublicCredential;
  const Json json = read_json(file);
  try {
    return public_credential_from(json);
  } catch (const InputError& error) {
    reject("{}: {}", file.string(), error.what());
  }
}

}  // namespace greenveil
