#include "greenveil/privacy/ledger.hpp"

#include <cmath>

#include "greenveil/base/error.hpp"

namespace greenveil {

MicroEpsilon to_micro(double epsilon) {
  require_range("epsilon", epsilon, 0, 1e6);
  // The nudge keeps a decimal such as 0.29 from falling a millionth short.
  return static_cast<MicroEpsilon>(std::floor(epsilon * 1e6 + 1e-6));
}

void Budget::spend(MicroEpsilon cost) {
  if (!covers(cost)) throw std::logic_error("a privacy budget cannot be overspent");
  spent_ += cost;
}

bool Ledger::try_spend(MicroEpsilon cost) const {
  if (!visit.covers(cost) || !trip.covers(cost)) return false;
  visit.spend(cost);
  trip.spend(cost);
  return true;
}

}  // namespace greenveil
