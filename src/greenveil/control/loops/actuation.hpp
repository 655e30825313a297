#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "greenveil/control/decision.hpp"
#include "greenveil/signal/lights.hpp"
#include "greenveil/signal/plan.hpp"

namespace greenveil {

/// What one phase's traffic asks for: green if it has none, and more if it has.
struct Want {
  bool green = false;
  std::string_view reason;  ///< Of static storage.
};

/// The green that keeps the own plan's share of the time after such a red. A shorter red gathers a shorter
/// queue.
[[nodiscard]] double own_share_s(const Junction& junction, size_t phase, double red_s);

/// Whether a phase that nothing watches is owed green, or more of it.
[[nodiscard]] bool is_owed_its_share(const Junction& junction, size_t phase, const Lights& lights);

/// Times the rings as a cabinet does: a green lasts while it is wanted, up to its maximum; a phase that is
/// not wanted is skipped; and with nothing else wanted the green rests.
class Actuation {
 public:
  /// The junction must outlive it.
  Actuation(const Junction& junction, DecisionLog log);

  /// One want for each phase.
  [[nodiscard]] Plan plan(const std::vector<Want>& wants, const Lights& lights);

 private:
  void plan_ring(const std::vector<size_t>& ring, const std::vector<Want>& wants, const Lights& lights,
                 Plan& plan);
  [[nodiscard]] bool is_called_across_the_barrier(const std::vector<Want>& wants, const Lights& lights) const;
  [[nodiscard]] bool other_ring_goes_on(const std::vector<size_t>& own, const std::vector<Want>& wants,
                                        const Lights& lights) const;
  void log_changes(const Lights& lights);

  const Junction& junction_;
  DecisionLog log_;
  // By phase.
  std::vector<std::optional<double>> opposed_since_s_;  ///< Its maximum runs from then.
  std::vector<std::string_view> reasons_;               ///< For its next change.
  std::vector<bool> was_green_;
};

}  // namespace greenveil
