#pragma once

#include <vector>

#include "greenveil/privacy/paper_mechanism.hpp"

namespace greenveil {

/// One vehicle in one round of Algorithm 1.
class PaperParty {
 public:
  PaperParty(const std::vector<double>& answer, size_t vehicles);

  /// Lines 2 to 7: one additive share for each other vehicle. It keeps the remainder. Call once.
  [[nodiscard]] std::vector<Elements> deal(Random& random);

  void receive(const Elements& share);

  /// Lines 12 to 14. Throws std::logic_error unless it has dealt and holds a share from everyone.
  [[nodiscard]] Elements submit(const std::vector<double>& scales, const std::vector<double>& betas,
                                Random& noise) const;

 private:
  Elements total_;
  size_t vehicles_;
  size_t shares_held_ = 0;
};

}  // namespace greenveil
