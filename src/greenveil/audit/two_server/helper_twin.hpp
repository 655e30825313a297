#pragma once

#include "greenveil/audit/two_server/stage.hpp"
#include "greenveil/helper/helper.hpp"

namespace greenveil::two_server {

/// The helper as a hostile leader meets it: the real one, or a twin with the fault of the stage's subject.
/// The twins are written here, so that the real code has no switch for their faults.
class HelperTwin {
 public:
  explicit HelperTwin(Stage& stage);

  [[nodiscard]] const Offer& offer() const { return offer_; }

  /// None if it refuses. `shown` is what the vehicles were told, which the real helper has only if the
  /// request says the same.
  [[nodiscard]] std::optional<Bytes> answer(ByteView request, const Terms& shown);

  /// As after a crash, with its store rolled back.
  void restart();

  /// None unless it lets the leader pick the key.
  [[nodiscard]] std::optional<prio3::Octets> verifier_share_under(const prio3::Seed& verify_key,
                                                                  const Terms& terms, const Report& report);

 private:
  [[nodiscard]] Bytes answer_with_a_fault(ByteView request, const Terms& shown);

  Stage& stage_;
  KeySeed run_key_;
  std::optional<BoxKey> key_;
  std::optional<Helper> real_;
  Offer offer_;
  uint64_t last_round_ = 0;
};

}  // namespace greenveil::two_server
