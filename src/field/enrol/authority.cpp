#include "greenveil/field/enrol/authority.hpp"

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr double kAuthorityDays = 3650;
constexpr const char* kRootKey = "ca.key";
constexpr const char* kEnrolmentSeed = "enrolment.key";
constexpr const char* kCentreSeed = "centre.key";
constexpr const char* kFleetCertificate = "vehicles.pem";
constexpr const char* kFleetKey = "vehicles.key";
constexpr const char* kRegistry = "registry.db";

void create_private_folder(const fs::path& folder) {
  const bool is_new = !fs::exists(folder);
  create_output_directory(folder);
  if (is_new) fs::permissions(folder, fs::perms::owner_all);
}

void write_pair(const fs::path& certificate, const fs::path& key, const Certified& certified) {
  write_privately(key, certified.key);
  write_atomically(certificate, certified.certificate);
}

Certified read_pair(const fs::path& certificate, const fs::path& key) {
  require_private(key);
  return {read_text(certificate), read_text(key)};
}

Certified read_root(const fs::path& folder) {
  if (!fs::exists(folder / kRootKey)) reject("{}: no authority here; make one with --init", folder.string());
  // A new registry would forget which slots are taken.
  if (!fs::exists(folder / kRegistry)) reject("{}: is missing", (folder / kRegistry).string());
  return read_pair(folder / kAuthorityCertificate, folder / kRootKey);
}

}  // namespace

void Authority::create(const fs::path& folder) {
  if (fs::exists(folder / kRootKey) || fs::exists(folder / kAnchors))
    reject("{}: already holds keys", folder.string());
  create_private_folder(folder);
  Random random = Random::from_system();
  const auto new_seed = [&](const char* name) {
    const KeySeed seed = draw_key_seed(random);
    write_seed(folder / name, seed);
    return seed;
  };
  const TrustAnchors anchors{SigningKey(new_seed(kSigningSeed)).public_key(),
                             BoxKey(new_seed(kEnrolmentSeed)).public_key(),
                             SigningKey(new_seed(kCentreSeed)).public_key()};
  const Certified root = make_authority_certificate(kAuthorityDays);
  write_pair(folder / kCertificate, folder / kCertificateKey,
             make_certificate(root, kEnrolUser, kAuthorityDays));
  // One for all vehicles, so that it tells the broker nothing.
  write_pair(folder / kFleetCertificate, folder / kFleetKey,
             make_certificate(root, kVehicleUser, kAuthorityDays));
  (void)Registry(folder / kRegistry);
  write_anchors(folder, anchors);
  write_pair(folder / kAuthorityCertificate, folder / kRootKey, root);
}

Authority::Authority(fs::path folder, double certificate_days)
    : folder_(std::move(folder)),
      days_(certificate_days),
      root_(read_root(folder_)),
      registry_(folder_ / kRegistry) {}

void Authority::hand_out(const fs::path& out, const Certified& certified) const {
  if (fs::exists(out / kRootKey)) reject("{}: is an authority's own folder", out.string());
  create_private_folder(out);
  write_atomically(out / kAuthorityCertificate, root_.certificate);
  write_pair(out / kCertificate, out / kCertificateKey, certified);
  write_anchors(out, read_anchors(folder_));
}

void Authority::issue_broker(const fs::path& out, const Address& listen,
                             std::vector<std::string> hosts) const {
  hosts.insert(hosts.end(), {"localhost", "127.0.0.1", listen.host});
  hand_out(out, make_certificate(root_, "broker", days_, hosts));
  write_broker_setup(out, listen);
}

void Authority::issue_datacentre(const fs::path& out) const {
  hand_out(out, make_certificate(root_, kDatacentreUser, days_));
  write_seed(out / kSigningSeed, read_seed(folder_ / kCentreSeed));
}

void Authority::issue_control(const fs::path& out, const std::string& junction) const {
  hand_out(out, make_certificate(root_, control_user(junction), days_));
}

void Authority::issue_vehicle(const fs::path& out, const std::string& name) {
  Random random = Random::from_system();
  const KeySeed seed = draw_key_seed(random);
  registry_.transaction([&] {
    registry_.add(name, SigningKey(seed).public_key());
    hand_out(out, read_pair(folder_ / kFleetCertificate, folder_ / kFleetKey));
    write_seed(out / kSigningSeed, seed);
  });
}

SigningKey Authority::signing_key() const { return SigningKey(read_seed(folder_ / kSigningSeed)); }

BoxKey Authority::enrolment_key() const { return BoxKey(read_seed(folder_ / kEnrolmentSeed)); }

}  // namespace greenveil
