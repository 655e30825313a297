#pragma once

#include "greenveil/datacentre/survey_leader.hpp"
#include "greenveil/field/datacentre/survey/field_survey.hpp"
#include "greenveil/field/datacentre/survey/lights_follower.hpp"
#include "greenveil/field/service/metrics.hpp"
#include "greenveil/privacy/topics.hpp"
#include "greenveil/survey/window_questions.hpp"

namespace greenveil {

/// Runs one window by the clock: announces it, holds its collection rounds, and closes it.
class HostedWindow {
 public:
  static constexpr uint32_t kRoundEveryS = 10;

  /// What all of a data centre's windows share. It must outlive them.
  struct Means {
    SigningKey centre;
    PublicKey authority{};
    two_server::ServerRun run;
    SurveyLeader::Store store;
    Metrics& metrics;
    Random random = Random::from_system();
    std::vector<two_server::SurveyOffer> offers;  ///< One for each helper's store that is heard from.
  };

  /// Its rounds are in the seconds that leave `turn` when divided by kRoundEveryS.
  HostedWindow(FieldSurvey::Window stored, uint32_t turn, Means& means);

  /// Call once a second. With `can_ask`, there is a broker and the authority names a helper.
  void begin_second(double now_s, bool can_ask, std::vector<Publication>& outgoing);
  void advance(double now_s, std::vector<Publication>& outgoing);

  [[nodiscard]] bool takes_reports() const { return round_ && round_->requests == 0; }

  /// Throws BadMessage.
  void receive(ByteView report);

  /// Both return whether it was for this window.
  bool hear_verdicts(ByteView message);
  bool hear_share(const two_server::ClosedShare& share);

  void note_lights(const LightsFollower::Shown& shown, double now_s);

  [[nodiscard]] bool counts_visits_at(double now_s) const { return questions_.day_at(now_s).has_value(); }
  [[nodiscard]] bool counts_visits_after(double now_s) const { return now_s < questions_.days.back().to_s; }
  [[nodiscard]] const WindowAccount& account() const { return leader_.account(); }

  WindowWatch watch;
  bool watch_is_stored = true;

 private:
  struct Round {
    CentreKeys keys;
    Trust trust;
    double opened_s = 0;
    size_t requests = 0;
    size_t forgeries = 0;
  };

  [[nodiscard]] const two_server::SurveyOffer* choose_offer(double now_s);
  void open_round(double now_s, std::vector<Publication>& outgoing);
  void end_round();
  void close(uint32_t slot, bool asks, std::vector<Publication>& outgoing);
  void note_losses(size_t lost_before, const char* cause);
  [[nodiscard]] const std::string& junction() const { return account().window.junction; }

  Means& means_;
  uint32_t turn_;
  WindowQuestions questions_;
  Bytes announcement_;
  std::unique_ptr<Round> round_;
  SurveyLeader leader_;
  std::optional<double> own_helper_missed_s_;
  bool has_warned_of_sealing_ = false;
};

}  // namespace greenveil
