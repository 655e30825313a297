#pragma once

#include "greenveil/field/ntcip/objects.hpp"

namespace greenveil {

/// One phase that a cabinet serves, with the timings that it uses now.
struct CabinetPhase {
  int number = 0;
  std::map<PhaseColumn, std::pair<Oid, SnmpValue>> cells;  ///< Each with where it was read.

  /// Throws SnmpFailure if the cabinet has no such integer.
  [[nodiscard]] long operator[](PhaseColumn column) const;
  [[nodiscard]] std::optional<long> find(PhaseColumn column) const;

  /// As listed, so perhaps with phases that are not in use.
  [[nodiscard]] std::vector<int> concurrency() const;
};

struct PhaseTable {
  std::vector<CabinetPhase> in_use;
  long rows = 0;
  long timing_plan = 1;  ///< An Econolite's active one.
};

/// Options, ring and `columns`, in three reads. A phase is in use if it is enabled and in a ring.
[[nodiscard]] PhaseTable read_phase_table(SnmpReader& cabinet, const std::vector<PhaseColumn>& columns);

/// The phases in a list of one an octet.
[[nodiscard]] std::vector<int> phases_of(const SnmpValue& octets);

[[nodiscard]] inline std::optional<long> integer_in(const SnmpValue& value) {
  const long* number = std::get_if<long>(&value);
  return number != nullptr ? std::optional(*number) : std::nullopt;
}

}  // namespace greenveil
