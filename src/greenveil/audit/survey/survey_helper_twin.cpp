#include "greenveil/audit/survey/survey_helper_twin.hpp"

#include <algorithm>

namespace greenveil::two_server {

std::unique_ptr<SurveyHelper> SurveyHelperTwin::new_run(uint32_t started_s, bool stores) {
  SurveyHelper::Setup setup{
      stage_.helper, key_, {}, {started_s, stage_.subject == Subject::kHelperSealsLate}};
  for (const auto& [name, sum] : stored_) setup.stored.push_back(sum);
  setup.store = [this, stores](const RunningSum& sum) {
    dearest_price_ = std::max(dearest_price_, sum.window.price);
    if (stores) stored_[{sum.window.digest(), sum.mark.number}] = sum;
  };
  setup.draw_noise = [this](Window window) {
    if (stage_.subject == Subject::kWindowPriceUnbound) window.price = dearest_price_;
    return draw_window_noise(window, stage_.honest_noise);
  };
  return std::make_unique<SurveyHelper>(std::move(setup), stage_.trust);
}

void SurveyHelperTwin::restart(Stored from, uint32_t now_s) {
  stored_ = std::move(from);
  if (stage_.subject != Subject::kBatchReplayed) key_ = draw_key_seed(stage_.random);
  helper_ = new_run(now_s, true);
}

std::optional<Bytes> SurveyHelperTwin::answer(ByteView request, uint32_t now_s) {
  const Subject leaves_it_unsealed =
      now_s < SurveyStage::kClosesS ? Subject::kRunningTotal : Subject::kSealsAgain;
  const bool forgets =
      stage_.subject == leaves_it_unsealed && survey_type_of(request) == SurveyType::kClosing;
  try {
    std::optional<SurveyHelper::Answer> answer =
        forgets ? new_run(0, false)->answer(request, SurveyStage::kClosesS) : helper_->answer(request, now_s);
    return answer ? std::optional(std::move(answer->message)) : std::nullopt;
  } catch (const BadMessage&) {
    return std::nullopt;
  }
}

}  // namespace greenveil::two_server
