#pragma once

#include <optional>
#include <string>
#include <vector>

#include "greenveil/signal/junction.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/site/site.hpp"

// A driver who waits to turn left, and is shown a yellow, takes it that oncoming traffic is shown one too.
// Where traffic keeps left, what is called a left here is a right turn.
// The yellow trap is a change of the lights in which it is not.

namespace greenveil {

/// Movements and phases are places among the site's.
struct YellowTrap {
  size_t left = 0;
  size_t opposing = 0;
  size_t from = 0;  ///< The phase that ends.
  size_t to = 0;    ///< The one that follows it.

  bool operator==(const YellowTrap&) const = default;
};

/// A sentence for each trap that the site's own sequence has, with every phase served, however it is timed.
[[nodiscard]] std::vector<std::string> yellow_traps_of(const Site& site);

/// Keeps commands from adding a trap to those. It takes it that every phase is either called or omitted, so
/// that the cabinet's own calls change nothing, and that a ring may back up while the other stays green.
class TrapGuard {
 public:
  /// The site and its junction must outlive it.
  TrapGuard(const Site& site, const Junction& junction);

  /// Serves as few more phases as it takes for the rings to have a safe way on from their greens.
  void unskip(std::vector<bool>& skipped, const Lights& lights) const;

  /// The phase of the other ring that this green must not end before, if there is one.
  [[nodiscard]] std::optional<size_t> partner_of(size_t phase, const std::vector<bool>& skipped,
                                                 const Lights& lights) const;

  [[nodiscard]] const std::vector<YellowTrap>& own_traps() const { return own_; }

 private:
  /// One ring's part in a change of the lights.
  struct Move {
    std::optional<size_t> from;
    std::optional<size_t> to;
    bool stays = false;
  };
  using Moves = std::vector<Move>;

  /// Where the rings are and go, under one set of omits.
  struct Way {
    std::vector<std::vector<size_t>> rings;    ///< Each one's phases up to the barrier, from the present.
    std::vector<std::optional<size_t>> entry;  ///< Those past it.
    bool comes_round = false;                  ///< They are on this same side of it.
  };

  [[nodiscard]] std::vector<YellowTrap> traps_in(const Moves& moves) const;
  [[nodiscard]] std::optional<size_t> ends_the_turn(const Movement& left, const Moves& moves) const;
  [[nodiscard]] bool is_safe(const Moves& moves) const;
  [[nodiscard]] bool is_safe(const Way& way) const;
  [[nodiscard]] Way way_from(const Lights& lights, const std::vector<bool>& skipped) const;
  [[nodiscard]] static Moves step_of(const Way& way, size_t ring, bool with_the_other);
  [[nodiscard]] static Moves crossing_of(const Way& way);
  void find_own_traps(size_t group);
  [[nodiscard]] bool serves(std::optional<size_t> phase, const Movement& movement) const;

  const Site& site_;
  const Junction& junction_;
  std::vector<std::pair<size_t, size_t>> opposed_;  ///< Each permitted left, with each that it yields to.
  std::vector<YellowTrap> own_;
};

}  // namespace greenveil
