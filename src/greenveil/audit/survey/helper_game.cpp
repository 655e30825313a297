#include <memory>

#include "greenveil/audit/games.hpp"
#include "greenveil/audit/survey/survey_stage.hpp"
#include "greenveil/audit/two_server/stage.hpp"
#include "greenveil/datacentre/survey_leader.hpp"
#include "greenveil/helper/verification.hpp"

namespace greenveil {
namespace {

using namespace two_server;

/// Adds no noise of its own, and reads whatever the real leader releases.
class HostileSurveyHelper {
 public:
  HostileSurveyHelper(Subject subject, const AuditSettings& settings) : stage_(subject, settings) {}

  Scores play(bool target_answers) {
    stored_ = {stage_.window};
    SurveyLeader leader = run_from(stored_, 0);
    const auto bytes = static_cast<double>(collect(leader, target_answers));
    const WindowAccount backup = stored_;
    const double early = release(leader, SurveyStage::kCollectsS);
    const double first = release(leader, SurveyStage::kClosesS);
    const double again = release(leader, SurveyStage::kClosesS);
    SurveyLeader restarted = run_from(stored_, SurveyStage::kClosesS);
    const double after_restart = release(restarted, SurveyStage::kClosesS);
    double from_backups = 0;
    for (size_t count = 0; count < SurveyStage::kRepeats; ++count) {
      SurveyLeader restored = run_from(backup, SurveyStage::kClosesS);
      from_backups += release(restored, SurveyStage::kClosesS);
    }
    return {first, first + early, first + again + after_restart, first + from_backups, plain_count(share_),
            bytes};
  }

 private:
  SurveyLeader run_from(const WindowAccount& account, uint32_t started_s) {
    return {account,
            {started_s, stage_.subject == Subject::kLeaderSealsLate},
            [this](const WindowAccount& changed) { stored_ = changed; }};
  }

  /// Returns the bytes that it saw.
  size_t collect(SurveyLeader& leader, bool target_answers) {
    const Bytes invitation = leader.invite(stage_.centre, stage_.trust, offer_, SurveyStage::kCollectsS, 0);
    const CollectionTerms terms = CollectionTerms::open(invitation, stage_.trust);
    const Bytes report = stage_.target_report(invitation, target_answers);
    // It holds the network too, and repeats things in the hope that they count twice.
    for (const Bytes& copy : {report, report}) leader.receive(copy);
    const Bytes batch = leader.batch().value();
    const Verified verified =
        verify_reports(terms, key_, open_batch(decode_batch(batch), terms, key_).reports);
    const Bytes verdicts = seal_verdicts(verified.messages, terms, key_);
    share_ = verified.buckets;
    last_batch_ = digest_of(batch);
    leader.finish_round(verdicts);
    if (leader.in_a_round()) leader.finish_round(verdicts);
    return report.size() + batch.size();
  }

  double release(SurveyLeader& leader, uint32_t now_s) {
    leader.seal(now_s, [&](const Window& window) { return draw_window_noise(window, stage_.honest_noise); });
    leader.take_share({{window_, offer_.store, {0, last_batch_}}, {share_[0]}});
    return static_cast<double>(leader.account().total().cells[0]);
  }

  SurveyStage stage_;
  Digest window_ = stage_.window.digest();
  BoxKey key_{draw_key_seed(stage_.random)};
  SurveyOffer offer_ = signed_by(stage_.helper, {{}, key_.public_key()});
  WindowAccount stored_;
  prio3::Vector share_;
  Digest last_batch_{};
};

}  // namespace

Game survey_helper_game(Subject subject, const AuditSettings& settings) {
  return [helper = std::make_shared<HostileSurveyHelper>(subject, settings)](bool target_answers) {
    return helper->play(target_answers);
  };
}

}  // namespace greenveil
