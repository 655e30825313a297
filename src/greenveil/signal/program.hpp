#pragma once

#include <map>
#include <optional>
#include <stdexcept>
#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"

namespace greenveil {

/// One line of a signal program. With no limits of its own, both equal its duration.
struct ProgramPhase {
  std::string state;
  double duration_s = 0;
  double min_s = 0;
  double max_s = 0;
  std::string name;
  std::vector<size_t> next;  ///< Possible successors, where they are not simply the next line.
  double yellow_s = 0;       ///< NEMA programs only.
  double red_s = 0;          ///< NEMA programs only.
};

/// A signal as its network describes it.
struct Program {
  std::string id;
  std::vector<Link> links;
  std::vector<ProgramPhase> phases;
  bool nema = false;
  std::map<std::string, std::string> parameters;
  bool joined = false;             ///< It runs several junctions.
  std::optional<double> offset_s;  ///< A time at which its first line starts. None if it follows detectors.
  bool has_rules = false;  ///< Conditions of its own, or detectors for some vehicles alone, switch its lines.
};

/// Each replaces the network's own value, on every phase.
struct TimingOverrides {
  std::optional<double> yellow_s;
  std::optional<double> min_green_s;
  std::optional<double> max_green_s;
  std::optional<double> red_clearance_s;  ///< Only ever lengthens the network's own.

  bool operator==(const TimingOverrides&) const = default;
};

/// Throws InputError if the overrides contradict each other.
void validate(const TimingOverrides& overrides);

/// The signal must be left to its own program. The message is the reason.
class Uncontrollable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The rings that the program states, or else two where it and the geometry allow, otherwise one.
/// Throws Uncontrollable.
[[nodiscard]] Junction junction_from(const Program& program, const TimingOverrides& overrides = {});

/// The program's stages as one ring, with its changes kept step by step. Throws Uncontrollable.
[[nodiscard]] Junction single_ring_from(const Program& program, const TimingOverrides& overrides = {});

}  // namespace greenveil
