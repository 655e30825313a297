#pragma once

#include <map>
#include <optional>
#include <vector>

#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/privacy/topics.hpp"

namespace greenveil {

/// A vehicle's pseudonyms for the next minute or so. They are never stored, so a restart cannot reuse one.
class PseudonymStock {
 public:
  PseudonymStock(SigningKey identity, const PublicKey& enrolment)
      : identity_(std::move(identity)), enrolment_(enrolment) {}

  /// A request, when the stock runs low. It does not depend on where the vehicle is.
  [[nodiscard]] std::optional<Publication> request(double now_s, Random& random);

  /// Where the answer to the last request will come, until it has.
  [[nodiscard]] std::optional<std::string> awaited_topic() const;

  /// Throws BadMessage unless it answers the last request.
  void accept(ByteView grant);

  /// Each slot's pseudonym is given once.
  [[nodiscard]] std::optional<Pseudonym> take(uint32_t slot);

  [[nodiscard]] size_t size() const { return pseudonyms_.size(); }

 private:
  struct Asked {
    BoxKey one_time;
    uint32_t first_slot = 0;
    std::vector<BoxKey> keys;
  };

  SigningKey identity_;
  PublicKey enrolment_;
  std::optional<Asked> asked_;
  double asked_s_ = 0;
  uint32_t next_slot_ = 0;  ///< The first that it has not been given.
  std::map<uint32_t, Pseudonym> pseudonyms_;
};

}  // namespace greenveil
