#pragma once

#include "greenveil/datacentre/window_account.hpp"
#include "greenveil/survey/survey.hpp"

namespace greenveil {

/// What the data centre has itself seen of a window.
struct WindowWatch {
  double open_s = 0;  ///< For which it told vehicles of it.
  LightsLog lights;
};

/// A survey as the data centre stores it.
struct FieldSurvey {
  struct Window {
    WindowAccount account;
    WindowWatch watch;
  };

  struct Signal {
    SurveyedSignal surveyed;              ///< With no tallies.
    std::vector<std::string> link_names;  ///< Each link's movement, as the control centre names it.
    std::vector<Window> windows;          ///< By period.
  };

  std::string settings;  ///< A digest of what was asked for, by which a restart knows its own survey.
  uint32_t begins_s = 0;
  uint32_t closes_s = 0;
  std::vector<Period> periods;
  std::vector<Signal> signals;
};

/// Why it cannot be shown whole yet, if it cannot.
[[nodiscard]] std::optional<std::string> why_unfinished(const FieldSurvey& survey, double now_s);

/// Its released sums. A window's time is cut by the share of its reports that are not in them.
[[nodiscard]] Survey results_of(const FieldSurvey& survey);

/// In UTC, as --from takes it.
[[nodiscard]] std::string time_text(uint32_t unix_s);

}  // namespace greenveil
