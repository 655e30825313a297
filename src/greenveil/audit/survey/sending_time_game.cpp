#include <memory>

#include "greenveil/audit/games.hpp"
#include "greenveil/audit/survey/survey_stage.hpp"
#include "greenveil/vehicle/on_board_unit.hpp"
#include "greenveil/vehicle/surveyor.hpp"

namespace greenveil {
namespace {

using namespace two_server;

const VehiclePolicy kPolicy;
const double kEntersS = kPolicy.survey_slot_s - 60;
constexpr double kZoneM = 300;
constexpr double kSpeedMps = 15;
constexpr double kAtTheLineS = kZoneM / kSpeedMps;
constexpr double kRedS = 90;
/// After entering: one that met no red has gone, and one that did is still there.
constexpr double kLateS = 50;
constexpr uint32_t kDayS = 86'400;

/// Drives the real Surveyor through a zone, second by second, and watches its connections.
class Watcher {
 public:
  Watcher(Subject subject, const AuditSettings& settings) : stage_(subject, settings) {
    const WindowQuestions questions{{{{{0}, 0, kRedS}}, 1, 120}, {{0, kDayS}}};
    announcement_ = announce(
        {"audited", {}, kDayS, stage_.window.price, questions.questionnaire.cells(), encode(questions)},
        stage_.centre.signing);
  }

  Scores play(bool waits) {
    const double red_s = waits ? kRedS : 0;
    return {time_of_report(red_s, 0), time_of_report(red_s, kLateS)};
  }

 private:
  static VehicleState state_after(double elapsed_s, double red_s) {
    const double standing_s = std::clamp(elapsed_s - (kAtTheLineS - 1), 0.0, red_s);
    const double to_line_m = kZoneM - kSpeedMps * (elapsed_s - standing_s);
    return {to_line_m > 0 ? std::optional<uint16_t>(0) : std::nullopt, to_line_m,
            standing_s > 0 && standing_s < red_s ? 0 : kSpeedMps, kEntersS + kAtTheLineS};
  }

  /// When it opens the connection for its report, or 0 if it never does.
  double time_of_report(double red_s, double announced_after_s) {
    Budget unlimited;
    Surveyor surveyor({kMostEpsilon, kMostEpsilon, ""}, kPolicy.survey_slot_s,
                      {stage_.honest_noise,
                       [&](const std::string&) {
                         return Ledger{unlimited, unlimited};
                       },
                       [](uint32_t) { return std::optional<Pseudonym>(); }, [](double) { return true; }});
    const std::optional<std::string> junction = "audited";
    surveyor.begin_visit(*junction, kEntersS);
    for (int second = 0; second < 3 * kPolicy.survey_slot_s; ++second) {
      const double now_s = kEntersS + second;
      const VehicleState state = state_after(second, red_s);
      if (state.distance_m > -kZoneM) {
        surveyor.observe(junction, state, state.speed_mps, now_s);
        const bool is_announced = second >= announced_after_s && surveyor.book().held.empty();
        const bool listens_now = stage_.subject == Subject::kSlotOfCrossing
                                     ? !state.link && announced_after_s == 0
                                     : stage_.subject == Subject::kListensLate;
        if (is_announced && listens_now) surveyor.begin_visit(*junction, now_s);
        if (is_announced && (listens_now || stage_.subject != Subject::kSlotOfCrossing))
          surveyor.hear_window(announcement_, stage_.trust, now_s);
      }
      (void)surveyor.outgoing(now_s);
      if (surveyor.reporting_to()) return now_s;
    }
    return 0;
  }

  SurveyStage stage_;
  Bytes announcement_;
};

}  // namespace

Game sending_time_game(Subject subject, const AuditSettings& settings) {
  return
      [watcher = std::make_shared<Watcher>(subject, settings)](bool waits) { return watcher->play(waits); };
}

}  // namespace greenveil
