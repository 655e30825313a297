#include "greenveil/field/enrol/own_keys.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/field/enrol/certificates.hpp"
#include "greenveil/field/enrol/key_folder.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr int kRequestVersion = 1;

bool has_tls_key(Party party) { return party != Party::kVehicle; }
bool has_signing_key(Party party) { return party != Party::kBroker && party != Party::kControl; }

KeyRequest request_from(Json json) {
  if (!json.is_object() || json["format_version"] != kRequestVersion || !json["role"].is_string())
    reject("not a request for keys, of version {}", kRequestVersion);
  KeyRequest request{
      static_cast<Party>(choice_among("role", json["role"].get<std::string>(), party_names()))};
  if (has_tls_key(request.party)) {
    if (!json["tls_key"].is_string()) reject("tls_key is missing");
    request.tls_key = json["tls_key"].get<std::string>();
  }
  if (has_signing_key(request.party))
    request.signing_key = public_key_from(json["signing_key"], "signing_key");
  return request;
}

}  // namespace

const std::vector<std::string>& party_names() {
  static const std::vector<std::string> names = {"broker",  "datacentre", "helper",
                                                 "control", "vehicle",    "public-vehicle"};
  return names;
}

OwnKeys OwnKeys::for_folder(const fs::path& folder, Party party) {
  OwnKeys keys{party};
  if (has_tls_key(party)) keys.tls_key = make_tls_key();
  if (!has_signing_key(party)) return keys;
  Random random = Random::from_system();
  const bool kept = party != Party::kVehicle && fs::exists(folder / kSigningSeed);
  keys.signing_seed = kept ? read_seed(folder / kSigningSeed) : draw_key_seed(random);
  return keys;
}

KeyRequest OwnKeys::request() const {
  KeyRequest request{party};
  if (tls_key) request.tls_key = public_half(*tls_key);
  if (signing_seed) request.signing_key = SigningKey(*signing_seed).public_key();
  return request;
}

void OwnKeys::write(const fs::path& folder) const {
  if (tls_key) write_privately(folder / kCertificateKey, *tls_key);
  if (signing_seed) write_seed(folder / kSigningSeed, *signing_seed);
}

void request_keys(const fs::path& folder, Party party) {
  prepare_party_folder(folder);
  OwnKeys keys = OwnKeys::for_folder(folder, party);
  // The party may be running on these until the authority answers.
  if (keys.tls_key && fs::exists(folder / kCertificateKey))
    keys.tls_key = read_text(folder / kCertificateKey);
  if (keys.signing_seed && fs::exists(folder / kSigningSeed))
    keys.signing_seed = read_seed(folder / kSigningSeed);
  const KeyRequest request = keys.request();
  Json json = {{"format_version", kRequestVersion}, {"role", party_names()[static_cast<size_t>(party)]}};
  if (request.tls_key) json["tls_key"] = *request.tls_key;
  if (request.signing_key) json["signing_key"] = to_hex(*request.signing_key);
  keys.write(folder);
  write_atomically(folder / kKeyRequest, to_text(json) + "\n");
}

KeyRequest read_key_request(const fs::path& file) {
  const Json json = read_json(file);
  try {
    return request_from(json);
  } catch (const InputError& error) {
    reject("{}: {}", file.string(), error.what());
  }
}

}  // namespace greenveil
