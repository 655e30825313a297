#include "greenveil/vehicle/surveyor.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "greenveil/privacy/secure/enrolment.hpp"
#include "greenveil/vehicle/survey_report.hpp"

namespace greenveil {
namespace {

/// Of a slot: the time that the last vehicle to enter in it has to get through.
constexpr double kMarginShare = 1.0 / 3;
/// Several collection rounds.
constexpr double kLongestErrandS = 30;
/// A report that is later than this has missed its time, as when the vehicle was switched off.
constexpr double kOverdueS = 2 * kLongestErrandS;
/// The time taken to make a report and store that does not show within this.
constexpr double kReportHoldS = 0.1;
/// The connection outlasts the report, so that it gets through.
constexpr double kErrandEndsAfterS = 1;
constexpr double kFixesStoppedS = 10;
constexpr double kClockRoundingS = 1e-3;

}  // namespace

Surveyor::Surveyor(SurveyBook book, double slot_s, Means means)
    : book_(std::move(book)), slot_s_(slot_s), means_(std::move(means)) {}

void Surveyor::begin_visit(const std::string& junction, double now_s) {
  entry_ = {junction, now_s};
  questions_.erase(junction);
}

void Surveyor::note_fix(double now_s) {
  if (now_s - std::exchange(seen_s_, now_s) > kFixesStoppedS) {
    for (const PassageRecorder::Passed& passed : recorder_.finish()) answer(passed, now_s);
  }
}

void Surveyor::observe(const Whereabouts& whereabouts, double now_s) {
  note_fix(now_s);
  for (const PassageRecorder::Passed& passed : recorder_.observe(whereabouts, now_s)) answer(passed, now_s);
}

void Surveyor::observe(const std::optional<std::string>& junction, const VehicleState& state,
                       double speed_mps, double now_s) {
  note_fix(now_s);
  for (const PassageRecorder::Passed& passed : recorder_.observe(junction, state, speed_mps, now_s))
    answer(passed, now_s);
}

std::vector<HeldReport>::iterator Surveyor::find_held(const std::string& junction, double send_s) {
  return std::ranges::find_if(book_.held, [&](const HeldReport& report) {
    return report.junction == junction && report.send_s == send_s;
  });
}

void Surveyor::answer(const PassageRecorder::Passed& passed, double now_s) {
  const auto asked = questions_.extract(passed.junction);
  if (!asked) return;
  const Question& question = asked.mapped();
  const auto report = find_held(passed.junction, question.send_s);
  if (report == book_.held.end()) return;
  Passage passage = passed.passage;
  passage.arrival_s -= question.clock_zero_s;
  report->bucket = question.questionnaire.cell_for(passage, means_.random);
  means_.store(now_s);
}

Surveyor::Joined Surveyor::hear_window(ByteView announcement, Trust& trust, double now_s) {
  if (!entry_ || entry_->has_joined || now_s - entry_->time_s > kListenS) return Joined::kNo;
  const two_server::Window window = two_server::open_announcement(announcement, trust);
  expect(window.junction == entry_->junction, "for another junction");
  expect(window.closes_s > now_s && window.closes_s - now_s <= two_server::kLongestWindowS,
         "for another time");
  WindowQuestions asked = decode_window_questions(window.questions);
  expect(asked.questionnaire.cells() == window.cells, "questions that do not fit their window");
  const std::optional<WindowDay> day = asked.day_at(entry_->time_s);
  if (!day) return Joined::kNo;
  expect(book_.held.size() < SurveyBook::kMostHeld, "too many reports are held");

  entry_->has_joined = true;
  const double slot_end_s = (std::floor(entry_->time_s / slot_s_) + 1) * slot_s_;
  const double send_s = slot_end_s + (kMarginShare + means_.random.unit()) * slot_s_;
  book_.held.push_back({window.junction, window.digest(), window.closes_s, send_s, window.cells});
  // The bounds are charged first, since whether the visit can still pay may depend on its live answers.
  const bool within_bounds = book_.try_charge(window.junction, window.price, now_s);
  if (within_bounds && means_.ledger(window.junction).try_spend(window.price))
    questions_[window.junction] = {std::move(asked.questionnaire), static_cast<double>(day->clock_zero_s),
                                   send_s};
  means_.store(now_s);
  return within_bounds ? Joined::kYes : Joined::kPastItsBound;
}

void Surveyor::hear_round(ByteView invitation, std::span<const PublicKey> helpers, Trust& trust,
                          double now_s) {
  if (!errand_ || errand_->invited_s) return;
  const two_server::CollectionTerms terms = accept_collection(invitation, helpers, trust);
  const two_server::Collection& collection = terms.collection();
  expect(collection.time_s == collection.slot && is_current(collection.slot, now_s), "for another time");
  const auto held = find_held(errand_->junction, errand_->send_s);
  if (held == book_.held.end() || held->window != collection.window.digest()) return;
  std::optional<Pseudonym> pseudonym = means_.take_pseudonym(collection.slot);
  if (!pseudonym) return;

  Bytes report = survey_report(terms, held->bucket, *pseudonym, means_.random);
  errand_->invited_s = now_s;
  errand_->ends_s = now_s + kErrandEndsAfterS;
  // It leaves the disk before it leaves the vehicle, or a restart could send it to a second round.
  HeldReport sent = std::move(*held);
  book_.held.erase(held);
  if (means_.store(now_s)) {
    errand_->report = std::move(report);
  } else {
    book_.held.push_back(std::move(sent));
  }
}

std::optional<Publication> Surveyor::outgoing(double now_s) {
  if (entry_ && std::abs(now_s - entry_->time_s) > kListenS) entry_.reset();
  if (!errand_) {
    begin_errand(now_s);
  } else if (errand_->report) {
    if (std::abs(now_s - errand_->invited_s.value_or(0)) < kReportHoldS - kClockRoundingS)
      return std::nullopt;
    return Publication{topics::of(errand_->junction, topics::kSurveyReport),
                       *std::exchange(errand_->report, std::nullopt)};
  } else if (now_s >= errand_->ends_s || now_s < errand_->ends_s - kOverdueS) {
    end_errand(now_s);
  }
  return std::nullopt;
}

void Surveyor::begin_errand(double now_s) {
  if (std::erase_if(book_.held, [&](const HeldReport& report) { return report.closes_s <= now_s; }) > 0)
    means_.store(now_s);
  for (HeldReport& report : book_.held) {
    // Sent all at once, the reports of a trip would show its route.
    if (now_s - report.send_s > kOverdueS) report.send_s = now_s + means_.random.unit() * slot_s_;
    if (report.send_s <= now_s && !errand_)
      errand_ = {report.junction, report.send_s, now_s + kLongestErrandS};
  }
}

void Surveyor::end_errand(double now_s) {
  const auto unsent = find_held(errand_->junction, errand_->send_s);
  if (unsent != book_.held.end()) unsent->send_s = now_s + means_.random.unit() * slot_s_;
  errand_.reset();
}

std::optional<std::string> Surveyor::listening_at() const {
  return entry_ ? std::optional(entry_->junction) : std::nullopt;
}

std::optional<std::string> Surveyor::reporting_to() const {
  return errand_ ? std::optional(errand_->junction) : std::nullopt;
}

}  // namespace greenveil
