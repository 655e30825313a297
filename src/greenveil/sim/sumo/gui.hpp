#pragma once

// Two repairs to libsumo 1.15 when it runs its GUI.

namespace greenveil {

/// Until this is called it reports no departures, arrivals or teleports.
void listen_for_events_under_gui();

/// Finishes every output and leaves the window to die with the process, since closing it can hang.
void finish_outputs_under_gui(double begin_s);

}  // namespace greenveil
