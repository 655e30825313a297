#pragma once

#include "greenveil/audit/survey/survey_stage.hpp"
#include "greenveil/helper/survey_helper.hpp"

namespace greenveil::two_server {

/// The real helper of surveys with its store, and with the subject's one fault if it has any.
class SurveyHelperTwin {
 public:
  using Stored = std::map<std::pair<Digest, uint8_t>, RunningSum>;

  explicit SurveyHelperTwin(SurveyStage& stage) : stage_(stage) {}

  /// A new run, from that store.
  void restart(Stored from, uint32_t now_s);

  [[nodiscard]] SurveyOffer offer() const { return helper_->offer(0); }
  [[nodiscard]] const Stored& stored() const { return stored_; }

  /// None if it refuses.
  [[nodiscard]] std::optional<Bytes> answer(ByteView request, uint32_t now_s);

 private:
  [[nodiscard]] std::unique_ptr<SurveyHelper> new_run(uint32_t started_s, bool stores);

  SurveyStage& stage_;
  KeySeed key_ = draw_key_seed(stage_.random);
  Stored stored_;
  MicroEpsilon dearest_price_ = 0;
  std::unique_ptr<SurveyHelper> helper_;
};

}  // namespace greenveil::two_server
