#pragma once

#include <functional>

#include "greenveil/privacy/survey_topics.hpp"
#include "greenveil/privacy/two_server/survey_messages.hpp"
#include "greenveil/survey/window_questions.hpp"
#include "greenveil/vehicle/passage_recorder.hpp"
#include "greenveil/vehicle/survey_book.hpp"

namespace greenveil {

/// A vehicle's side of surveys. Whether it reports on a visit, and when, is settled in the visit's first
/// seconds. What it meets afterwards decides only which bucket the report has.
class Surveyor {
 public:
  /// Whether it heard a window later than this would tell how long it stayed.
  static constexpr double kListenS = 5;

  struct Means {
    Random& random;
    std::function<Ledger(const std::string& junction)> ledger;
    std::function<std::optional<Pseudonym>(uint32_t slot)> take_pseudonym;
    /// Stores `book()` with the vehicle's spending, and returns whether that is safe from a power cut.
    std::function<bool(double now_s)> store;
  };

  enum class Joined { kNo, kYes, kPastItsBound };

  /// Visits that begin in one slot of `slot_s` report at times that are drawn alike.
  Surveyor(SurveyBook book, double slot_s, Means means);

  void begin_visit(const std::string& junction, double now_s);

  /// Call one of these at each fix, as for a PassageRecorder.
  void observe(const Whereabouts& whereabouts, double now_s);
  void observe(const std::optional<std::string>& junction, const VehicleState& state, double speed_mps,
               double now_s);

  /// Takes on a report if the visit has just begun, within the window. Throws BadMessage.
  Joined hear_window(ByteView announcement, Trust& trust, double now_s);

  /// Makes the report that is due, if the round is its window's. Throws BadMessage.
  void hear_round(ByteView invitation, std::span<const PublicKey> helpers, Trust& trust, double now_s);

  /// Keeps its times. Returns a report when one is to leave.
  [[nodiscard]] std::optional<Publication> outgoing(double now_s);

  /// The junction whose windows it wants to hear.
  [[nodiscard]] std::optional<std::string> listening_at() const;

  /// The junction whose collection rounds it wants to hear, on a connection that serves this report alone.
  [[nodiscard]] std::optional<std::string> reporting_to() const;

  [[nodiscard]] const SurveyBook& book() const { return book_; }

 private:
  struct Entry {
    std::string junction;
    double time_s = 0;
    bool has_joined = false;
  };

  /// A held report that is paid for, and says *nothing* until the vehicle has passed.
  struct Question {
    Questionnaire questionnaire;
    double clock_zero_s = 0;
    double send_s = 0;
  };

  struct Errand {
    std::string junction;
    double send_s = 0;  ///< With the junction, it names the held report.
    double ends_s = 0;
    std::optional<double> invited_s;
    std::optional<Bytes> report;
  };

  [[nodiscard]] std::vector<HeldReport>::iterator find_held(const std::string& junction, double send_s);
  void note_fix(double now_s);
  void answer(const PassageRecorder::Passed& passed, double now_s);
  void begin_errand(double now_s);
  void end_errand(double now_s);

  SurveyBook book_;
  double slot_s_;
  Means means_;
  PassageRecorder recorder_;
  double seen_s_ = 0;
  std::optional<Entry> entry_;
  std::map<std::string, Question> questions_;  ///< By junction.
  std::optional<Errand> errand_;
};

}  // namespace greenveil
