#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

namespace greenveil {

/// Times closer than this are equal.
constexpr double kInstantS = 1e-6;

/// Where a link's traffic most likely meets a signal again.
struct NextSignal {
  std::string signal;
  std::string approach;
  double distance_m = 0;
  double travel_s = 0;  ///< At the speed limit.
};

/// One position in a signal's state, with the traffic that obeys it.
struct Link {
  std::vector<std::string> lanes;  ///< Entry lanes. Empty for a crossing or an unused position.
  std::string approach;            ///< The road that the first of them belongs to.
  bool crossing = false;           ///< For pedestrians: no yellow, and no vehicle reports on it.
  double speed_limit_mps = 13.89;
  std::vector<size_t> foes;  ///< Links whose paths cross or merge with this one.
  char turn = 's';           ///< As in SUMO: s straight, l or L left, r or R right, t back.
  double reach_m = 500;      ///< How far upstream vehicles can be in the zone.
  std::optional<NextSignal> next_signal;
  double inside_speed_mps = 0;  ///< The limit inside the junction, where the network states one.
};

struct Step {
  std::string state;
  double duration_s = 0;
};

/// What is shown between two greens: yellows, red clearances, staggered starts and ends.
using Change = std::vector<Step>;

/// How a phase serves the crossings that its state shows green.
struct Walk {
  double walk_s = 0;  ///< For somebody who has called it.

  /// If above zero, the walk ends after `walk_s`, and the vehicles' green goes on at least this much longer.
  /// Otherwise the walk lasts as long as the green, and its clearance is in the phase's change.
  double clearance_s = 0;

  bool on_call = false;  ///< It is shown only for somebody who has pressed the button.

  bool operator==(const Walk&) const = default;
};

/// One timed green of a ring: a NEMA phase, or a whole stage where there is one ring.
struct Phase {
  std::string name;
  std::string state;
  double min_green_s = 0;
  double max_green_s = 0;
  double own_green_s = 0;      ///< In the network's own plan.
  Change change;               ///< To the next phase of its ring, or to the barrier.
  bool always_served = false;  ///< No plan may skip it.
  std::optional<Walk> walk = {};
};

/// The phases between two barriers, by ring, in the order served. A ring with none rests.
struct Group {
  std::vector<std::vector<size_t>> rings;
};

/// Public knowledge of one signal. With a single ring, every phase is a group of its own.
struct Junction {
  std::string id;
  std::vector<Link> links;
  std::vector<Phase> phases;
  std::vector<Group> groups;
  std::string
      rest_state;  ///< Shown by a ring that serves nothing: red, but for links that are never stopped.
  std::vector<std::string> notes;  ///< What was changed or assumed in reading it.
  bool joined = false;             ///< It runs several junctions, with little room between them.
  std::optional<double>
      own_offset_s;            ///< A time at which its own plan starts the first group, if that is fixed.
  bool has_own_rules = false;  ///< Its own program switches by rules, as one that gives priority does.

  [[nodiscard]] size_t ring_count() const { return groups.front().rings.size(); }
};

[[nodiscard]] double duration_s(const Change& change);

/// How long a change lasts after its last yellow.
[[nodiscard]] double red_clearance_s(const Change& change);

/// The cycle when every green lasts as long as the given member says, such as `&Phase::min_green_s`.
[[nodiscard]] double cycle_s(const Junction& junction, double Phase::*green_s);

/// The traffic that one phase is timed for: the paper's stream k.
struct Stream {
  std::vector<size_t> links;
  size_t lanes = 0;
};

/// One stream for each phase. A link belongs to the phase that serves it best; one never stopped, to none.
[[nodiscard]] std::vector<Stream> streams_of(const Junction& junction);

}  // namespace greenveil
