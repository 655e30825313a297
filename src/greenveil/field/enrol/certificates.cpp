#include "greenveil/field/enrol/certificates.hpp"

#include <arpa/inet.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <array>
#include <memory>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/privacy/random.hpp"

namespace greenveil {
namespace {

using Key = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;
using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;
using Buffer = std::unique_ptr<BIO, decltype(&BIO_free)>;
using Time = std::unique_ptr<ASN1_TIME, decltype(&ASN1_TIME_free)>;
using Extensions = std::vector<std::pair<int, std::string>>;

void check(bool succeeded) {
  if (!succeeded) throw std::runtime_error("OpenSSL could not make a certificate");
}

template <typename Write>
std::string pem_text(Write write) {
  const Buffer buffer(BIO_new(BIO_s_secmem()), BIO_free);
  check(write(buffer.get()) == 1);
  char* text = nullptr;
  const long size = BIO_get_mem_data(buffer.get(), &text);
  return {text, static_cast<size_t>(size)};
}

Buffer reading(const std::string& text) {
  return {BIO_new_mem_buf(text.data(), static_cast<int>(text.size())), BIO_free};
}

Key private_key_in(const std::string& text) {
  // The empty password keeps OpenSSL from asking for one at the terminal.
  return {PEM_read_bio_PrivateKey(reading(text).get(), nullptr, nullptr, const_cast<char*>("")),
          EVP_PKEY_free};
}

Certificate certificate_in(const std::string& text) {
  return {PEM_read_bio_X509(reading(text).get(), nullptr, nullptr, const_cast<char*>("")), X509_free};
}

std::string public_text(const EVP_PKEY* key) {
  return pem_text([&](BIO* out) { return PEM_write_bio_PUBKEY(out, key); });
}

struct Signer {
  explicit Signer(const Certified& authority)
      : certificate(certificate_in(authority.certificate)), key(private_key_in(authority.key)) {
    if (!certificate || !key) reject("the authority's certificate or its key is damaged");
  }

  Certificate certificate;
  Key key;
};

Time days_from_now(double days) {
  return {X509_gmtime_adj(nullptr, static_cast<long>(days * kCertificateDayS)), ASN1_TIME_free};
}

/// With no issuer it signs itself.
std::string certify(EVP_PKEY* key, const std::string& name, double days, const Extensions& extensions,
                    X509* issuer, EVP_PKEY* issuer_key) {
  const Certificate owned(X509_new(), X509_free);
  check(owned != nullptr);
  X509* certificate = owned.get();
  X509_set_version(certificate, X509_VERSION_3);
  ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), Random::from_system().bits() >> 1);
  // A day early, for clocks that lag.
  X509_set1_notBefore(certificate, days_from_now(std::min(0.0, days) - 1).get());
  X509_set1_notAfter(certificate, days_from_now(days).get());
  check(X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), "CN", MBSTRING_UTF8,
                                   reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1, 0) == 1);
  if (issuer == nullptr) issuer = certificate;
  X509_set_issuer_name(certificate, X509_get_subject_name(issuer));
  X509_set_pubkey(certificate, key);
  X509V3_CTX context;
  X509V3_set_ctx(&context, issuer, certificate, nullptr, nullptr, 0);
  for (const auto& [kind, value] : extensions) {
    const std::unique_ptr<X509_EXTENSION, decltype(&X509_EXTENSION_free)> extension(
        X509V3_EXT_conf_nid(nullptr, &context, kind, value.c_str()), X509_EXTENSION_free);
    check(extension && X509_add_ext(certificate, extension.get(), -1) == 1);
  }
  check(X509_sign(certificate, issuer_key, EVP_sha256()) > 0);
  return pem_text([&](BIO* out) { return PEM_write_bio_X509(out, certificate); });
}

std::string alternative_name(const std::string& host) {
  in6_addr bytes{};
  const bool numeric =
      inet_pton(AF_INET, host.c_str(), &bytes) == 1 || inet_pton(AF_INET6, host.c_str(), &bytes) == 1;
  if (!numeric && host.find_first_of(",: ") != std::string::npos) reject("'{}' is not a host name", host);
  return (numeric ? "IP:" : "DNS:") + host;
}

}  // namespace

std::string make_tls_key() {
  const Key key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free);
  check(key != nullptr);
  return pem_text([&](BIO* out) {
    return PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
  });
}

std::string public_half(const std::string& tls_key) {
  const Key key = private_key_in(tls_key);
  if (!key) reject("a private key for TLS is damaged");
  return public_text(key.get());
}

Certified make_authority_certificate(double days) {
  const std::string text = make_tls_key();
  const Key key = private_key_in(text);
  return {certify(key.get(), "Greenveil enrolment authority", days,
                  {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                   {NID_key_usage, "critical,keyCertSign,cRLSign"},
                   {NID_subject_key_identifier, "hash"}},
                  nullptr, key.get()),
          text};
}

std::string make_certificate(const Certified& authority, const std::string& public_key,
                             const std::string& name, double days, const std::vector<std::string>& hosts) {
  const Signer issuer(authority);
  const Key key(PEM_read_bio_PUBKEY(reading(public_key).get(), nullptr, nullptr, const_cast<char*>("")),
                EVP_PKEY_free);
  std::array<char, 32> curve{};
  if (!key || EVP_PKEY_get_group_name(key.get(), curve.data(), curve.size(), nullptr) != 1 ||
      std::string_view(curve.data()) != SN_X9_62_prime256v1)
    reject("the key for TLS is not a public key on P-256");
  Extensions extensions = {{NID_basic_constraints, "critical,CA:FALSE"},
                           {NID_key_usage, "critical,digitalSignature"},
                           {NID_authority_key_identifier, "keyid"},
                           {NID_ext_key_usage, hosts.empty() ? "clientAuth" : "serverAuth"}};
  std::vector<std::string> names(hosts.size());
  std::ranges::transform(hosts, names.begin(), alternative_name);
  if (!names.empty()) extensions.emplace_back(NID_subject_alt_name, join(names, ","));
  return certify(key.get(), name, days, extensions, issuer.certificate.get(), issuer.key.get());
}

CertificateFacts facts_of(const std::string& certificate, const Certified& authority) {
  const Certificate read = certificate_in(certificate);
  uint64_t serial = 0;
  if (!read || X509_verify(read.get(), Signer(authority).key.get()) != 1 || X509_check_ca(read.get()) != 0 ||
      ASN1_INTEGER_get_uint64(&serial, X509_get0_serialNumber(read.get())) != 1)
    reject("not a certificate that this authority issued");
  std::array<char, 256> name{};
  X509_NAME_get_text_by_NID(X509_get_subject_name(read.get()), NID_commonName, name.data(), name.size());
  return {fmt::format("{:x}", serial), name.data(), public_text(X509_get0_pubkey(read.get()))};
}

std::string make_revocation_list(const Certified& authority, const std::vector<std::string>& serials,
                                 double days) {
  const Signer issuer(authority);
  const std::unique_ptr<X509_CRL, decltype(&X509_CRL_free)> list(X509_CRL_new(), X509_CRL_free);
  const Time yesterday = days_from_now(-1);
  check(list && X509_CRL_set_version(list.get(), X509_CRL_VERSION_2) == 1 &&
        X509_CRL_set_issuer_name(list.get(), X509_get_subject_name(issuer.certificate.get())) == 1 &&
        X509_CRL_set1_lastUpdate(list.get(), yesterday.get()) == 1 &&
        X509_CRL_set1_nextUpdate(list.get(), days_from_now(days).get()) == 1);
  for (const std::string& serial : serials) {
    const std::unique_ptr<ASN1_INTEGER, decltype(&ASN1_INTEGER_free)> number(
        s2i_ASN1_INTEGER(nullptr, ("0x" + serial).c_str()), ASN1_INTEGER_free);
    X509_REVOKED* entry = X509_REVOKED_new();
    check(number && entry != nullptr && X509_REVOKED_set_serialNumber(entry, number.get()) == 1 &&
          X509_REVOKED_set_revocationDate(entry, yesterday.get()) == 1 &&
          X509_CRL_add0_revoked(list.get(), entry) == 1);
  }
  check(X509_CRL_sort(list.get()) == 1 && X509_CRL_sign(list.get(), issuer.key.get(), EVP_sha256()) > 0);
  return pem_text([&](BIO* out) { return PEM_write_bio_X509_CRL(out, list.get()); });
}

}  // namespace greenveil
