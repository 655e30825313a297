#pragma once

#include "greenveil/field/ntcip/phase_table.hpp"

namespace greenveil {

struct RingStructure {
  std::vector<PhaseTiming> phases;  ///< Numbers, rings and barriers alone, each ring in the order served.
  std::vector<std::string> doubts;
};

/// Finds barriers, which a cabinet does not list, from concurrency and that sequence. Throws InputError if a
/// junction file cannot describe the cabinet.
[[nodiscard]] RingStructure read_ring_structure(SnmpReader& cabinet, const PhaseTable& table, long sequence);

}  // namespace greenveil
