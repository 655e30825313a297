#pragma once

#include "greenveil/privacy/secure/wire.hpp"
#include "greenveil/survey/questionnaire.hpp"

namespace greenveil {

constexpr size_t kMaxWindowDays = 60;

/// One day's stretch of a window, in Unix seconds.
struct WindowDay {
  uint32_t from_s = 0;
  uint32_t to_s = 0;
  uint32_t clock_zero_s = 0;  ///< When the clock on which the plan's offset is counted read 0.

  bool operator==(const WindowDay&) const = default;
};

/// What a window in the field tells vehicles: whose visits count, and what they are asked.
struct WindowQuestions {
  Questionnaire questionnaire;
  std::vector<WindowDay> days;

  [[nodiscard]] std::optional<WindowDay> day_at(double unix_s) const;
};

[[nodiscard]] Bytes encode(const WindowQuestions& questions);

/// Throws BadMessage.
[[nodiscard]] WindowQuestions decode_window_questions(ByteView bytes);

}  // namespace greenveil
