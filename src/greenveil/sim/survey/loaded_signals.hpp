#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "greenveil/retiming/present_signal.hpp"
#include "greenveil/sim/settings.hpp"

namespace greenveil {

/// A signal of a SUMO network, with the program that it starts on.
struct LoadedSignal {
  Program program;
  std::vector<std::string> exits;  ///< By link: the edge that it leads to.
  std::string xml;                 ///< Its `tlLogic`.
  std::vector<std::string> program_ids;
  bool timetabled = false;
  std::vector<Narrowing> narrowings;
};

/// Loads the scenario's network and signal programs, and none of its demand, into this process's SUMO, and
/// closes that again. Throws InputError.
[[nodiscard]] std::vector<LoadedSignal> load_signals(const RunSettings& settings,
                                                     const std::filesystem::path& scratch);

/// To pass them from one process to another.
[[nodiscard]] Json to_json(const std::vector<LoadedSignal>& signals);
[[nodiscard]] std::vector<LoadedSignal> loaded_signals_from(const Json& json);

}  // namespace greenveil
