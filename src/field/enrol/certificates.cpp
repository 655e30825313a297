#include "greenveil/field/enrol/certificates.hpp"

#include <arpa/inet.h>
#include <openssl/pem.h>
#include <openssl/x509v3.h>

#include <algorithm>
#include <memory>

#include "greenveil/base/error.hpp"
#include "greenveil/base/text.hpp"
#include "greenveil/privacy/random.hpp"

namespace greenveil {
namespace {

using Key = std::unique_ptr<EVP_PKEY, decltype(&EVP_PKEY_free)>;
using Certificate = std::unique_ptr<X509, decltype(&X509_free)>;
using Buffer = std::unique_ptr<BIO, decltype(&BIO_free)>;
using Extensions = std::vector<std::pair<int, std::string>>;

constexpr double kDayS = 86'400;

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

/// With no issuer it signs itself.
Certified certify(const std::string& name, double days, const Extensions& extensions, X509* issuer,
                  EVP_PKEY* issuer_key) {
  const Key key(EVP_PKEY_Q_keygen(nullptr, nullptr, "EC", "P-256"), EVP_PKEY_free);
  const Certificate owned(X509_new(), X509_free);
  check(key && owned);
  X509* certificate = owned.get();
  X509_set_version(certificate, X509_VERSION_3);
  ASN1_INTEGER_set_uint64(X509_get_serialNumber(certificate), Random::from_system().bits() >> 1);
  // A day early, for clocks that lag.
  X509_gmtime_adj(X509_getm_notBefore(certificate), static_cast<long>((std::min(0.0, days) - 1) * kDayS));
  X509_gmtime_adj(X509_getm_notAfter(certificate), static_cast<long>(days * kDayS));
  check(X509_NAME_add_entry_by_txt(X509_get_subject_name(certificate), "CN", MBSTRING_UTF8,
                                   reinterpret_cast<const unsigned char*>(name.c_str()), -1, -1, 0) == 1);
  if (issuer == nullptr) issuer = certificate;
  X509_set_issuer_name(certificate, X509_get_subject_name(issuer));
  X509_set_pubkey(certificate, key.get());
  X509V3_CTX context;
  X509V3_set_ctx(&context, issuer, certificate, nullptr, nullptr, 0);
  for (const auto& [kind, value] : extensions) {
    const std::unique_ptr<X509_EXTENSION, decltype(&X509_EXTENSION_free)> extension(
        X509V3_EXT_conf_nid(nullptr, &context, kind, value.c_str()), X509_EXTENSION_free);
    check(extension && X509_add_ext(certificate, extension.get(), -1) == 1);
  }
  check(X509_sign(certificate, issuer_key != nullptr ? issuer_key : key.get(), EVP_sha256()) > 0);
  return {pem_text([&](BIO* out) { return PEM_write_bio_X509(out, certificate); }), pem_text([&](BIO* out) {
            return PEM_write_bio_PrivateKey(out, key.get(), nullptr, nullptr, 0, nullptr, nullptr);
          })};
}

std::string alternative_name(const std::string& host) {
  in6_addr bytes{};
  const bool numeric =
      inet_pton(AF_INET, host.c_str(), &bytes) == 1 || inet_pton(AF_INET6, host.c_str(), &bytes) == 1;
  if (!numeric && host.find_first_of(",: ") != std::string::npos) reject("'{}' is not a host name", host);
  return (numeric ? "IP:" : "DNS:") + host;
}

}  // namespace

Certified make_authority_certificate(double days) {
  return certify("Greenveil enrolment authority", days,
                 {{NID_basic_constraints, "critical,CA:TRUE,pathlen:0"},
                  {NID_key_usage, "critical,keyCertSign,cRLSign"},
                  {NID_subject_key_identifier, "hash"}},
                 nullptr, nullptr);
}

Certified make_certificate(const Certified& authority, const std::string& name, double days,
                           const std::vector<std::string>& hosts) {
  const Certificate issuer(PEM_read_bio_X509(reading(authority.certificate).get(), nullptr, nullptr, nullptr),
                           X509_free);
  const Key issuer_key(PEM_read_bio_PrivateKey(reading(authority.key).get(), nullptr, nullptr, nullptr),
                       EVP_PKEY_free);
  if (!issuer || !issuer_key) reject("the authority's certificate or its key is damaged");
  Extensions extensions = {{NID_basic_constraints, "critical,CA:FALSE"},
                           {NID_key_usage, "critical,digitalSignature"},
                           {NID_authority_key_identifier, "keyid"},
                           {NID_ext_key_usage, hosts.empty() ? "clientAuth" : "serverAuth"}};
  std::vector<std::string> names(hosts.size());
  std::ranges::transform(hosts, names.begin(), alternative_name);
  if (!names.empty()) extensions.emplace_back(NID_subject_alt_name, join(names, ","));
  return certify(name, days, extensions, issuer.get(), issuer_key.get());
}

}  // namespace greenveil
