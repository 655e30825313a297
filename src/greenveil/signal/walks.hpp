#pragma once

#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/lights.hpp"

// Crossings: which phase serves them, and for how long.

namespace greenveil {

/// Whether the walk is timed within the vehicles' green, rather than lasting as long as it.
[[nodiscard]] inline bool has_timed_walk(const Phase& phase) {
  return phase.walk && phase.walk->clearance_s > 0;
}

/// Whether it serves nobody but those who press a button.
[[nodiscard]] bool is_only_for_a_call(const Junction& junction, const Phase& phase);

/// Whether the link is a crossing that gets green only when somebody has pressed its button.
[[nodiscard]] bool is_on_call(const Junction& junction, size_t link);

/// How long the vehicles' green outlasts a timed walk at this link. For any other, 0.
[[nodiscard]] double walk_clearance_s(const Junction& junction, size_t link);

/// Those that it shows green, and that are not always so.
[[nodiscard]] std::vector<size_t> crossings_of(const Junction& junction, const Phase& phase);

/// Since when somebody has waited for one of its crossings.
[[nodiscard]] std::optional<double> pressed_since_s(const Junction& junction, const Phase& phase,
                                                    const Lights& lights);

/// Lights a crossing's button, unless it shows its walk. Any other link is ignored.
void press_button(const Junction& junction, size_t link, Lights& lights);

/// Puts out the buttons of the crossings that show their walk.
void answer_buttons(Lights& lights);

/// Turns the crossings of timed walks red.
void hide_timed_walks(const Junction& junction, std::string& state);

/// Its least green when somebody has called its walk.
[[nodiscard]] double green_for_walk_s(const Phase& phase);

}  // namespace greenveil
