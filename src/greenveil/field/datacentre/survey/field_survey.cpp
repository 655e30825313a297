#include "greenveil/field/datacentre/survey/field_survey.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <ctime>

#include "greenveil/survey/window_questions.hpp"

namespace greenveil {
namespace {

using State = WindowAccount::Sum::State;

Tally tally_of(const FieldSurvey::Window& window) {
  WindowAccount::Total total = window.account.total();
  const size_t collected = total.vehicles + total.vehicles_awaited + total.vehicles_lost;
  const double kept =
      collected == 0 ? 1 : static_cast<double>(total.vehicles) / static_cast<double>(collected);
  const double open_s = std::max(kept * window.watch.open_s, total.vehicles > 0 ? 1.0 : 0.0);
  return {open_s, total.vehicles, std::move(total.cells), static_cast<double>(total.noise_draws),
          window.watch.lights};
}

}  // namespace

std::string time_text(uint32_t unix_s) {
  const std::time_t time = unix_s;
  std::tm parts{};
  std::array<char, 32> text{};
  return {text.data(),
          std::strftime(text.data(), text.size(), "%Y-%m-%dT%H:%M:%SZ", gmtime_r(&time, &parts))};
}

std::optional<std::string> why_unfinished(const FieldSurvey& survey, double now_s) {
  size_t reports = 0;
  size_t running = 0;
  size_t sealed = 0;
  size_t released = 0;
  for (const FieldSurvey::Signal& signal : survey.signals) {
    for (const FieldSurvey::Window& window : signal.windows) {
      reports += window.account.total().vehicles_awaited;
      running += window.account.has(State::kRunning) ? 1 : 0;
      sealed += window.account.has(State::kSealed) ? 1 : 0;
      released += window.account.has(State::kReleased) ? 1 : 0;
    }
  }
  if (now_s < survey.closes_s && sealed + released == 0) {
    return fmt::format("the survey is still open, with {} reports so far; nothing is released before {}",
                       reports, time_text(survey.closes_s));
  }
  if (running > 0) {
    return fmt::format(
        "the survey closed at {}, but the data centre has not sealed {} of its windows; if it was down then, "
        "see "
        "--seal-late",
        time_text(survey.closes_s), running);
  }
  if (sealed == 0) return std::nullopt;
  return fmt::format(
      "the survey closed at {}, but {} of its windows, with {} reports, still wait for a helper's share",
      time_text(survey.closes_s), sealed, reports);
}

Survey results_of(const FieldSurvey& survey) {
  const two_server::Window& any = survey.signals.front().windows.front().account.window;
  Survey results{from_micro(any.price), decode_window_questions(any.questions).days.size(), survey.periods};
  for (const FieldSurvey::Signal& signal : survey.signals) {
    SurveyedSignal& surveyed = results.signals.emplace_back(signal.surveyed);
    for (const FieldSurvey::Window& window : signal.windows) surveyed.tallies.push_back(tally_of(window));
  }
  return results;
}

}  // namespace greenveil
