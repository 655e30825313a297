#pragma once

#include <map>

#include "greenveil/field/enrol/registry.hpp"
#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/topics.hpp"

namespace greenveil {

/// Signs vehicles' pseudonyms, at most one for each vehicle and slot.
class Issuer {
 public:
  /// The registry must outlive it.
  Issuer(SigningKey signing, BoxKey enrolment, Registry& registry)
      : signing_(std::move(signing)), enrolment_(std::move(enrolment)), registry_(registry) {}

  /// Send the grant only once the registry has committed. Throws BadMessage or StoreFailure.
  [[nodiscard]] Publication answer(ByteView request, double now_s);

 private:
  void charge(const PublicKey& identity, double now_s);

  SigningKey signing_;
  BoxKey enrolment_;
  Registry& registry_;
  uint32_t window_ = 0;
  std::map<PublicKey, size_t> grants_;  ///< By vehicle, in that window.
};

}  // namespace greenveil
