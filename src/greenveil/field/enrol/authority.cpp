#include "greenveil/field/enrol/authority.hpp"

#include <algorithm>
#include <cmath>
#include <ctime>

#include "greenveil/base/error.hpp"
#include "greenveil/base/files.hpp"
#include "greenveil/field/enrol/key_folder.hpp"
#include "greenveil/field/mqtt/broker_setup.hpp"

namespace greenveil {
namespace {

namespace fs = std::filesystem;

constexpr double kAuthorityDays = 3650;
constexpr const char* kEnrolmentSeed = "enrolment.key";
constexpr const char* kVersionOneCentreSeed = "centre.key";
constexpr const char* kRegistry = "registry.db";
constexpr const char* kBrokerName = "broker";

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

std::string user_for(const Authority::Order& order) {
  if (order.party == Party::kControl) return control_user(order.name);
  if (order.party == Party::kBroker) return kBrokerName;
  if (order.party == Party::kPublicVehicle) return order.public_vehicle.user();
  return order.party == Party::kHelper ? kHelperUser : kDatacentreUser;
}

void require_revocable(const std::string& name) {
  if (name == kVehicleUser) reject("all vehicles share that certificate; shut one out with --revoke NAME");
  if (name == kEnrolUser || name == kBrokerName)
    reject("the certificate of '{}' cannot be revoked; make a new authority", name);
}

}  // namespace

void Authority::create(const fs::path& folder) {
  if (fs::exists(folder / kRootKey) || fs::exists(folder / kAnchors))
    reject("{}: already holds keys", folder.string());
  prepare_party_folder(folder);
  Random random = Random::from_system();
  const auto new_seed = [&](const char* name) {
    const KeySeed seed = draw_key_seed(random);
    write_seed(folder / name, seed);
    return seed;
  };
  const TrustAnchors anchors{SigningKey(new_seed(kSigningSeed)).public_key(),
                             BoxKey(new_seed(kEnrolmentSeed)).public_key()};
  const Certified root = make_authority_certificate(kAuthorityDays);
  const auto new_pair = [&](const char* certificate, const char* key_file, const char* user) {
    const std::string key = make_tls_key();
    write_pair(folder / certificate, folder / key_file,
               {make_certificate(root, public_half(key), user, kAuthorityDays), key});
  };
  new_pair(kCertificate, kCertificateKey, kEnrolUser);
  // One for all vehicles, so that it tells the broker nothing.
  new_pair(kFleetCertificate, kFleetKey, kVehicleUser);
  write_anchors(folder, anchors, {Registry(folder / kRegistry).next_edition()});
  write_pair(folder / kAuthorityCertificate, folder / kRootKey, root);
}

Authority::Authority(fs::path folder, double certificate_days)
    : folder_(std::move(folder)),
      days_(certificate_days),
      root_(read_root(folder_)),
      registry_(folder_ / kRegistry) {
  // Version 1 recorded no certificates, so one entry with no serial stands for all of its data centre's.
  if (const Servers named = servers(); named.edition == 0 && !named.centres.empty())
    registry_.record({"", kDatacentreUser, ""}, named.centres.front());
}

Servers Authority::servers() const { return read_servers(folder_); }

bool Authority::holds_the_centres_key() const { return fs::exists(folder_ / kVersionOneCentreSeed); }

OwnKeys Authority::keys_for(const Order& order) const {
  OwnKeys keys = OwnKeys::for_folder(order.out, order.party);
  // Vehicles have been given that key already, so it is handed over rather than replaced.
  if (order.party == Party::kDatacentre && holds_the_centres_key() && !fs::exists(order.out / kSigningSeed))
    keys.signing_seed = read_seed(folder_ / kVersionOneCentreSeed);
  return keys;
}

void Authority::keep_public_vehicles_apart(const Order& order, const KeyRequest& request) {
  if (order.party == Party::kPublicVehicle)
    return registry_.require_own_key(user_for(order), request.signing_key.value());
  if (is_public_vehicles_folder(order.out) ||
      (request.signing_key && registry_.is_public_vehicles(*request.signing_key)))
    reject("those keys are a public vehicle's; make new ones in an empty folder");
}

void Authority::issue(const Order& order) {
  if (order.request && order.request->party != order.party)
    reject("the request is for a {}", party_names()[static_cast<size_t>(order.request->party)]);
  if (order.party == Party::kPublicVehicle) validate(order.public_vehicle);
  prepare_party_folder(order.out);
  const OwnKeys keys = order.request ? OwnKeys{} : keys_for(order);
  const KeyRequest request = order.request.value_or(keys.request());
  registry_.transaction([&] {
    keep_public_vehicles_apart(order, request);
    if (order.party == Party::kVehicle) {
      registry_.add(order.name, request.signing_key.value());
      write_pair(order.out / kCertificate, order.out / kCertificateKey,
                 read_pair(folder_ / kFleetCertificate, folder_ / kFleetKey));
    } else {
      write_atomically(order.out / kCertificate, certify(order, request));
    }
    if (order.party == Party::kPublicVehicle) {
      const auto expires_s =
          static_cast<uint64_t>(std::time(nullptr) + std::llround(days_ * kCertificateDayS));
      write_public_credential(order.out, issue_public_credential(signing_key(), order.public_vehicle,
                                                                 request.signing_key.value(), expires_s));
    }
    keys.write(order.out);
    write_atomically(order.out / kAuthorityCertificate, root_.certificate);
    write_anchors(order.out, read_anchors(folder_), servers());
  });
  // Only a key that is on record, and so can be revoked, is named.
  if (order.party == Party::kDatacentre || order.party == Party::kHelper) {
    registry_.transaction([&] {
      if (Servers named = with_server(order.party, request.signing_key.value()); named != servers())
        publish(std::move(named));
    });
    write_anchors(order.out, read_anchors(folder_), servers());
  }
  if (order.party == Party::kBroker) {
    write_revocation_list(order.out);
    write_broker_setup(order.out, order.listen);
  }
  if (holds_the_centres_key() &&
      request.signing_key == SigningKey(read_seed(folder_ / kVersionOneCentreSeed)).public_key())
    fs::remove(folder_ / kVersionOneCentreSeed);
}

std::string Authority::certify(const Order& order, const KeyRequest& request) {
  std::vector<std::string> hosts;
  if (order.party == Party::kBroker) {
    hosts = order.hosts;
    hosts.insert(hosts.end(), {"localhost", "127.0.0.1", order.listen.host});
  }
  std::string certificate = make_certificate(root_, request.tls_key.value(), user_for(order), days_, hosts);
  const CertificateFacts facts = facts_of(certificate, root_);
  if (facts.public_key == read_certificate(folder_ / kFleetCertificate).public_key)
    reject("that is the key that all vehicles share; make new keys in an empty folder");
  if (registry_.is_revoked(facts.public_key, request.signing_key))
    reject("those keys have been revoked; make new ones in an empty folder");
  if (request.signing_key && order.party != Party::kPublicVehicle)
    (void)with_server(order.party, *request.signing_key);
  registry_.record(facts, request.signing_key);
  return certificate;
}

Servers Authority::with_server(Party party, const PublicKey& key) const {
  Servers named = servers();
  std::vector<PublicKey>& own = party == Party::kHelper ? named.helpers : named.centres;
  if (std::ranges::count(party == Party::kHelper ? named.centres : named.helpers, key) > 0)
    reject("one key cannot be both the data centre's and the helper's; give each a folder of its own");
  if (std::ranges::count(own, key) > 0) return named;
  if (own.size() >= kMostServerKeys)
    reject("the authority names the most keys that it can, {}; revoke some", kMostServerKeys);
  own.push_back(key);
  return named;
}

void Authority::publish(Servers servers) {
  servers.edition = registry_.next_edition();
  write_anchors(folder_, read_anchors(folder_), servers);
}

CertificateFacts Authority::read_certificate(const fs::path& file_or_folder) const {
  const fs::path file = fs::is_directory(file_or_folder) ? file_or_folder / kCertificate : file_or_folder;
  const std::string text = read_text(file);
  try {
    return facts_of(text, root_);
  } catch (const InputError& error) {
    reject("{}: {}", file.string(), error.what());
  }
}

size_t Authority::revoke_certificates(const std::string& file_or_name) {
  size_t revoked = 0;
  registry_.transaction([&] {
    std::optional<CertificateFacts> facts;
    // A name comes first, so that a folder that happens to be called `helper` does not change its meaning.
    if (!registry_.has_certificates(file_or_name) && fs::exists(file_or_name))
      facts = read_certificate(file_or_name);
    require_revocable(facts ? facts->name : file_or_name);
    if (!facts && !registry_.has_certificates(file_or_name))
      reject(
          "no file or recorded certificate is named '{}'; give a key folder, its tls.pem, datacentre, "
          "helper, "
          "j-ID or p-OPERATOR:NAME",
          file_or_name);
    revoked = facts ? registry_.revoke_certificate(*facts) : registry_.revoke_certificates(file_or_name);
    Servers named = servers();
    for (std::vector<PublicKey>* keys : {&named.centres, &named.helpers})
      std::erase_if(*keys, [&](const PublicKey& key) { return registry_.is_revoked("", key); });
    if (named != servers()) publish(std::move(named));
  });
  if (holds_the_centres_key() &&
      registry_.is_revoked("", SigningKey(read_seed(folder_ / kVersionOneCentreSeed)).public_key()))
    fs::remove(folder_ / kVersionOneCentreSeed);
  write_revocation_list(folder_);
  return revoked;
}

void Authority::write_revocation_list(const fs::path& folder) {
  write_atomically(folder / kRevocationList,
                   make_revocation_list(root_, registry_.revoked_serials(), kAuthorityDays));
}

SigningKey Authority::signing_key() const { return SigningKey(read_seed(folder_ / kSigningSeed)); }

BoxKey Authority::enrolment_key() const { return BoxKey(read_seed(folder_ / kEnrolmentSeed)); }

}  // namespace greenveil
